//! An empty folder that is both the home and the current folder of a `k1` process.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const K1: &str = env!("CARGO_BIN_EXE_k1");

pub struct Home(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn data(name: &str) -> String {
    format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))
}

impl Home {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn variables(&self) -> [(&'static str, PathBuf); 4] {
        [
            ("HOME", self.path().into()),
            ("TMPDIR", self.path().into()),
            ("XDG_CONFIG_HOME", self.path().join("config")),
            ("XDG_DATA_HOME", self.path().join("data")),
        ]
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path().join(name), content).expect("the folder can be written");
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).expect("the file is text")
    }

    /// Runs k1 with the words of `line` as its arguments. `@data/` stands for the test data folder.
    pub fn k1(&self, line: &str, input: &str) -> Ran {
        let mut command = Command::new(K1);
        command.args(line.split_whitespace().map(|word| word.replace("@data/", &data(""))));
        self.run(command, input)
    }

    pub fn run(&self, mut command: Command, input: &str) -> Ran {
        command.current_dir(self.path()).envs(self.variables());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("it starts");
        let (mut stdin, input) = (child.stdin.take().expect("stdin is piped"), input.to_owned());
        // It may stop before it has read everything.
        std::thread::spawn(move || stdin.write_all(input.as_bytes()));
        let output = child.wait_with_output().expect("it ends");
        let text = |bytes| String::from_utf8(bytes).expect("k1 prints UTF-8");
        Ran {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Ran {
    /// Standard output, of a run that succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}\n{}", self.stderr, self.stdout);
        self.stdout
    }

    /// Standard error, of a run that ended with `status` and mentioned all of `parts`.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> String {
        assert_eq!(self.status, status, "{}", self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "{part:?} is not in: {}", self.stderr);
        }
        self.stderr
    }
}
