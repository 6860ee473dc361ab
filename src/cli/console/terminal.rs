//! Standard input key by key, and the signals that concern it.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::Duration;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use crate::job::{self, Scope};

#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
pub(super) enum Event {
    Bytes(Vec<u8>),
    End,
    Error(io::Error),
    Terminate,
    Suspend,
    /// k1 was resumed, and another program may have used the terminal.
    Continue,
}

/// If standard input is a terminal, it is in raw mode until this is dropped, also by a panic.
pub(super) struct Terminal {
    events: Receiver<Event>,
    is_interactive: bool,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        let (sender, events) = sync_channel(1);
        let terminal = Self { events, is_interactive: io::stdin().is_terminal() };
        if terminal.is_interactive {
            forward_signals(sender.clone())?;
            terminal.take_over()?;
        }
        thread::Builder::new().spawn(move || forward_input(&sender))?;
        Ok(terminal)
    }

    pub fn is_interactive(&self) -> bool {
        self.is_interactive
    }

    pub fn wait(&self, timeout: Duration) -> Option<Event> {
        self.events.recv_timeout(timeout).ok()
    }

    pub fn take_over(&self) -> io::Result<()> {
        disable_raw_mode()?;
        enable_raw_mode()?;
        keep_line_ends()
    }

    /// Suspends k1, and returns when the shell has resumed it.
    pub fn suspend(&self, scope: Scope) -> io::Result<()> {
        disable_raw_mode()?;
        job::stop(scope)?;
        self.take_over()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        disable_raw_mode().ok();
    }
}

fn forward_input(sender: &SyncSender<Event>) {
    let mut buffer = [0; 4096];
    loop {
        let event = match io::stdin().read(&mut buffer) {
            Ok(0) => Event::End,
            Ok(count) => Event::Bytes(buffer[..count].to_vec()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => Event::Error(error),
        };
        let is_last = !matches!(event, Event::Bytes(_));
        if sender.send(event).is_err() || is_last {
            return;
        }
    }
}

/// Lets a newline still go to the start of the row, so that notes, a panic's message and the output
/// of the rest of a pipeline stay readable.
#[cfg(unix)]
fn keep_line_ends() -> io::Result<()> {
    use rustix::termios::{OptionalActions, OutputModes, tcgetattr, tcsetattr};

    let mut modes = tcgetattr(io::stdin())?;
    modes.output_modes |= OutputModes::OPOST | OutputModes::ONLCR;
    Ok(tcsetattr(io::stdin(), OptionalActions::Now, &modes)?)
}

#[cfg(unix)]
fn forward_signals(sender: SyncSender<Event>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let wanted = [SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT];
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    thread::Builder::new().spawn(move || {
        let mut is_ending = false;
        for signal in signals.forever() {
            let event = match signal {
                SIGTSTP => Event::Suspend,
                SIGCONT => Event::Continue,
                _ => Event::Terminate,
            };
            // The main thread may be stuck in a write, so a second signal ends k1 from here.
            if matches!(event, Event::Terminate) {
                disable_raw_mode().ok();
                if std::mem::replace(&mut is_ending, true) {
                    signal_hook::low_level::emulate_default_handler(signal).ok();
                }
            }
            // Sending may block, and this thread must stay free for that second signal.
            let sender = sender.clone();
            thread::spawn(move || sender.send(event).ok());
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
fn keep_line_ends() -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn forward_signals(_sender: SyncSender<Event>) -> io::Result<()> {
    Ok(())
}
