//! Find and replace. It ignores case, as KRUSADER does.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::caret::Caret;
use crate::formats::plain_text::counted;
use crate::session::{Action, Edit, Text};
use crate::ui::guide::Hint;
use crate::ui::intent::{Intent, Reply};
use crate::ui::widgets::areas::{take_left, take_right, take_top};
use crate::ui::widgets::{Canvas, Field};

const CAPTION_WIDTH: u16 = 9;
const COUNT_WIDTH: u16 = 13;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Closed,
    Find,
    /// Both fields show, and the search field has the focus.
    ReplaceWhat,
    /// Both fields show, and the replacement field has the focus.
    ReplaceWith,
}

#[derive(Default)]
pub(super) struct Finder {
    mode: Mode,
    query: Field,
    replacement: Field,
    /// Whether the next typed character replaces the query.
    is_fresh: bool,
    /// Where the cursor was when the search began.
    origin: usize,
}

impl Finder {
    pub fn is_open(&self) -> bool {
        self.mode != Mode::Closed
    }

    pub fn has_search(&self) -> bool {
        !self.query.text().is_empty()
    }

    /// Opens the finder, with the selection or else the previous query.
    pub fn open(&mut self, mode: Mode, caret: &Caret, text: &Text) {
        let selected = &text.as_str()[caret.range()];
        if !selected.is_empty() && !selected.contains('\n') {
            self.query.set(selected);
        }
        self.mode = mode;
        self.is_fresh = true;
        self.origin = caret.range().start;
    }

    pub fn close(&mut self) {
        self.mode = Mode::Closed;
    }

    /// Returns the range of each match in `characters`.
    pub fn matches(&self, characters: &str) -> Vec<Range<usize>> {
        let query = self.query.text().to_ascii_uppercase();
        if query.is_empty() {
            return Vec::new();
        }
        let upper = characters.to_ascii_uppercase();
        upper.match_indices(&query).map(|(start, _)| start..start + query.len()).collect()
    }

    /// Selects the first match from `offset` on, or else the first of all.
    pub fn select_from(&self, offset: usize, caret: &mut Caret, text: &Text) {
        let matches = self.matches(text.as_str());
        match matches.iter().find(|found| found.start >= offset).or(matches.first()) {
            Some(found) => caret.select(found.clone()),
            None => caret.put(text.clamp(offset)),
        }
    }

    pub fn select_next(&self, caret: &mut Caret, text: &Text) {
        self.select_from(caret.range().end, caret, text);
    }

    pub fn select_previous(&self, caret: &mut Caret, text: &Text) {
        let matches = self.matches(text.as_str());
        let earlier = matches.iter().rfind(|found| found.start < caret.range().start);
        if let Some(found) = earlier.or(matches.last()) {
            caret.select(found.clone());
        }
    }

    pub fn paste(&mut self, pasted: &str, caret: &mut Caret, text: &Text) {
        if self.mode == Mode::ReplaceWith {
            return self.replacement.paste(pasted);
        }
        if std::mem::take(&mut self.is_fresh) {
            self.query.set("");
        }
        self.query.paste(pasted);
        self.select_from(self.origin, caret, text);
    }

    pub fn key(&mut self, key: KeyEvent, caret: &mut Caret, text: &Text) -> Reply {
        let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
        let has_shift = key.modifiers.contains(KeyModifiers::SHIFT);
        match (key.code, self.mode) {
            (KeyCode::Esc, _) => self.close(),
            (KeyCode::Enter, Mode::ReplaceWith) => return self.replace_one(caret, text),
            (KeyCode::Char('a'), Mode::ReplaceWhat | Mode::ReplaceWith) if has_control => {
                return self.replace_all(text);
            }
            (KeyCode::Char('r'), Mode::Find) if has_control => self.mode = Mode::ReplaceWhat,
            (KeyCode::Enter | KeyCode::Tab | KeyCode::BackTab, Mode::ReplaceWhat) => {
                self.mode = Mode::ReplaceWith
            }
            (KeyCode::Tab | KeyCode::BackTab, Mode::ReplaceWith) => self.mode = Mode::ReplaceWhat,
            (KeyCode::Up, _) => self.select_previous(caret, text),
            (KeyCode::F(3), _) if has_shift => self.select_previous(caret, text),
            (KeyCode::Enter | KeyCode::Down | KeyCode::F(3), _) => self.select_next(caret, text),
            (KeyCode::Char('f'), _) if has_control => self.select_next(caret, text),
            (_, Mode::ReplaceWith) => return Reply::done_if(self.replacement.key(key)),
            _ => return Reply::done_if(self.edit_query(key, caret, text)),
        }
        Reply::Done
    }

