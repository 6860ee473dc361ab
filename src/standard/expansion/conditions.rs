//! The conditions that a line is inside, and whether it is to be skipped.

use crate::standard::report::{Result, error};
use crate::standard::sources::Location;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Assembling,
    /// No branch has been taken yet.
    Searching,
    /// A branch has been taken, or the whole condition is inside a skipped one.
    Finished,
}

struct Condition {
    state: State,
    at: Location,
    has_else: bool,
}

#[derive(Default)]
pub(in crate::standard) struct Conditions(Vec<Condition>);

impl Conditions {
    #[inline]
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|condition| condition.state != State::Assembling)
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// `holds` is `None` if no branch is to be taken.
    pub fn open(&mut self, holds: Option<bool>, at: Location) {
        let state = match holds {
            Some(true) => State::Assembling,
            Some(false) => State::Searching,
            None => State::Finished,
        };
        self.0.push(Condition { state, at, has_else: false });
    }

    /// Ends the present branch. Returns whether the next one may be taken.
    pub fn next_branch(&mut self, is_last: bool, at: Location) -> Result<bool> {
        let Some(condition) = self.0.last_mut() else {
            return Err(error(at, "there is no .if for this to belong to"));
        };
        if std::mem::replace(&mut condition.has_else, is_last) {
            return Err(error(at, "this .if has had its .else").see(condition.at, "it starts here"));
        }
        if condition.state == State::Assembling {
            condition.state = State::Finished;
        }
        Ok(condition.state == State::Searching)
    }

    pub fn take_branch(&mut self) {
        if let Some(condition) = self.0.last_mut() {
            condition.state = State::Assembling;
        }
    }

    pub fn close(&mut self, at: Location) -> Result {
        self.0.pop().map(drop).ok_or_else(|| error(at, "there is no .if for this to end"))
    }

    /// Closes the conditions beyond `depth`, and fails if there were any.
    pub fn close_to(&mut self, depth: usize) -> Result {
        let first_open = self.0.get(depth).map(|condition| condition.at);
        self.0.truncate(depth);
        first_open.map_or(Ok(()), |at| Err(error(at, "this has no .endif")))
    }
}
