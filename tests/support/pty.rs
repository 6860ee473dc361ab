//! The real binary in a pseudo-terminal, with a terminal emulator that answers no query.

use std::io::{Read, Write};
use std::num::NonZero;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::home::{Home, K1};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    pub parser: vt100::Parser,
    writer: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
}

pub fn cells(count: u16) -> NonZero<u16> {
    NonZero::new(count).expect("a terminal has cells")
}

/// `command` as it would start in `home`, in a plain terminal.
pub fn at_home(mut command: CommandBuilder, home: &Home) -> CommandBuilder {
    command.cwd(home.path());
    command.env("TERM", "xterm-256color");
    ["TMUX", "NO_COLOR", "TERM_PROGRAM"].into_iter().for_each(|name| command.env_remove(name));
    home.variables().into_iter().for_each(|(name, value)| command.env(name, value));
    command
}

impl Pty {
    pub fn start(home: &Home, arguments: &str, size: (u16, u16)) -> Self {
        let mut command = CommandBuilder::new(K1);
        command.args(arguments.split_whitespace());
        Self::spawn(home, command, size)
    }

    /// Runs a shell script, in which `$K1` is the binary.
    pub fn script(home: &Home, script: &str, size: (u16, u16)) -> Self {
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.env("K1", K1);
        Self::spawn(home, command, size)
    }

    fn spawn(home: &Home, command: CommandBuilder, (cols, rows): (u16, u16)) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize { rows, cols, ..PtySize::default() })
            .expect("a pty");
        let child = pair.slave.spawn_command(at_home(command, home)).expect("k1 starts");
        let mut reader = pair.master.try_clone_reader().expect("the pty can be read");
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..count].to_vec()).ok();
            }
        });
        let writer = pair.master.take_writer().expect("the pty can be written");
        Self {
            child,
            master: pair.master,
            parser: vt100::Parser::new(cells(rows), cells(cols), 0),
            writer,
            output,
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.writer
            .write_all(keys.as_bytes())
            .and_then(|()| self.writer.flush())
            .expect("k1 is there");
        self
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.send(&format!("\x1B[200~{text}\x1B[201~"))
    }

    pub fn screen(&self) -> String {
        self.parser.screen().contents()
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(text, |screen| screen.contents().contains(text))
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self.parser.screen()) {
            assert!(self.receive(deadline).is_some(), "never saw {what:?} on:\n{}", self.screen());
        }
        self
    }

    /// Waits for bytes that leave no trace on the screen.
    #[track_caller]
    pub fn wait_for_sequence(&mut self, sequence: &str) -> &mut Self {
        let (deadline, mut heard) = (Instant::now() + PATIENCE, Vec::new());
        while !String::from_utf8_lossy(&heard).contains(sequence) {
            let bytes = self.receive(deadline);
            heard.extend(bytes.unwrap_or_else(|| panic!("never heard {sequence:?}")));
        }
        self
    }

    /// Takes in all that has been sent so far.
    pub fn catch_up(&mut self) -> &mut Self {
        self.output.try_iter().for_each(|bytes| self.parser.process(&bytes));
        self
    }

    fn receive(&mut self, deadline: Instant) -> Option<Vec<u8>> {
        let bytes =
            self.output.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok()?;
        self.parser.process(&bytes);
        Some(bytes)
    }

    /// Waits for k1 to end, and returns its exit status.
    pub fn finish(&mut self) -> u32 {
        self.wait_until("the terminal given back", |screen| {
            !screen.alternate_screen() && !screen.hide_cursor()
        });
        self.child.wait().expect("k1 ends").exit_code()
    }

    pub fn quit(&mut self) {
        assert_eq!(self.send("\x11").finish(), 0);
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.child.kill().ok();
        }
    }
}
