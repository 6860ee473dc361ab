//! The editor's keys. Each moves the cursor or returns an edit.

use std::ops::Range;
use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::auto_indent::AutoIndent;
use super::caret::{Caret, Movement, word_at};
use super::line_edits::{LineEdit, Lines};
use super::tabs::{self, Tab};
use crate::config::command::Command;
use crate::session::{Action, Definition, Direction, Edit, Text};
use crate::ui::intent::{Choice, Intent, Reply, Request};
use crate::ui::keyboard::goes_by_words;
use crate::ui::view::View;

#[derive(Default)]
pub(super) struct Editor {
    pub caret: Caret,
    /// The selection that is to follow the edit which is being made, if not just the end of that.
    pub next_selection: Option<Range<usize>>,
    /// The text and the selection before the last edit of whole lines, for an undo to return to.
    before_line_edit: Option<(Text, Range<usize>)>,
    auto_indent: AutoIndent,
    clipboard: String,
    /// Whether the clipboard has a whole line, which was taken with nothing selected.
    has_whole_line: bool,
    /// Where the cursor was before each jump to a definition, newest last. After a jump to another
    /// file that is the file and the line, and otherwise the offset.
    jump_origins: Vec<(Option<PathBuf>, usize)>,
}

fn edit(range: Range<usize>, text: impl Into<String>) -> Reply {
    Reply::with(Action::Edit(Edit::new(range, text)))
}

/// Returns how `key` moves the cursor, in a pane that is `page` lines high.
pub(super) fn movement(key: KeyEvent, page: isize) -> Option<Movement> {
    let by_words = goes_by_words(key);
    Some(match key.code {
        KeyCode::Left if by_words => Movement::WordLeft,
        KeyCode::Left => Movement::Left,
        KeyCode::Right if by_words => Movement::WordRight,
        KeyCode::Right => Movement::Right,
        KeyCode::Up => Movement::Lines(-1),
        KeyCode::Down => Movement::Lines(1),
        KeyCode::PageUp => Movement::Lines(-page),
        KeyCode::PageDown => Movement::Lines(page),
        KeyCode::Home if by_words => Movement::TextStart,
        KeyCode::Home => Movement::LineStart,
        KeyCode::End if by_words => Movement::TextEnd,
        KeyCode::End => Movement::LineEnd,
        _ => return None,
    })
}

impl Editor {
    pub fn key(&mut self, key: KeyEvent, page: isize, view: &View) -> Reply {
        let text = view.text();
        let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
        if let Some(movement) = movement(key, page) {
            self.auto_indent.cancel();
            self.caret.go(movement, key.modifiers.contains(KeyModifiers::SHIFT), text);
            return Reply::Done;
        }
        let by_words = goes_by_words(key);
        let indent = self.pending_indent(text).to_owned();
        if !indent.is_empty() && !by_words {
            match key.code {
                // Someone who indents by habit, or wants a label here, gets no second indent.
                KeyCode::Char(' ') => self.auto_indent.cancel(),
                KeyCode::Backspace => {
                    self.auto_indent.cancel();
                    return Reply::Done;
                }
                KeyCode::Tab => return self.insert(&indent),
                KeyCode::Char(character) => return self.insert(&format!("{indent}{character}")),
                _ => {}
            }
        }
        let has_lines = text.as_str()[self.caret.range()].contains('\n');
        match key.code {
            KeyCode::Tab if has_lines => self.command(Command::Indent, view),
            KeyCode::BackTab if has_lines => self.command(Command::Unindent, view),
            KeyCode::Char(letter) if has_control => self.control_key(letter, view),
            KeyCode::Char(character) if !by_words => self.insert(&character.to_string()),
            // A paste that arrives as keys has its own indents.
            KeyCode::Enter if view.is_burst => self.insert("\n"),
            KeyCode::Enter => Reply::with(Action::Edit(self.auto_indent.new_line(
                text,
                self.caret.range(),
                view.language(),
            ))),
            KeyCode::Tab if view.language().makes_code() => self.tab(view),
            KeyCode::Tab => self.insert(" "),
            KeyCode::BackTab => {
                self.move_to(tabs::back(text, self.caret.offset(), view.language()))
            }
            KeyCode::Backspace if by_words => self.erase(Movement::WordLeft, text),
            KeyCode::Backspace => self.erase(Movement::Left, text),
            KeyCode::Delete if by_words => self.erase(Movement::WordRight, text),
            KeyCode::Delete => self.erase(Movement::Right, text),
            _ => Reply::Ignored,
        }
    }

    /// Answers the commands that act at the cursor or on the selection.
    pub fn command(&mut self, command: Command, view: &View) -> Reply {
        let lines = Lines::of(view.text(), self.caret.range());
        let word = word_at(view.text(), self.caret.offset());
        let line_edit = match command {
            Command::Comment => Some(lines.toggle_comment(view.language())),
            Command::Indent => Some(lines.indent()),
            Command::Unindent => Some(lines.unindent()),
            Command::Duplicate => Some(lines.duplicate()),
            Command::MoveUp => lines.move_up(),
            Command::MoveDown => lines.move_down(),
            Command::Rename => return Reply::with(Choice::Rename(word)),
            Command::Uses => return Reply::with(Choice::Uses(word)),
            _ => return Reply::Ignored,
        };
        match line_edit {
            Some(LineEdit { edit, selection })
                if view.text().as_str()[edit.range.clone()] != edit.text =>
            {
                self.next_selection = Some(selection);
                self.before_line_edit = Some((view.text().clone(), self.caret.range()));
                Reply::with(Action::Edit(edit))
            }
            _ => Reply::Done,
        }
    }

