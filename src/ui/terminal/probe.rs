//! Finding out whether the terminal can show pixels.
//!
//! ratatui-image's own probe waits long for a silent terminal, and drops the keys typed meanwhile.
//! This one waits briefly, keeps them, and asks only questions whose late answers crossterm
//! ignores.

use std::env;
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use crate::config::Render;

const ESC: u8 = 0x1B;
const CELL_SIZE_QUERY: &str = "\x1B[16t";
/// Every terminal that answers at all answers this, so it goes last.
const ATTRIBUTES_QUERY: &str = "\x1B[c";
const VERSION_QUERY: &str = "\x1B[>q";
const PATIENCE: Duration = Duration::from_millis(30);
/// Where an answer is likely, and may be slow. The wait ends as soon as it has come.
const LONG_PATIENCE: Duration = Duration::from_secs(1);
/// The first kitty with the placeholders that ratatui-image draws with.
const KITTY_WITH_PLACEHOLDERS: [u32; 2] = [0, 28];

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(in crate::ui) enum Graphics {
    Kitty,
    Sixel,
    Iterm2,
}

/// In pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) struct CellSize {
    pub width: u16,
    pub height: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::ui) struct Capabilities {
    /// A protocol that is sure to work.
    pub graphics: Option<Graphics>,
    pub cell: Option<CellSize>,
    /// The Linux console's font has no braille.
    pub lacks_braille: bool,
    /// The cell size that the window's size last implied.
    by_window: Option<CellSize>,
}

impl CellSize {
    fn new(width: u16, height: u16) -> Option<Self> {
        ((2..=200).contains(&width) && (4..=400).contains(&height))
            .then_some(Self { width, height })
    }

    fn by_window() -> Option<Self> {
        let window = crossterm::terminal::window_size().ok()?;
        Self::new(
            window.width.checked_div(window.columns)?,
            window.height.checked_div(window.rows)?,
        )
    }
}

impl Capabilities {
    #[cfg(test)]
    pub fn with(graphics: Graphics, cell: CellSize) -> Self {
        Self { graphics: Some(graphics), cell: Some(cell), ..Self::default() }
    }

    /// Returns whether the cell size has changed.
    pub fn follow_zoom(&mut self) -> bool {
        let now = self.cell.and_then(|_| CellSize::by_window());
        let changed = now.is_some() && now != self.by_window;
        if changed {
            (self.cell, self.by_window) = (now, now);
        }
        changed
    }
}

/// The terminal must be in raw mode. Also returns the keys that were typed meanwhile.
pub(super) fn probe(render: Render) -> (Capabilities, Vec<Event>) {
    let variable = |name| env::var(name).unwrap_or_default();
    let (term, program) = (variable("TERM"), variable("TERM_PROGRAM"));
    let plain = Capabilities { lacks_braille: term == "linux", ..Capabilities::default() };
    // A multiplexer redraws from its own text, and the picture would come and go.
    if env::var_os("TMUX").is_some()
        || ["tmux", "screen", "linux", "dumb"].iter().any(|it| term.starts_with(it))
    {
        return (plain, Vec::new());
    }
    let is_kitty = term.contains("kitty");
    let patience = if is_kitty || render == Render::Graphics { LONG_PATIENCE } else { PATIENCE };
    let queries = [if is_kitty { VERSION_QUERY } else { "" }, CELL_SIZE_QUERY, ATTRIBUTES_QUERY];
    let answer = Answer::parse(&ask(&queries.concat(), patience));
    let graphics = if term.contains("ghostty") || answer.kitty >= Some(KITTY_WITH_PLACEHOLDERS) {
        Some(Graphics::Kitty)
    } else if ["iTerm.app", "WezTerm"].contains(&program.as_str()) {
        Some(Graphics::Iterm2)
    } else {
        answer.sixel.then_some(Graphics::Sixel)
    };
    let by_window = CellSize::by_window();
    (Capabilities { graphics, cell: answer.cell.or(by_window), by_window, ..plain }, answer.keys)
}

