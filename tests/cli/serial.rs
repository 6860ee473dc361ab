//! `k1 send` and `k1 receive`, and the palette's two commands, through a real pseudo-terminal.
//! Every run names its port, so that no port of this computer is ever opened.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use k1::{Address, Cycles, Session, Settings};
use portable_pty::{PtyPair, PtySize, native_pty_system};

use crate::Home;
use crate::support::home::K1;
use crate::support::pty::Pty;

const HELLO: &str = "MAIN   LDA #'A'\n       JSR $FFEF\n       RTS\n";
const OLD_SOURCE: &str = "N\nOLD LDX #$1\n RTS\n\x1B";
const AMPLE: Cycles = Cycles(20_000_000);

/// A machine at KRUSADER's prompt, on the far side of a pseudo-terminal.
struct Board {
    session: Arc<Mutex<Session>>,
    port: String,
    /// It gets a message for each key that the board takes.
    keys: Receiver<()>,
    _pty: PtyPair,
}

fn open_pty() -> (PtyPair, String) {
    let pty = native_pty_system().openpty(PtySize::default()).expect("a pseudo-terminal");
    let port = pty.master.tty_name().expect("it has a name").display().to_string();
    (pty, port)
}

fn type_at(session: &Mutex<Session>, keys: &str) -> String {
    let mut session = session.lock().expect("the board has not panicked");
    session.type_text(keys);
    session.run_to_rest(AMPLE);
    session.take_output()
}

impl Board {
    fn having_typed(keys: &str) -> Self {
        let session = Session::power_on(Settings::default()).expect("the default machine");
        let session = Arc::new(Mutex::new(session));
        type_at(&session, keys);

        let (pty, port) = open_pty();
        let mut reader = pty.master.try_clone_reader().expect("it can be read");
        let mut writer = pty.master.take_writer().expect("it can be written");
        let (machine, (taken, keys)) = (Arc::clone(&session), channel());
        thread::spawn(move || {
            let mut key = [0];
            while reader.read_exact(&mut key).is_ok() {
                let printed = type_at(&machine, &char::from(key[0]).to_string());
                writer.write_all(printed.replace('\n', "\n\r").as_bytes()).ok();
                taken.send(()).ok();
            }
        });
        Self { session, port, keys, _pty: pty }
    }

    fn type_keys(&self, keys: &str) -> String {
        type_at(&self.session, keys)
    }

    fn byte_at(&self, address: u16) -> u8 {
        self.session.lock().expect("the board has not panicked").machine().peek(Address(address))
    }
}

#[test]
fn code_goes_there_and_back() {
    let (home, board) = (Home::new(), Board::having_typed(""));
    home.write("a.hex", "300: A9 2A 85 40 4C 1F FF\n");
    let sent = home.k1(&format!("send a.hex --start 300 --port {}", board.port), "");
    assert!(sent.stderr.contains("Sending: 0% of 7 bytes, 0:0"), "{}", sent.stderr);
    let summary = sent.ok();
    assert!(summary.starts_with("Sent and verified 7 bytes"), "{summary}");

    home.k1(&format!("receive 300-303 -o back.bin --port {}", board.port), "").ok();
    assert_eq!(home.read("back.bin"), [0xA9, 0x2A, 0x85, 0x40]);
    assert_eq!(board.byte_at(0x40), 0x2A);
}

#[test]
fn standard_source_is_assembled_sent_and_started() {
    let (home, board) = (Home::new(), Board::having_typed(""));
    home.write("a.s", ".include \"b.inc\"\n.byte 7\nmain: lda #ANSWER\n sta $40\n jmp $FF1F\n");
    home.write("b.inc", "ANSWER = 42\n");
    let summary = home.k1(&format!("send a.s --run --port {}", board.port), "").ok();
    assert!(summary.starts_with("Sent and verified 8 bytes"), "{summary}");
    home.k1(&format!("receive 300-302 -o back.bin --port {}", board.port), "").ok();
    assert_eq!(home.read("back.bin"), [7, 0xA9, 42]);
    assert_eq!(board.byte_at(0x40), 42);
}

