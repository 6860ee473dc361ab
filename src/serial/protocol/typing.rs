//! Typing the text that follows a file's `280R`, for the program that it starts.

use std::time::Duration;

use super::monitor::cancel_line;
use super::prompt::try_line;
use crate::machine::ascii::RETURN;
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::Line;

const MAX_TRIES: usize = 20;
/// How long a program may work in silence before it asks for its next line.
const PROMPT_TIMEOUT: Duration = Duration::from_secs(5);

/// Boards have no lower case, and drop what is above it.
fn keys_of(text: &str) -> String {
    text.to_ascii_uppercase().chars().filter(|&key| key < '`').collect()
}

/// BASIC echoes, so each line is entered only once it has arrived as typed.
pub(crate) fn type_at_basic(line: &mut Line, text: &str) -> Result<()> {
    for (number, row) in text.lines().enumerate() {
        if number > 0 {
            // A key would stop a program that is still running.
            line.listen(PROMPT_TIMEOUT, |text| text.ends_with(['>', '?']))?;
        }
        line.drain()?;
        enter(line, &keys_of(row))?;
    }
    Ok(())
}

fn enter(line: &mut Line, row: &str) -> Result<()> {
    for _ in 0..MAX_TRIES {
        if try_line(line, row)? && line.is_return_echoed()? {
            return Ok(());
        }
        cancel_line(line)?;
    }
    Err(TransferError::TooNoisy)
}

/// Other programs need not echo, so each key is only followed by a pause for any answer.
pub(crate) fn type_at_program(line: &mut Line, text: &str) -> Result<()> {
    line.drain()?;
    for key in keys_of(text).bytes() {
        line.press_and_listen(if key == b'\n' { RETURN } else { key }, |_| false)?;
    }
    Ok(())
}
