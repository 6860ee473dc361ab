//! `k1 run --console`: the terminal as the machine's keyboard and display, in real time.

mod keys;
mod terminal;

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::outcome::{CommandError, bad_input, eprint, print, print_notices};
use crate::config::Backspace;
use crate::job::{self, Scope};
use crate::machine::Cycles;
use crate::machine::ascii::BACKSPACE;
use crate::machine::display::COLUMNS;
use crate::session::{Action, Session, StopReason, Until};
use keys::{Key, KeyDecoder};
use terminal::{Event, Terminal};

const GREETING: &str =
    "k1: this terminal is now the machine's. Ctrl+] or Ctrl+Q leaves, Ctrl+R is RESET";
const TICK: Duration = Duration::from_millis(10);
/// The tick while the program waits for a key. It is shorter than the pacer's longest backlog.
const IDLE_TICK: Duration = Duration::from_millis(250);
/// After a leave key from a pipe, the program has this long to answer the last key before it.
const ANSWER_TIME: Cycles = Cycles(1_000_000);
/// A pipe may be endless, so it is read only this far ahead of the machine.
const MAX_WAITING_KEYS: usize = 1 << 16;

/// Why the console has ended.
pub(super) enum ConsoleEnd {
    Stopped(StopReason),
    /// By the leave key, a signal or a closed pipe.
    Left,
    Limit,
    /// No more keys can come and nobody is watching, so there is no reason to keep time.
    Unattended,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Open,
    Ended,
    /// A pipe has sent the leave key, which takes its turn after the keys before it.
    Leaving,
}

struct Console<'a> {
    session: &'a mut Session,
    terminal: Terminal,
    decoder: KeyDecoder,
    backspace: Backspace,
    input: Input,
    /// The cursor's column, if the output is a terminal. Its rows are as wide as the display's.
    column: Option<usize>,
}

pub(super) fn run(
    session: &mut Session,
    backspace: Backspace,
    limit: Option<Cycles>,
) -> Result<ConsoleEnd, CommandError> {
    let terminal = Terminal::open().map_err(unusable)?;
    eprint(GREETING);
    let mut console = Console {
        session,
        terminal,
        decoder: KeyDecoder::default(),
        backspace,
        input: Input::Open,
        column: io::stdout().is_terminal().then_some(0),
    };
    let end = console.serve(limit.unwrap_or(Cycles(u64::MAX)));
    if console.column.is_some_and(|column| column > 0) {
        print(b"\n").ok();
    }
    end
}

fn unusable(error: io::Error) -> CommandError {
    bad_input(format!("standard input cannot be the keyboard: {error}"))
}

