//! A list to search and choose from: the palette, files, the history, and every small menu.

use std::path::PathBuf;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::formats::plain_text;
use crate::krusader::text;
use crate::ui::commands::Choice;
use crate::ui::mouse::Target;
use crate::ui::widgets::{Canvas, Cursor, centred, spread, wrap};

const WIDTH: u16 = 66;
const MOST_ROWS: usize = 18;
const PREVIEW_ROWS: usize = 10;

pub(in crate::ui) struct Item {
    label: String,
    /// At the right edge, such as the command's key.
    detail: String,
    choice: Choice,
}

impl Item {
    pub fn new(label: impl AsRef<str>, detail: impl ToString, choice: Choice) -> Self {
        Self { label: plain_text::excerpt(label.as_ref(), 200), detail: detail.to_string(), choice }
    }

    /// Lower is better: the whole text at the start, then anywhere, then each word somewhere.
    fn rank(&self, filter: &str) -> Option<u8> {
        let name = if let Choice::Command(command) = self.choice {
            command.to_string()
        } else {
            String::new()
        };
        let text = format!("{} {} {name}", self.label, self.detail).to_lowercase();
        let has_words = filter.split_whitespace().all(|word| text.contains(word));
        [name == filter, text.starts_with(filter), text.contains(filter), has_words]
            .iter()
            .position(|&it| it)
            .map(|it| it as u8)
    }
}

#[derive(Default)]
pub(in crate::ui) struct Picker {
    title: String,
    items: Vec<Item>,
    /// Shown above the list.
    note: String,
    /// For a list of files: their folder, in which the filter may also name a path.
    folder: Option<PathBuf>,
    filter: String,
    pub cursor: Cursor,
}

impl Picker {
    pub fn new(title: &str, items: impl IntoIterator<Item = Item>) -> Self {
        Self {
            title: plain_text::excerpt(title, 56),
            items: items.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn with_note(self, note: impl AsRef<str>) -> Self {
        Self { note: plain_text::excerpt(note.as_ref(), 600), ..self }
    }

    pub fn in_folder(self, folder: PathBuf) -> Self {
        Self { folder: Some(folder), ..self }
    }

    pub(super) fn edit(&mut self, change: impl FnOnce(&mut String)) {
        change(&mut self.filter);
        self.cursor = Cursor::default();
    }

    fn matches(&self) -> Vec<&Item> {
        let filter = self.filter.trim().to_lowercase();
        if filter.is_empty() {
            return self.items.iter().collect();
        }
        let mut ranked: Vec<_> =
            self.items.iter().filter_map(|item| Some((item.rank(&filter)?, item))).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, item)| item).collect()
    }

    pub(super) fn choice(&self) -> Option<Choice> {
        let matches = self.matches();
        let listed =
            matches.get(self.cursor.selected).or(matches.last()).map(|item| item.choice.clone());
        let is_path = listed.is_none() || self.filter.contains(std::path::is_separator);
        let typed = self.folder.as_ref().filter(|_| is_path && !self.filter.trim().is_empty());
        typed.map(|folder| Choice::Path(folder.clone(), self.filter.trim().to_owned())).or(listed)
    }

    pub(super) fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let (styles, mut cursor, matches) = (canvas.styles, self.cursor, self.matches());
        let width = WIDTH.min(area.width) - 2;
        let mut head =
            if self.note.is_empty() { Vec::new() } else { wrap(&self.note, width, styles.text) };
        head.push(super::prompt::field(&self.filter, width, &styles));
        let preview = self.choice().map(|choice| preview(&choice)).unwrap_or_default();
        let height_for = |items: usize| {
            (head.len()
                + items.clamp(1, MOST_ROWS)
                + preview.len()
                + usize::from(!preview.is_empty())) as u16
                + 2
        };

        // The top stays where it is while the filter shortens the list.
        let whole = centred(area, WIDTH, height_for(self.items.len()));
        let area = Rect { height: whole.height.min(height_for(matches.len())), ..whole };
        canvas.targets.push((area, Target::Overlay));
        let inside = canvas.frame(area, &self.title, true);
        canvas.footer(area, "type to search  Enter  Esc");
        let inside = canvas.below(
            inside,
            preview.into_iter().map(|line| Line::styled(line, styles.dim)).collect(),
        );
        let head_height = inside.height.min(head.len() as u16);
        let list =
            Rect { y: inside.y + head_height, height: inside.height - head_height, ..inside };
        canvas.lines(inside, head);
        if matches.is_empty() {
            let advice =
                if self.folder.is_some() { " Enter opens this path" } else { " Nothing here" };
            canvas.lines(list, [Line::styled(advice, styles.dim)]);
        }
        let line = |index: usize| {
            let Item { label, detail, .. } = matches[index];
            spread(
                vec![Span::raw(format!(" {label}"))],
                Span::styled(format!("{detail} "), styles.dim),
                width,
            )
        };
        canvas.list(list, (&mut cursor, matches.len()), true, line, Target::OverlayRow);
        self.cursor = cursor;
    }
}

/// The start of a version of the source, always the same height so that the list holds still.
fn preview(choice: &Choice) -> Vec<String> {
    let Choice::Version(version) = choice else { return Vec::new() };
    let text = version.read().map_or_else(|error| error.to_string(), |source| text::write(&source));
    text.lines()
        .chain(std::iter::repeat(""))
        .take(PREVIEW_ROWS)
        .map(|line| format!(" {line}"))
        .collect()
}