    /// Passes `key` to the search field, and returns whether it was used.
    fn edit_query(&mut self, key: KeyEvent, caret: &mut Caret, text: &Text) -> bool {
        let is_character =
            matches!(key.code, KeyCode::Char(_)) && !key.modifiers.contains(KeyModifiers::CONTROL);
        if std::mem::take(&mut self.is_fresh) && is_character {
            self.query.set("");
        }
        let is_used = self.query.key(key);
        if is_used {
            self.select_from(self.origin, caret, text);
        }
        is_used
    }

    /// Replaces the match that is selected. If none is, selects the next.
    fn replace_one(&self, caret: &mut Caret, text: &Text) -> Reply {
        if !self.matches(text.as_str()).contains(&caret.range()) {
            self.select_from(caret.range().start, caret, text);
            return Reply::Done;
        }
        Reply::with(Action::Edit(Edit::new(caret.range(), self.replacement.text())))
    }

    /// Replaces every match in one edit, so that one undo takes it back.
    fn replace_all(&mut self, text: &Text) -> Reply {
        let matches = self.matches(text.as_str());
        let mut replaced = String::new();
        let mut copied = 0;
        for found in &matches {
            replaced += &text.as_str()[copied..found.start];
            replaced += self.replacement.text();
            copied = found.end;
        }
        replaced += &text.as_str()[copied..];
        self.close();
        let message = Intent::Say(format!("Replaced in {}", counted(matches.len(), "place")));
        Reply::Do(Intent::Act(Action::Edit(text.edit_to(&replaced))).then(message))
    }

    pub fn hints(&self) -> Vec<Hint> {
        let hints: &[_] = match self.mode {
            Mode::Closed => &[],
            Mode::Find => {
                &[("Enter", "next"), ("↑", "previous"), ("Ctrl+R", "replace"), ("Esc", "close")]
            }
            Mode::ReplaceWhat => &[("Enter", "with what"), ("↓", "next"), ("Esc", "close")],
            Mode::ReplaceWith => {
                &[("Enter", "replace"), ("↓", "skip"), ("Ctrl+A", "all"), ("Esc", "close")]
            }
        };
        hints.iter().map(|(keys, what)| Hint::new(keys, what)).collect()
    }

    pub fn draw(&self, canvas: &mut Canvas, mut area: Rect, caret: &Caret, text: &Text) {
        let styles = canvas.styles;
        let mut row = take_top(&mut area, 1);
        let matches = self.matches(text.as_str());
        let count = match matches.iter().position(|found| *found == caret.range()) {
            Some(index) => Line::styled(format!("{} of {}", index + 1, matches.len()), styles.dim),
            None if matches.is_empty() && self.has_search() => {
                Line::styled("not found", styles.error)
            }
            None => Line::default(),
        };
        canvas.lines(take_right(&mut row, COUNT_WIDTH), [count.right_aligned()]);
        draw_field(canvas, row, "Find", &self.query, self.mode != Mode::ReplaceWith);
        if self.mode != Mode::Find {
            let has_keys = self.mode == Mode::ReplaceWith;
            draw_field(canvas, take_top(&mut area, 1), "Replace", &self.replacement, has_keys);
        }
    }
}

fn draw_field(canvas: &mut Canvas, mut row: Rect, caption: &str, field: &Field, has_keys: bool) {
    let styles = canvas.styles;
    canvas.lines(take_left(&mut row, CAPTION_WIDTH), [Line::styled(caption, styles.dim)]);
    if has_keys {
        field.draw(canvas, row, "");
    } else {
        canvas.lines(row, [Line::styled(format!("  {}", field.text()), styles.text)]);
    }
}