impl Console<'_> {
    fn serve(&mut self, limit: Cycles) -> Result<ConsoleEnd, CommandError> {
        let mut event = None;
        loop {
            // The machine catches up first, so that a key arrives at its own time.
            let mut stop = self.session.tick(Instant::now());
            if stop.is_none()
                && let Some(event) = event.take()
            {
                if !self.handle(event)? {
                    return Ok(ConsoleEnd::Left);
                }
                stop = self.session.run_ahead();
            }
            let end = stop.map(ConsoleEnd::Stopped).or_else(|| self.check_end(limit));
            if !self.show_output()? {
                return Ok(ConsoleEnd::Left);
            }
            if let Some(end) = end {
                return Ok(end);
            }
            let takes_keys = self.terminal.is_interactive()
                || self.session.key_queue().waiting_keys() < MAX_WAITING_KEYS;
            if self.input == Input::Open && takes_keys {
                event = self.terminal.wait(self.timeout());
            } else {
                std::thread::sleep(self.timeout().min(TICK));
            }
        }
    }

    fn check_end(&mut self, limit: Cycles) -> Option<ConsoleEnd> {
        let session = &mut *self.session;
        let now = session.machine().cycles();
        if session.debugger().trace_error().is_some() {
            return Some(ConsoleEnd::Left);
        }
        if now >= limit {
            return Some(ConsoleEnd::Limit);
        }
        if self.input == Input::Open {
            let stuck = session.board().stuck_reason().filter(|_| !session.playback().is_playing());
            return stuck.map(ConsoleEnd::Stopped);
        }
        if let Some(reason) = session.run(Cycles(0), Until::Rest) {
            return Some(ConsoleEnd::Stopped(reason));
        }
        let has_answered =
            now > session.busy_until() + ANSWER_TIME && !session.key_queue().fast_forwards(now);
        match self.input {
            Input::Leaving if has_answered => Some(ConsoleEnd::Left),
            Input::Ended if self.column.is_none() => Some(ConsoleEnd::Unattended),
            _ => None,
        }
    }

    fn timeout(&self) -> Duration {
        if self.session.is_unthrottled() || self.session.pacer().is_behind() {
            Duration::ZERO
        } else if self.session.is_idle() {
            IDLE_TICK
        } else {
            TICK
        }
    }

    /// Returns whether the console goes on.
    fn handle(&mut self, event: Event) -> Result<bool, CommandError> {
        let is_interactive = self.terminal.is_interactive();
        match event {
            Event::Bytes(bytes) => return self.type_keys(&bytes),
            Event::End | Event::Error(_) if is_interactive => return Ok(false),
            Event::End => self.input = Input::Ended,
            Event::Error(error) => return Err(unusable(error)),
            Event::Terminate => return Ok(false),
            Event::Suspend => self.terminal.suspend(Scope::Process).map_err(unusable)?,
            Event::Continue => self.terminal.take_over().map_err(unusable)?,
        }
        Ok(true)
    }

    /// Returns whether the console goes on.
    fn type_keys(&mut self, bytes: &[u8]) -> Result<bool, CommandError> {
        let is_interactive = self.terminal.is_interactive();
        let keys = self.decoder.decode(bytes);
        // A pipe may split its text anywhere.
        let continues_paste = !is_interactive && self.session.key_queue().progress().is_some();
        let is_paste = continues_paste || keys::is_paste(&keys);
        for key in keys {
            let code = match (key, self.backspace) {
                (Key::Leave, _) => {
                    self.input = Input::Leaving;
                    return Ok(!is_interactive);
                }
                (Key::Reset, _) if is_interactive => {
                    self.session.perform(Action::Reset)?;
                    continue;
                }
                (Key::Suspend, _) if is_interactive && job::has_shell() => {
                    self.terminal.suspend(Scope::Job).map_err(unusable)?;
                    continue;
                }
                (Key::Reset, _) => keys::CTRL_R,
                (Key::Suspend, _) => keys::CTRL_Z,
                (Key::Backspace, Backspace::Auto) => self.session.board().rub_out_key(),
                (Key::Backspace, Backspace::Code08) => BACKSPACE,
                (Key::Backspace, Backspace::Underscore) => b'_',
                (Key::Code(code), _) => code,
            };
            if is_paste {
                self.session.type_text(&char::from(code).to_string());
            } else {
                self.session.perform(Action::Key(code))?;
            }
        }
        Ok(true)
    }

    /// Returns false if the reader of standard output has gone.
    fn show_output(&mut self) -> Result<bool, CommandError> {
        let mut output = self.session.take_output();
        if let Some(column) = &mut self.column {
            output = wrapped(&output, column);
        }
        let is_read = output.is_empty() || print(output.as_bytes())?;
        print_notices(self.session);
        Ok(is_read)
    }
}

/// Starts a new row after the last column, as the display does. Programs that draw rely on it.
fn wrapped(text: &str, column: &mut usize) -> String {
    let mut rows = String::new();
    for character in text.chars() {
        rows.push(character);
        *column = if character == '\n' { 0 } else { *column + 1 };
        if *column == COLUMNS {
            rows.push('\n');
            *column = 0;
        }
    }
    rows
}