#[test]
fn the_palette_sends_the_document_and_keeps_what_it_replaces_and_receives() {
    let (home, board) = (Home::new(), Board::having_typed(OLD_SOURCE));
    home.write("hello.asm", HELLO);
    home.write("config.toml", format!("[serial]\nport = {:?}\n", board.port));
    let mut k1 = Pty::start(&home, "--config config.toml hello.asm", (140, 36));
    k1.wait_for("JSR $FFEF").send("\x10send to a real\r").wait_for("Typing the loader");
    // The workstation goes on meanwhile.
    k1.send("\x10").wait_for("Take the guided tour").send("\x1B");
    k1.wait_for("Sent and verified");
    assert!(board.type_keys("A\nR MAIN\n").ends_with("A\n? "));

    board.type_keys("I\nADDED NOP\n\x1B");
    k1.send("\x10receive from a real\r").wait_for("ADDED  NOP").wait_for("Received and verified");
    k1.send("\x15").wait_for("board.asm, 2 lines, on the board").send("\x1B");
    k1.wait_until("the history closes", |screen| !screen.contents().contains("on the board"));
    k1.quit();
    assert_eq!(home.text("hello.asm"), HELLO);
}

#[test]
fn ctrl_c_leaves_the_board_at_the_monitor_and_the_file_as_it_was() {
    let (home, board) = (Home::new(), Board::having_typed("$\n"));
    home.write("kept.bin", "OLD");
    let child = Command::new(K1)
        .args(["receive", "300-7FF", "-o", "kept.bin", "--port", &board.port])
        .current_dir(home.path())
        .envs(home.variables())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    for _ in 0..100 {
        board.keys.recv_timeout(Duration::from_secs(60)).unwrap();
    }
    let second = home.k1(&format!("receive 0-1 -o other.bin --port {}", board.port), "");
    second.fails(2, &["is in use by another program"]);

    let id = rustix::process::Pid::from_child(&child);
    rustix::process::kill_process(id, rustix::process::Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).ends_with(": interrupted\n"));
    assert_eq!(home.text("kept.bin"), "OLD");
    assert!(board.type_keys("FFEF\n").ends_with("FFEF: 2C\n"));
}

#[test]
fn a_port_that_goes_away_leaves_no_file() {
    let (home, (pty, port)) = (Home::new(), open_pty());
    thread::spawn(move || {
        pty.master.try_clone_reader().unwrap().read_exact(&mut [0]).unwrap();
        drop(pty);
    });
    let ran = home.k1(&format!("receive source -o a.asm --port {port}"), "");
    ran.fails(1, &[&port, "the connection to the board was lost", "cable"]);
    assert!(!home.path().join("a.asm").exists());
}

#[test]
fn mistakes_are_told_before_the_board_is_touched() {
    let home = Home::new();
    home.write("a.hex", "300: 60\n");
    home.write("bad.asm", " LDA #1\n XYZ\n");
    home.write("bad.toml", "[serial]\nbaud = 0\n");
    for (line, words) in [
        ("send a.hex --port nowhere", "nowhere: cannot be opened as a serial port"),
        ("send a.hex --port a.hex", "a.hex: cannot be opened as a serial port"),
        ("send bad.asm --port nowhere", "bad.asm"),
        ("send a.hex --port nowhere --board ten", "te, plus, rc6502"),
        ("send a.hex --port nowhere --baud fast", "is not a baud rate"),
        ("send a.hex --port nowhere --config bad.toml", "is not a baud rate"),
        ("receive 400-300 -o a.bin --port nowhere", "expected source, basic, or FIRST-LAST"),
        ("receive source -o a.bin --port nowhere", "source goes to .asm"),
        ("receive basic -o a.asm --port nowhere", "goes to .bas"),
        ("receive 300-3FF -o no/a.bin --port nowhere", "there is no such folder"),
    ] {
        home.k1(line, "").fails(2, &[words]);
    }
    assert_eq!(home.text("a.hex"), "300: 60\n");
}
