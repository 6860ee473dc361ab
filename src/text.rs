//! Text with LF for every line end, and edits to it. Positions in it are byte offsets.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

/// Two long texts that have little in common are compared only roughly.
const MAX_DIFF_TIME: Duration = Duration::from_millis(20);

/// Copies share their characters, so one is cheap to keep or to send to another thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Text {
    characters: Arc<str>,
    /// Where each line starts. The last line has no line end, and may be empty.
    line_starts: Arc<[usize]>,
}

/// Replaces `range` with `text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Default for Text {
    fn default() -> Self {
        Self::new("")
    }
}

impl Text {
    pub fn new(characters: &str) -> Self {
        let later_starts = characters.match_indices('\n').map(|(at, _)| at + 1);
        Self {
            characters: characters.into(),
            line_starts: [0].into_iter().chain(later_starts).collect(),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.characters
    }

    pub fn is_blank(&self) -> bool {
        self.characters.trim().is_empty()
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// Returns a line's range without its line end. A line past the last is empty, at the text's
    /// end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let end = self.line_starts.get(line + 1).map_or(self.characters.len(), |next| next - 1);
        self.line_start(line)..end
    }

    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts.get(line).copied().unwrap_or(self.characters.len())
    }

    pub fn line(&self, line: usize) -> &str {
        &self.characters[self.line_range(line)]
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.characters.split('\n')
    }

    /// Returns the index of the line that holds `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Returns the last offset at or before `offset` that is not inside a character.
    pub fn clamp(&self, offset: usize) -> usize {
        let mut offset = offset.min(self.characters.len());
        while !self.characters.is_char_boundary(offset) {
            offset -= 1;
        }
        offset
    }

    /// Returns `range` within the text, and with neither end inside a character.
    pub fn clamp_range(&self, range: &Range<usize>) -> Range<usize> {
        let end = self.clamp(range.end);
        self.clamp(range.start).min(end)..end
    }

    /// Applies `edit`, and returns the edit that undoes it.
    pub fn apply(&mut self, edit: &Edit) -> Edit {
        let Range { start, end } = self.clamp_range(&edit.range);
        let undo = Edit::new(start..start + edit.text.len(), &self.characters[start..end]);
        *self =
            Self::new(&[&self.characters[..start], &edit.text, &self.characters[end..]].concat());
        undo
    }

    /// Returns the smallest single edit that turns this text into `new`.
    pub fn edit_to(&self, new: &str) -> Edit {
        let old = self.as_str();
        let head = shared_length(old.chars(), new.chars());
        let tail = shared_length(old[head..].chars().rev(), new[head..].chars().rev());
        Edit::new(head..old.len() - tail, &new[head..new.len() - tail])
    }

    /// Returns where `line` is in `new`, which is a later or an earlier version of this text. A line
    /// that is not there gives the one that has taken its place.
    pub fn line_in(&self, new: &Self, line: usize) -> usize {
        if self == new {
            return line;
        }
        let [old_lines, new_lines] = [self, new].map(|text| Vec::from_iter(text.lines()));
        let deadline = Some(Instant::now() + MAX_DIFF_TIME);
        let changes = similar::capture_diff_slices_deadline(
            Algorithm::Myers,
            &old_lines,
            &new_lines,
            deadline,
        );
        for (tag, from, to) in changes.iter().map(|change| change.as_tag_tuple()) {
            if tag != DiffTag::Insert && from.contains(&line) {
                return (to.start + line - from.start).min(to.end.saturating_sub(1)).max(to.start);
            }
        }
        line
    }

    /// Whether every line of `earlier` is still here, in order.
    pub fn keeps_all_of(&self, earlier: &Self) -> bool {
        let mut lines = self.lines();
        let mut wanted = earlier.lines().filter(|line| !line.trim().is_empty());
        wanted.all(|wanted| lines.any(|line| line == wanted))
    }
}

fn shared_length(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).map(|(it, _)| it.len_utf8()).sum()
}

impl Edit {
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    /// Returns the edit with its range within `text`, and with neither end inside a character.
    pub fn clamped_to(&self, text: &Text) -> Self {
        Self::new(text.clamp_range(&self.range), &self.text)
    }

    /// Returns where the new text ends, once the edit is made.
    pub fn end(&self) -> usize {
        self.range.start + self.text.len()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn lines_are_found_by_number_and_by_offset() {
        let text = Text::new("ab\n\né\n");
        assert_eq!((0..5).map(|it| text.line(it)).collect::<Vec<_>>(), ["ab", "", "é", "", ""]);
        assert_eq!([0, 2, 3, 4, 7].map(|it| text.line_at(it)), [0, 0, 1, 2, 3]);
        assert_eq!([5, 99].map(|it| text.clamp(it)), [4, 7]);
    }

    proptest! {
        #[test]
        fn an_edit_leads_from_one_text_to_another_and_is_undone(
            old in "[aéè\n]{0,12}",
            new in "[aéè\n]{0,12}",
        ) {
            let mut text = Text::new(&old);
            let undo = text.apply(&text.edit_to(&new));
            prop_assert_eq!(&text, &Text::new(&new));
            text.apply(&undo);
            prop_assert_eq!(text.as_str(), old);
        }
    }
}