#[cfg(unix)]
fn ask(queries: &str, patience: Duration) -> Vec<u8> {
    use std::io::{self, Write};
    use std::time::Instant;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let (stdin, deadline) = (io::stdin(), Instant::now() + patience);
    let read_some = || {
        let left = Timespec::try_from(deadline.checked_duration_since(Instant::now())?).ok()?;
        poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&left))
            .ok()
            .filter(|&ready| ready > 0)?;
        let mut buffer = [0; 1024];
        let count = rustix::io::read(&stdin, &mut buffer).ok().filter(|&count| count > 0)?;
        Some(buffer[..count].to_vec())
    };
    let mut heard = Vec::new();
    if write!(io::stdout(), "{queries}").and_then(|()| io::stdout().flush()).is_ok() {
        while let Some(bytes) = (!Answer::parse(&heard).is_complete).then(read_some).flatten() {
            heard.extend(bytes);
        }
    }
    heard
}

#[cfg(not(unix))]
fn ask(_queries: &str, _patience: Duration) -> Vec<u8> {
    Vec::new()
}

#[derive(Debug, Default, PartialEq)]
struct Answer {
    is_complete: bool,
    sixel: bool,
    cell: Option<CellSize>,
    kitty: Option<[u32; 2]>,
    keys: Vec<Event>,
}

impl Answer {
    fn parse(mut bytes: &[u8]) -> Self {
        let mut answer = Self::default();
        let end_of = |rest: &[u8], is_last: fn(&u8) -> bool| {
            rest.iter().position(is_last).map_or(rest.len(), |at| at + 1)
        };
        loop {
            let length = match bytes {
                [] => return answer,
                [ESC, b'[', rest @ ..] => 2 + end_of(rest, |byte| (b'@'..=b'~').contains(byte)),
                [ESC, b'P', b'>', rest @ ..] => 3 + end_of(rest, |&byte| byte == b'\\'),
                [ESC, b'O', b'P'..=b'S', ..] => 3,
                _ => 1,
            };
            let piece;
            (piece, bytes) = bytes.split_at(length);
            answer.take(piece);
        }
    }

    fn take(&mut self, piece: &[u8]) {
        let text = String::from_utf8_lossy(piece);
        let numbers: Vec<u16> =
            text.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse).collect();
        match (piece, &numbers[..]) {
            ([ESC, b'[', b'?', .., b'c'], features) => {
                (self.is_complete, self.sixel) =
                    (true, features.iter().skip(1).any(|&feature| feature == 4));
            }
            ([ESC, b'[', .., b't'], &[6, height, width]) => {
                self.cell = CellSize::new(width, height)
            }
            (_, &[major, minor, ..]) if text.contains("kitty") => {
                self.kitty = Some([major.into(), minor.into()])
            }
            (&[ESC, b'O', letter], _) => {
                self.keys.push(Event::Key(KeyCode::F(letter - b'O').into()))
            }
            (&[byte @ ..0x80], _) => self.keys.push(Event::Key(key(byte))),
            _ => {}
        }
    }
}

/// A byte as crossterm would have read it.
fn key(byte: u8) -> KeyEvent {
    match byte {
        b'\r' => KeyCode::Enter.into(),
        b'\t' => KeyCode::Tab.into(),
        ESC => KeyCode::Esc.into(),
        0x7F => KeyCode::Backspace.into(),
        ..b' ' => KeyEvent::new(
            KeyCode::Char(char::from(byte | b'@').to_ascii_lowercase()),
            KeyModifiers::CONTROL,
        ),
        _ => KeyCode::Char(byte.into()).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_typed_between_the_answers_are_kept() {
        let answer = Answer::parse(b"n\x1B[6;20;10t\r\x1B[?63;1;4;22c\x1B");
        let keys = [KeyCode::Char('n'), KeyCode::Enter, KeyCode::Esc]
            .map(|code| Event::Key(code.into()))
            .into();
        assert_eq!(
            answer,
            Answer {
                is_complete: true,
                sixel: true,
                cell: CellSize::new(10, 20),
                kitty: None,
                keys
            }
        );
    }

    #[test]
    fn an_old_kitty_is_told_from_a_new_one() {
        let version = |text: &str| {
            Answer::parse(format!("\x1BP>|kitty({text})\x1B\\\x1B[?62;c").as_bytes()).kitty
        };
        assert!(version("0.26.5") < Some(KITTY_WITH_PLACEHOLDERS));
        assert!(version("0.39.1") > Some(KITTY_WITH_PLACEHOLDERS));
    }
}