    fn control_key(&mut self, letter: char, view: &View) -> Reply {
        let text = view.text();
        match letter {
            'a' => {
                self.caret.select(0..text.as_str().len());
                Reply::Done
            }
            'c' => Reply::Do(self.copy(text)),
            'x' => {
                let cut = Edit::new(self.selection_or_line(text), "");
                Reply::Do(self.copy(text).then(Action::Edit(cut)))
            }
            'v' if self.has_whole_line && self.caret.selection().is_none() => {
                let start = text.line_start(text.line_at(self.caret.offset()));
                edit(start..start, &self.clipboard)
            }
            'v' => self.insert(&self.clipboard),
            'z' => Reply::with(Action::Undo(Direction::Undo)),
            'y' | 'Z' => Reply::with(Action::Undo(Direction::Redo)),
            'g' => self.go_to_definition(view),
            'b' => match self.jump_origins.pop() {
                Some((None, offset)) => self.move_to(text.clamp(offset)),
                Some((Some(path), line)) => Reply::with(Choice::Definition(path, line)),
                None => match view.session.documents().build_target(view.session.board()).main_file
                {
                    Some((path, _)) => Reply::with(Choice::Definition(path, 0)),
                    None => Reply::Do(Intent::say("There is no jump to go back from")),
                },
            },
            'e' => self.go_to_next_diagnostic(view),
            _ => Reply::Ignored,
        }
    }

    /// Returns the selection for `text`, which has just changed, if that is not the change's end.
    pub fn take_selection_for(&mut self, text: &Text) -> Option<Range<usize>> {
        let undone = self.before_line_edit.take_if(|(before, _)| before == text);
        self.next_selection.take().or(undone.map(|(_, selection)| selection))
    }

    /// Returns the indent that is shown before the cursor, but is not in the text yet.
    pub fn pending_indent(&self, text: &Text) -> &str {
        self.auto_indent.pending(text, self.caret.offset())
    }

    /// Replaces the selection with `characters`, or inserts them at the cursor.
    pub fn insert(&self, characters: &str) -> Reply {
        edit(self.caret.range(), characters)
    }

    pub fn go_to_definition(&mut self, view: &View) -> Reply {
        let text = view.text();
        match view.language().definition(view.context(), word_at(text, self.caret.offset())) {
            Ok(Definition { other_file: Some(path), line }) => {
                let here = view.session.document().contents().path();
                self.jump_origins.push((Some(here), text.line_at(self.caret.offset())));
                Reply::with(Choice::Definition(path, line))
            }
            Ok(Definition { line, .. }) => {
                self.jump_origins.push((None, self.caret.offset()));
                self.move_to(text.line_start(line))
            }
            Err(message) => Reply::Do(Intent::Say(message)),
        }
    }

    /// Goes to the next line that has an error or a warning, and from the last to the first.
    fn go_to_next_diagnostic(&mut self, view: &View) -> Reply {
        let text = view.text();
        let here = text.line_at(self.caret.offset());
        let lines = || view.build.diagnostics.iter().filter_map(|it| it.line());
        match lines().find(|&line| line > here).or(lines().next()) {
            Some(line) => self.move_to(text.line_range(line).end),
            None => Reply::Do(Intent::say("No line has an error")),
        }
    }

    fn move_to(&mut self, offset: usize) -> Reply {
        self.caret.put(offset);
        Reply::Done
    }

    fn tab(&mut self, view: &View) -> Reply {
        match tabs::forward(view.text(), self.caret.offset(), view.language()) {
            Tab::MoveTo(offset) => self.move_to(offset),
            Tab::Insert(padding) => Reply::with(Action::Edit(padding)),
        }
    }

    /// Removes the selection, or else as far as `movement` leads.
    fn erase(&self, movement: Movement, text: &Text) -> Reply {
        let (here, there) = (self.caret.offset(), self.caret.after(movement, text));
        edit(self.caret.selection().unwrap_or(here.min(there)..here.max(there)), "")
    }

    fn selection_or_line(&self, text: &Text) -> Range<usize> {
        let line = text.line_at(self.caret.offset());
        self.caret.selection().unwrap_or(text.line_start(line)..text.line_start(line + 1))
    }

    /// Copies to the editor's clipboard, and returns the intent that copies to the terminal's.
    fn copy(&mut self, text: &Text) -> Intent {
        self.has_whole_line = self.caret.selection().is_none();
        self.clipboard = text.as_str()[self.selection_or_line(text)].to_owned();
        if self.has_whole_line && !self.clipboard.ends_with('\n') {
            self.clipboard.push('\n');
        }
        Intent::Request(Request::Copy(self.clipboard.clone()))
    }
}
