//! Finding out what a board is doing, and bringing it to the monitor.
//!
//! Every key is chosen to be harmless wherever the board may be, also with a line half typed.

use std::time::Duration;

use super::frame::REFUSED;
use super::loader::Loader;
use super::monitor::{CANCELLED, FULL_STOP, cancel_line, is_cancelled};
use crate::firmware::MONITOR_COMMANDS;
use crate::machine::ascii::{BACKSPACE, ESCAPE, RETURN};
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::{ANSWER_TIME, Line};

const LEAVE_KRUSADER: &str = "$";
/// With the brackets, no beginning of this is a call to somewhere else.
const LEAVE_BASIC: &str = "CALL(-225)";
const RESTART_BANNER: &str = "Replica\n";

const MOST_ROUNDS: usize = 24;
/// Enough to outlast a terminal that restarts when its port is opened.
const MOST_SILENT_ROUNDS: usize = 4;
/// For a board that answers, but with nothing known.
const LONGEST_SEARCH: Duration = Duration::from_secs(20);
const MOST_QUOTED: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prompt {
    Monitor,
    Krusader,
    Basic,
}

enum Finding {
    Prompt(Prompt),
    /// Left running by a transfer that was cut off.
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
    for _ in 0..MOST_ROUNDS {
        match look(line, unknown.len())? {
            Finding::Prompt(prompt) => {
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
            Finding::Loader => Loader::new(line).jump(line, MONITOR_COMMANDS)?,
            Finding::Unknown(answer) => {
                unknown.push(answer);
                let is_steady = unknown.rchunks_exact(MOST_SILENT_ROUNDS).next();
                let is_steady = is_steady.is_some_and(|last| last.iter().all(|it| *it == last[0]));
                if is_steady || line.now() > last_known + LONGEST_SEARCH {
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
        Some(answer) => TransferError::Elsewhere(answer.chars().take(MOST_QUOTED).collect()),
        None => TransferError::Elsewhere("a prompt, but cannot be left".to_owned()),
    })
}

/// Types a line, and presses Return if it was echoed as typed. Returns whether it was.
pub(super) fn try_line(line: &mut Line, text: &str) -> Result<bool> {
    let is_typed = line.type_checked(text, line.rates().echoed_key(), 1)?;
    if is_typed {
        line.wait_turn(line.rates().echoed_key())?;
        line.press(RETURN)?;
    }
    Ok(is_typed)
}

/// Whether KRUSADER or BASIC, which has just been started, prompts.
pub(crate) fn appears(line: &mut Line, prompt: Prompt) -> Result<bool> {
    let text = line.listen(ANSWER_TIME, |_| false)?;
    if prompt_ending(&text) == Some(prompt) {
        return Ok(true);
    }
    // The prompt itself may have been garbled.
    for _ in 0..MOST_SILENT_ROUNDS {
        if let Finding::Prompt(found) = look(line, 0)? {
            return Ok(found == prompt);
        }
    }
    Ok(false)
}

/// The prompt at the end of `text`, if it is KRUSADER's or BASIC's.
fn prompt_ending(text: &str) -> Option<Prompt> {
    match text.rsplit('\n').next()? {
        "? " => Some(Prompt::Krusader),
        row if row.starts_with('>') => Some(Prompt::Basic),
        _ => None,
    }
}

fn look(line: &mut Line, failed_looks: usize) -> Result<Finding> {
    let whole = |_: &str| false;
    let is_krusader = |answer: &str| prompt_ending(answer) == Some(Prompt::Krusader);
    line.settle()?;

    // Escape drops a line of the monitor or BASIC, stops a BASIC program, and leaves the editor.
    let mut answer = line.ask(ESCAPE, whole)?;
    if answer == REFUSED {
        return Ok(Finding::Loader);
    }
    if is_cancelled(&answer) {
        return monitor_or_basic(line);
    }
    // Backspace is what is known to drop a line of any KRUSADER's shell.
    if !is_krusader(&answer) {
        answer += &line.ask(BACKSPACE, whole)?;
    }
    // By now any line has been dropped several times over, so Return can ask for a prompt.
    if !is_krusader(&answer) && failed_looks == 2 {
        answer += &line.ask(RETURN, whole)?;
    }
    let is_found = is_krusader(&answer);
    Ok(if is_found { Finding::Prompt(Prompt::Krusader) } else { Finding::Unknown(answer) })
}

/// The two answer Escape alike, and refuse a bad line differently.
fn monitor_or_basic(line: &mut Line) -> Result<Finding> {
    if !line.type_checked(FULL_STOP, line.rates().echoed_key(), 1)? {
        return Ok(Finding::Unknown(format!("{CANCELLED}{}", line.settle()?)));
    }
    let answer = line.ask(RETURN, |_| false)?;
    Ok(if answer == CANCELLED {
        Finding::Prompt(Prompt::Monitor)
    } else if prompt_ending(&answer) == Some(Prompt::Basic) {
        Finding::Prompt(Prompt::Basic)
    } else {
        Finding::Unknown(answer)
    })
}
