//! Finding out what a board is doing, and bringing it to the monitor.
//!
//! Every key is chosen to be harmless wherever the board may be, also with a line half typed.

use std::time::Duration;

use super::frame::REFUSED;
use super::loader::Loader;
use super::monitor::{CANCELLED, TERMINATOR, cancel_line, is_cancelled};
use crate::firmware::MONITOR_COMMANDS;
use crate::machine::ascii::{BACKSPACE, ESCAPE, RETURN};
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::{ANSWER_TIME, Line};

const LEAVE_KRUSADER: &str = "$";
/// The brackets ensure that no prefix of this line is a valid call to another address.
const LEAVE_BASIC: &str = "CALL(-225)";
const RESTART_BANNER: &str = "Replica\n";

const MAX_ROUNDS: usize = 24;
/// These rounds outlast a board's terminal that restarts when its port is opened.
const MAX_SILENT_ROUNDS: usize = 4;
/// How long to keep trying a board whose answers are not recognised.
const SEARCH_TIMEOUT: Duration = Duration::from_secs(20);
const MAX_QUOTED: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prompt {
    Monitor,
    Krusader,
    Basic,
}

enum Probe {
    Prompt(Prompt),
    /// The loader is still running after a transfer that was cut off.
    Loader,
    Unknown(String),
}

/// Leaves the board at the monitor with an empty line, and returns where it was.
pub(super) fn reach_monitor(line: &mut Line) -> Result<Prompt> {
    if let Some(restart) = line.rates().restart {
        line.listen(restart, |text| text.ends_with(RESTART_BANNER))?;
    }
    let mut first_prompt = None;
    let mut last_known = line.now();
    let mut unknown: Vec<String> = Vec::new();
    for _ in 0..MAX_ROUNDS {
        match probe(line, unknown.len())? {
            Probe::Prompt(prompt) => {
                let first = *first_prompt.get_or_insert(prompt);
                match prompt {
                    Prompt::Monitor => return Ok(first),
                    Prompt::Krusader => try_line(line, LEAVE_KRUSADER)?,
                    Prompt::Basic => {
                        // Under AUTO the line already holds a number.
                        cancel_line(line)?;
                        try_line(line, LEAVE_BASIC)?
                    }
                };
            }
            Probe::Loader => Loader::new(line).jump(line, MONITOR_COMMANDS)?,
            Probe::Unknown(answer) => {
                unknown.push(answer);
                let is_steady = unknown.rchunks_exact(MAX_SILENT_ROUNDS).next();
                let is_steady = is_steady.is_some_and(|last| last.iter().all(|it| *it == last[0]));
                if is_steady || line.now() > last_known + SEARCH_TIMEOUT {
                    break;
                }
                continue;
            }
        }
        unknown.clear();
        last_known = line.now();
    }
    Err(match unknown.pop() {
        Some(answer) if answer.is_empty() => TransferError::Silent,
        Some(answer) => TransferError::UnknownPrompt(answer.chars().take(MAX_QUOTED).collect()),
        None => TransferError::UnknownPrompt("a prompt, but cannot be left".to_owned()),
    })
}

/// Types a line, and presses Return if it was echoed as typed. Returns whether it was.
pub(super) fn try_line(line: &mut Line, text: &str) -> Result<bool> {
    let is_typed = line.type_checked(text, line.rates().echoed_key(), 1)?;
    if is_typed {
        line.wait_for_gap(line.rates().echoed_key())?;
        line.press(RETURN)?;
    }
    Ok(is_typed)
}

/// Whether `prompt` appears, after KRUSADER or BASIC has been started.
pub(crate) fn appears(line: &mut Line, prompt: Prompt) -> Result<bool> {
    let text = line.listen(ANSWER_TIME, |_| false)?;
    if prompt_ending(&text) == Some(prompt) {
        return Ok(true);
    }
    // The prompt itself may have been garbled.
    for _ in 0..MAX_SILENT_ROUNDS {
        if let Probe::Prompt(found) = probe(line, 0)? {
            return Ok(found == prompt);
        }
    }
    Ok(false)
}

/// Returns the prompt at the end of `text`, if it is KRUSADER's or BASIC's.
fn prompt_ending(text: &str) -> Option<Prompt> {
    match text.rsplit('\n').next()? {
        "? " => Some(Prompt::Krusader),
        row if row.starts_with('>') => Some(Prompt::Basic),
        _ => None,
    }
}

fn probe(line: &mut Line, failed_probes: usize) -> Result<Probe> {
    let whole = |_: &str| false;
    let is_krusader = |answer: &str| prompt_ending(answer) == Some(Prompt::Krusader);
    line.drain()?;

    // Escape drops a line of the monitor or BASIC, stops a BASIC program, and leaves the editor.
    let mut answer = line.press_and_listen(ESCAPE, whole)?;
    if answer == REFUSED {
        return Ok(Probe::Loader);
    }
    if is_cancelled(&answer) {
        return monitor_or_basic(line);
    }
    // Backspace cancels the line at the shell of every known KRUSADER.
    if !is_krusader(&answer) {
        answer += &line.press_and_listen(BACKSPACE, whole)?;
    }
    // By now any half-typed line has been cancelled, so Return is safe and brings a prompt.
    if !is_krusader(&answer) && failed_probes == 2 {
        answer += &line.press_and_listen(RETURN, whole)?;
    }
    let is_found = is_krusader(&answer);
    Ok(if is_found { Probe::Prompt(Prompt::Krusader) } else { Probe::Unknown(answer) })
}

/// The monitor and BASIC answer Escape alike, so they are told apart by an invalid line.
fn monitor_or_basic(line: &mut Line) -> Result<Probe> {
    if !line.type_checked(TERMINATOR, line.rates().echoed_key(), 1)? {
        return Ok(Probe::Unknown(format!("{CANCELLED}{}", line.drain()?)));
    }
    let answer = line.press_and_listen(RETURN, |_| false)?;
    Ok(if answer == CANCELLED {
        Probe::Prompt(Prompt::Monitor)
    } else if prompt_ending(&answer) == Some(Prompt::Basic) {
        Probe::Prompt(Prompt::Basic)
    } else {
        Probe::Unknown(answer)
    })
}
