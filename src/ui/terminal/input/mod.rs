//! Waiting for keys, answers and signals. Nothing is read between two waits, so another program
//! can be lent the terminal.

#[cfg(not(unix))]
mod console;
#[cfg(unix)]
mod unix;

use crossterm::event::Event;

use super::decoder::Answer;

#[cfg(not(unix))]
pub(super) use console::Input;
#[cfg(unix)]
pub(super) use unix::Input;

/// What the system asks of k1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
pub(in crate::ui) enum Signal {
    /// k1 was told to end, or its terminal is gone.
    End,
    Suspend,
    /// k1 goes on after something else has had the terminal.
    Continue,
    /// The terminal has changed, or may have lost what was drawn.
    Repaint,
}

/// All that arrived together. Many keys at once are a paste.
#[derive(Debug, Default)]
pub(in crate::ui) struct Incoming {
    pub events: Vec<Event>,
    pub signals: Vec<Signal>,
    pub(super) answers: Vec<Answer>,
}
