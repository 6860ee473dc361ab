//! What can be done next, as the pane with the focus tells it.

use super::intent::Intent;
use super::reference::Entries;

#[derive(Default)]
pub(super) struct Guide {
    /// Where the user is, in a word or two.
    pub title: String,
    pub advice: String,
    /// The most useful come first, as the end may not fit.
    pub hints: Vec<Hint>,
    /// Lines of reference, for a terminal with rows to spare.
    pub reference: Entries,
    /// The pane's own keys, if they lie over the workstation's, which are then not listed.
    pub own_keys: Entries,
}

impl Guide {
    pub fn new(title: &str, advice: impl Into<String>, hints: Vec<Hint>) -> Self {
        Self { title: title.to_owned(), advice: advice.into(), hints, ..Self::default() }
    }
}

/// Some keys, and what they do in a word or two.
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

/// Writes `Ctrl+X` as `^X`, for where room is short.
pub(super) fn abbreviated(keys: &str) -> String {
    keys.replace("Ctrl+", "^")
}
