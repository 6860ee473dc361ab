//! The advice and key hints that the focused pane offers.

use super::intent::Intent;
use super::reference::Entries;

#[derive(Default)]
pub(super) struct Guide {
    /// Where the user is, in a word or two.
    pub title: String,
    pub advice: String,
    /// The most useful come first, as the end may not fit.
    pub hints: Vec<Hint>,
    /// Reference entries, shown if the terminal has spare rows.
    pub reference: Entries,
    /// The pane's own keys, if they override the global ones. The global ones are then not listed.
    pub pane_keys: Entries,
}

impl Guide {
    pub fn new(title: &str, advice: impl Into<String>, hints: Vec<Hint>) -> Self {
        Self { title: title.to_owned(), advice: advice.into(), hints, ..Self::default() }
    }
}

/// Some keys, and what they do in a word or two.
#[derive(Clone)]
pub(super) struct Hint {
    pub keys: String,
    pub what: String,
    /// What a click on the hint does.
    pub intent: Option<Intent>,
}

impl Hint {
    /// A hint for keys that no config file can change.
    pub fn new(keys: &str, what: &str) -> Self {
        Self { keys: keys.to_owned(), what: what.to_owned(), intent: None }
    }
}

/// Abbreviates `Ctrl+X` to `^X`.
pub(super) fn abbreviated(keys: &str) -> String {
    keys.replace("Ctrl+", "^")
}
