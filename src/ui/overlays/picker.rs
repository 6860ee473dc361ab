//! A menu to search and choose from: the palette, the history, and every small list.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::diff;
use super::history::HistoryRows;
use super::list_box::ListBox;
use super::overlay::{Overlay, closes};
use crate::config::command::Command;
use crate::config::theme::Theme;
use crate::session::Version;
use crate::ui::guide::Hint;
use crate::ui::intent::{Choice, Intent, Item, Menu, Reply};
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// A preview is always this high, so that the list does not move with the selection.
const PREVIEW_ROWS: u16 = 10;

pub(in crate::ui) struct Picker {
    list: ListBox,
    /// The history's menu is built again for each search, because it may be too long to list.
    history: Option<HistoryRows>,
    /// The index of the item that `preview` was made for.
    previewed: Option<usize>,
    preview: Preview,
}

enum Preview {
    None,
    Text(Vec<Line<'static>>),
    Theme(Theme),
}

impl Picker {
    pub fn new(menu: Menu) -> Self {
        Self { list: ListBox::new(menu), history: None, previewed: None, preview: Preview::None }
    }

    pub fn history(view: &View) -> Self {
        let rows = HistoryRows::new(view);
        let menu = rows.menu("");
        Self { history: Some(rows), ..Self::new(menu) }
    }

    fn search(&mut self) {
        let text = self.list.field.text().to_owned();
        if let Some(rows) = &self.history {
            self.list.set_menu(rows.menu(&text));
            self.previewed = None;
            self.preview = Preview::None;
        }
        self.list.search(&text);
    }
}

fn preview(item: &Item, view: &View) -> Preview {
    match &item.intent {
        Intent::Choose(Choice::Theme(name)) => {
            Theme::named(name, view.folders).map_or(Preview::None, Preview::Theme)
        }
        Intent::Choose(Choice::Version(entry)) => Preview::Text(match entry.read() {
            Ok(Version { contents, .. }) => {
                let current = view.session.documents().get(contents.language).text();
                diff::rows(current, &contents.text, PREVIEW_ROWS.into(), &view.styles)
            }
            Err(error) => vec![Line::styled(error.to_string(), view.styles.error)],
        }),
        _ => Preview::None,
    }
}

impl Overlay for Picker {
    /// A preview comes from a file, so it is made only when the selection moves.
    fn update(&mut self, view: &View) {
        let (index, item) = self.list.selected().unzip();
        if index != self.previewed {
            self.previewed = index;
            self.preview = item.map_or(Preview::None, |item| preview(item, view));
        }
    }

    fn arrange(&mut self, room: Rect, view: &View) {
        let has_text = matches!(self.preview, Preview::Text(_));
        self.list.arrange(room, if has_text { PREVIEW_ROWS } else { 0 }, view);
    }

    fn area(&self) -> Rect {
        self.list.area()
    }

    fn draw(&self, canvas: &mut Canvas, _view: &View) {
        let hints =
            [Hint::new("↑↓", "move"), Hint::new("Enter", "choose"), Hint::new("Esc", "close")];
        self.list.draw(canvas, "type to search", "Nothing here", &hints);
        if let Preview::Text(lines) = &self.preview {
            self.list.draw_preview(canvas, lines.clone());
        }
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        match key.code {
            _ if closes(key, Command::Palette, view) => return Reply::Do(Intent::CloseOverlay),
            KeyCode::Enter => return self.list.choose(),
            _ if self.list.navigate(key) => {}
            _ if self.list.field.key(key) => self.search(),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn paste(&mut self, text: &str) {
        self.list.field.paste(text);
        self.search();
    }

    fn click(&mut self, event: MouseEvent) -> Reply {
        self.list.click(event)
    }

    fn scroll(&mut self, rows: isize) {
        self.list.scroll(rows);
    }

    fn preview_theme(&self) -> Option<&Theme> {
        match &self.preview {
            Preview::Theme(theme) => Some(theme),
            Preview::None | Preview::Text(_) => None,
        }
    }
}
