//! Checks and tokenises lines by typing them at BASIC on a spare machine.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::lines::Lines;
use super::program::BasicProgram;
use crate::firmware::basic::{self, COLD_START};
use crate::firmware::{BASIC_SOCKET, MONITOR_IMAGE, MONITOR_ORIGIN};
use crate::machine::ascii::{ESCAPE, RETURN};
use crate::machine::memory::Memory;
use crate::machine::{CpuModel, Cycles, DisplayTiming, Event, Input, Machine, Span, Traps};

pub(crate) const MAX_LINE_LENGTH: usize = 127;
/// This is ten times what the longest line takes.
const REPLY_TIMEOUT: Cycles = Cycles(5_000_000);
const RAM: Span = Span::new(0x0000, 0x7FFF);
const MAX_CACHED_LINES: usize = 20_000;

/// The lines that have been tokenised, by the checksum of the BASIC and their text. Typing a long
/// listing would freeze the screen, so a background build or read fills this first.
static CACHE: Mutex<BTreeMap<(u32, String), Lines>> = Mutex::new(BTreeMap::new());

/// Why a line cannot be entered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum LineError {
    #[error("BASIC refuses this line: {0}")]
    Rejected(String),
    #[error("the line has {0} characters without its blanks, and BASIC takes {MAX_LINE_LENGTH}")]
    TooLong(usize),
    #[error("the keyboard cannot type {0:?} in a line")]
    NoKey(char),
    #[error("BASIC does not answer this line")]
    NoAnswer,
}

/// A spare machine at BASIC's prompt, with no program.
pub(crate) struct Tokeniser {
    at_prompt: Machine,
    traps: Traps,
    checksum: u32,
}

impl Tokeniser {
    /// Uses k1's own BASIC.
    pub fn new() -> Self {
        Self::started(basic::IMAGE)
    }

    /// Uses the BASIC in `image`. Returns `None` if it stores programs in another format.
    pub fn with_image(image: &[u8]) -> Option<Self> {
        let tokeniser = Self::started(image);
        let is_empty = BasicProgram::in_machine(&tokeniser.at_prompt)? == BasicProgram::default();
        let stored = tokeniser.line("1 END").ok()?;
        (is_empty && stored.bytes() == [0x05, 0x01, 0x00, 0x51, 0x01]).then_some(tokeniser)
    }

    fn started(image: &[u8]) -> Self {
        let mut memory = Memory::new(&[RAM]);
        memory.install_rom(BASIC_SOCKET.first, image);
        memory.install_rom(MONITOR_ORIGIN, MONITOR_IMAGE);
        let mut machine = Machine::new(CpuModel::Cmos, memory, DisplayTiming::Instant);
        let traps = Traps::default();
        run_until_waiting(&mut machine, &traps);
        type_line(&mut machine, &traps, &format!("{COLD_START}R"));
        Self { at_prompt: machine, traps, checksum: crc32fast::hash(image) }
    }

    /// Returns a numbered line as BASIC stores it. A bare number gives no line.
    pub fn line(&self, text: &str) -> Result<Lines, LineError> {
        let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (self.checksum, text.to_owned());
        if let Some(lines) = cache().get(&key) {
            return Ok(lines.clone());
        }
        let (machine, _) = self.enter(text)?;
        let program = BasicProgram::in_machine(&machine).ok_or(LineError::NoAnswer)?;
        if cache().len() >= MAX_CACHED_LINES {
            cache().clear();
        }
        cache().insert(key, program.lines().clone());
        Ok(program.lines().clone())
    }

    pub fn value_of(&self, expression: &str) -> Result<i16, LineError> {
        let (_, reply) = self.enter(&format!("PRINT({expression})"))?;
        reply.parse().or(Err(LineError::NoAnswer))
    }

    /// Types at a copy of the machine, and returns the copy and the first row of its reply.
    fn enter(&self, text: &str) -> Result<(Machine, String), LineError> {
        let keys = keys_for(text)?;
        let mut machine = self.at_prompt.clone();
        let output = type_line(&mut machine, &self.traps, &keys).ok_or(LineError::NoAnswer)?;
        let reply = output.lines().nth(1).unwrap_or_default().trim().to_owned();
        if reply.starts_with("***") {
            Err(LineError::Rejected(reply))
        } else {
            Ok((machine, reply))
        }
    }
}

/// Returns the keys to type for a line of a file.
fn keys_for(text: &str) -> Result<String, LineError> {
    let line = text.to_ascii_uppercase();
    let (code, remark) = split_off_remark(&line);
    let keys = code + &remark.replace(|c: char| !c.is_ascii(), "?");
    let has_no_key = |c: char| !c.is_ascii() || [ESCAPE, RETURN].contains(&(c as u8));
    if let Some(character) = keys.chars().find(|&c| has_no_key(c)) {
        return Err(LineError::NoKey(character));
    }
    if keys.len() > MAX_LINE_LENGTH {
        return Err(LineError::TooLong(keys.len()));
    }
    Ok(keys)
}

/// Removes the blanks that BASIC ignores. LIST adds many, and a line may be too long with them.
pub(super) fn without_blanks(line: &str) -> String {
    let (code, remark) = split_off_remark(line);
    code + remark
}

/// Whether the line's remark has characters that become `?`.
pub(crate) fn has_non_ascii_remark(line: &str) -> bool {
    !split_off_remark(&line.to_ascii_uppercase()).1.is_ascii()
}

/// Returns the line up to and including `REM` without its blanks, and the remark unchanged.
fn split_off_remark(line: &str) -> (String, &str) {
    let mut kept = String::new();
    let mut in_string = false;
    for (index, character) in line.char_indices() {
        in_string ^= character == '"';
        if in_string || character > ' ' {
            kept.push(character);
            if !in_string && ends_with_rem(&kept) {
                return (kept, &line[index + character.len_utf8()..]);
            }
        }
    }
    (kept, "")
}

/// `A OR E MOD 2` also has the letters REM, so they count only at the start of a statement.
fn ends_with_rem(text: &str) -> bool {
    text.strip_suffix("REM").is_some_and(|before| {
        before.ends_with(':')
            || before.ends_with("THEN")
            // Scanning backwards avoids quadratic time in a long line with many REMs.
            || before.bytes().rev().all(|c| c.is_ascii_digit())
    })
}

/// Types `keys` and Return. Returns what was printed, or `None` if BASIC stops reading keys.
fn type_line(machine: &mut Machine, traps: &Traps, keys: &str) -> Option<String> {
    machine.take_printout();
    for key in keys.bytes().chain([RETURN]) {
        machine.apply(&Input::Key(key));
        if !run_until_waiting(machine, traps) {
            return None;
        }
    }
    Some(machine.take_printout().text)
}

fn run_until_waiting(machine: &mut Machine, traps: &Traps) -> bool {
    machine.run(machine.cycles() + REPLY_TIMEOUT, traps) == Event::Waiting
}
