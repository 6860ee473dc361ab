//! Steps as lines of a macro file.

use std::fmt;

use super::words::{escape, quote};
use super::{NAMED_KEYS, Step, Timing};
use crate::formats::hex;
use crate::machine::ascii::RETURN;
use crate::machine::{Registers, packed};

pub(super) fn is_text(code: u8) -> bool {
    (b' '..=b'~').contains(&code)
}

/// [`Step::Keys`] must be text, text and a Return, or one other key repeated.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = |keys: &[u8]| quote(&String::from_utf8_lossy(keys));
        match self {
            Self::Keys(keys) => match &keys[..] {
                [line @ .., RETURN] if line.iter().copied().all(is_text) => {
                    write!(f, "Line {}", text(line))
                }
                &[code, ..] if !is_text(code) => {
                    match NAMED_KEYS.iter().find(|it| it.1 == code) {
                        Some((name, _)) => write!(f, "Press {name}")?,
                        None => write!(f, "Press Ctrl+{}", char::from(code | b'@'))?,
                    }
                    if keys.len() > 1 { write!(f, " {}", keys.len()) } else { Ok(()) }
                }
                _ => write!(f, "Type {}", text(keys)),
            },
            Self::Reset => f.write_str("Press Reset"),
            Self::Clear => f.write_str("Press Clear"),
            Self::Power => f.write_str("Press Power"),
            Self::Sleep(time) => write!(f, "Sleep {}cycles", time.0),
            Self::Wait { text, limit } => write!(f, "Wait {} {}cycles", quote(text), limit.0),
            Self::Expect(text) => write!(f, "Expect {}", quote(text)),
            Self::ExpectMemory(place, bytes) => write!(f, "Expect {place} {}", hex(bytes)),
            Self::ExpectValues(comparisons) => write_list(f, "Expect", comparisons),
            Self::Set(assignments) => write_list(f, "Set", assignments),
            Self::Call { routine, limit } => write!(f, "Call {routine} {}cycles", limit.0),
            Self::Load { name, copy: None } => write!(f, "Load {}", quote(name)),
            Self::Load { name, copy: Some(copy) } => {
                write!(f, "Load {} {}", quote(name), packed::pack(copy))
            }
            Self::InsertTape(name) => write!(f, "Tape {}", quote(name)),
            Self::RewindTape => f.write_str("Rewind"),
            Self::EjectTape => f.write_str("Eject"),
            Self::Start(place) => write!(f, "Start {place}"),
            Self::StartBasic => f.write_str("Start BASIC"),
            Self::StartKrusader => f.write_str("Start KRUSADER"),
            Self::Poke(place, bytes) => write!(f, "Poke {place} {}", hex(bytes)),
            Self::Registers(pc, Registers { a, x, y, s, p, .. }) => {
                write!(f, "Registers {pc} {}", hex(&[*a, *x, *y, *s, *p]))
            }
            Self::Display(timing) => write!(f, "Display {timing}"),
            Self::Variant(variant) => write!(f, "Variant {variant}"),
            Self::State(saved) => write!(f, "State {}", packed::pack(saved)),
            Self::Edit { line, column, removed, inserted } => {
                write!(f, "Edit {line}:{column} {} {}", escape(removed), escape(inserted))
            }
            Self::Document(saved) => write!(f, "Document {}", packed::pack(saved)),
            Self::Saved(checksum) => write!(f, "Saved {checksum:08X}"),
            Self::Speed(speed) => write!(f, "Speed {speed}"),
            Self::Screenshot(path) => write!(f, "Screenshot {}", quote(&path.to_string_lossy())),
            Self::Say(text) => write!(f, "Say {}", quote(text)),
            Self::End => f.write_str("End"),
        }
    }
}

fn write_list(f: &mut fmt::Formatter, verb: &str, items: &[impl fmt::Display]) -> fmt::Result {
    f.write_str(verb)?;
    items.iter().try_for_each(|item| write!(f, " {item}"))
}

/// Returns the line for a step and its timings, with its line end.
pub(super) fn timed_line(step: &Step, timings: &[Timing]) -> String {
    let timing =
        |timing: &Timing| format!(" {}{}", if timing.early { "~" } else { "" }, timing.after.0);
    format!("{step} @{}\n", timings.iter().map(timing).collect::<String>())
}
