//! Waiting for keys, replies and signals. Nothing is read between two waits, so another program
//! can use the terminal then.

#[cfg(not(unix))]
mod console;
#[cfg(unix)]
mod unix;

use crossterm::event::Event;

use super::decoder::Reply;

#[cfg(not(unix))]
pub(super) use console::Input;
#[cfg(unix)]
pub(super) use unix::Input;

/// A signal or a terminal event that the main loop must act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
pub(in crate::ui) enum Signal {
    /// k1 was asked to terminate, or its terminal is gone.
    End,
    Suspend,
    /// k1 was resumed, and another program may have used the terminal.
    Continue,
    /// The terminal has changed, or may have lost what was drawn.
    Repaint,
}

/// Everything that one wait received. Many keys in one batch indicate a paste.
#[derive(Debug, Default)]
pub(in crate::ui) struct Incoming {
    pub events: Vec<Event>,
    pub signals: Vec<Signal>,
    pub(super) replies: Vec<Reply>,
}
