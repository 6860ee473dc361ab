//! The changes that can be undone and redone.

use std::collections::VecDeque;

use super::contents::Contents;
use crate::text::Edit;

const MAX_STEPS: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) enum Change {
    Edit(Edit),
    /// Another document replaces this one.
    Replace(Box<Contents>),
}

impl Change {
    /// Applies the change, and returns the one that undoes it.
    pub(super) fn apply(self, contents: &mut Contents) -> Self {
        match self {
            Self::Edit(edit) => Self::Edit(contents.text.apply(&edit)),
            Self::Replace(other) => Self::Replace(std::mem::replace(contents, *other).into()),
        }
    }
}

/// Who made a change. Consecutive changes with the same author are undone together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Author {
    /// Keys in the source pane, each of which adds a character where the last one ended.
    Typing,
    /// Keys in the source pane, each of which removes a character there.
    Erasing,
    /// KRUSADER or BASIC, in the course of one command.
    Firmware,
    /// Anything else, which is a step by itself.
    Command,
}

/// One undo or redo step. Its changes are applied from the last to the first.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub author: Author,
    pub changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Direction {
    Undo,
    Redo,
}

#[derive(Clone, Default)]
pub(super) struct UndoStack {
    undo: VecDeque<Step>,
    redo: VecDeque<Step>,
    /// Whether the newest step may still grow.
    is_open: bool,
}

impl UndoStack {
    /// Records how to undo a change that has just been made.
    pub fn push(&mut self, undo: Change, author: Author) {
        self.redo.clear();
        match self.undo.back_mut() {
            Some(step) if self.is_open && step.author == author => step.changes.push(undo),
            _ => self.undo.push_back(Step { author, changes: vec![undo] }),
        }
        if self.undo.len() > MAX_STEPS {
            self.undo.pop_front();
        }
        self.is_open = author != Author::Command;
    }

    /// Returns the author of the step that may still grow.
    pub fn open_author(&self) -> Option<Author> {
        self.undo.back().filter(|_| self.is_open).map(|step| step.author)
    }

    /// Makes the next change start a new step.
    pub fn close_step(&mut self) {
        self.is_open = false;
    }

    /// Takes a step in `direction`, and returns the changes that it made, in order.
    pub fn step(&mut self, direction: Direction, contents: &mut Contents) -> Vec<Change> {
        self.is_open = false;
        let (from, to) = match direction {
            Direction::Undo => (&mut self.undo, &mut self.redo),
            Direction::Redo => (&mut self.redo, &mut self.undo),
        };
        let Some(Step { author, mut changes }) = from.pop_back() else { return Vec::new() };
        changes.reverse();
        let opposites = changes.iter().map(|change| change.clone().apply(contents)).collect();
        to.push_back(Step { author, changes: opposites });
        changes
    }
}
