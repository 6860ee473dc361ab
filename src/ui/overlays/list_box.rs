//! A box with a field to search in and a list to choose from. Both pickers are built on it.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::search::{self, Rank};
use crate::formats::plain_text;
use crate::ui::guide::Hint;
use crate::ui::intent::{Intent, Item, Menu, Reply};
use crate::ui::view::View;
use crate::ui::widgets::areas::{centred, inside, padded, take_bottom, take_top};
use crate::ui::widgets::{Canvas, Field, ListCursor, spread, wrap};

const WIDTH: u16 = 66;
const MAX_ROWS: usize = 18;

pub(super) struct ListBox {
    pub field: Field,
    menu: Menu,
    /// The indices of the items that match the search, best first.
    matches: Vec<usize>,
    cursor: ListCursor,
    area: Rect,
    note: Vec<Line<'static>>,
    preview_area: Rect,
}

impl ListBox {
    pub fn new(menu: Menu) -> Self {
        let mut list = Self {
            field: Field::default(),
            menu,
            matches: Vec::new(),
            cursor: ListCursor::default(),
            area: Rect::default(),
            note: Vec::new(),
            preview_area: Rect::default(),
        };
        list.search("");
        list.cursor.select(list.menu.first_selected);
        list
    }

    pub fn set_menu(&mut self, menu: Menu) {
        self.menu = menu;
        self.search("");
    }

    /// Narrows the list to the items that match `text`, and selects the best match.
    pub fn search(&mut self, text: &str) {
        let search = text.trim().to_lowercase();
        let mut ranked = Vec::new();
        for (index, item) in self.menu.items.iter().enumerate() {
            if let Some(rank) = rank(item, &search) {
                ranked.push((rank, index));
            }
        }
        ranked.sort();
        self.matches = ranked.into_iter().map(|(_, index)| index).collect();
        self.cursor.select(0);
    }

    /// Returns the selected item and its index in the menu.
    pub fn selected(&self) -> Option<(usize, &Item)> {
        let index = *self.matches.get(self.cursor.selected()).or(self.matches.last())?;
        Some((index, &self.menu.items[index]))
    }

    /// Moves the selection, and returns whether `key` was used. Home and End are left to the field
    /// if it has any text.
    pub fn navigate(&mut self, key: KeyEvent) -> bool {
        let is_for_field =
            matches!(key.code, KeyCode::Home | KeyCode::End) && !self.field.text().is_empty();
        !is_for_field && self.cursor.navigate(key.code)
    }

    /// Closes the box and returns the selected item's intent, if there is a selection.
    pub fn choose(&self) -> Reply {
        match self.selected() {
            Some((_, item)) => Reply::Do(Intent::CloseOverlay.then(item.intent.clone())),
            None => Reply::Done,
        }
    }

    /// Chooses the row that is clicked on.
    pub fn click(&mut self, event: MouseEvent) -> Reply {
        if self.cursor.click(event) { self.choose() } else { Reply::Done }
    }

    pub fn scroll(&mut self, rows: isize) {
        self.cursor.move_by(rows);
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// Places the box in `room`. Its top stays where it is while the search shortens the list.
    pub fn arrange(&mut self, room: Rect, preview_rows: u16, view: &View) {
        let width = padded(centred(room, WIDTH, 3)).width;
        self.note = wrap(&plain_text::excerpt(&self.menu.note, 600), width, view.styles.text);
        let head = self.note.len() as u16 + 1;
        let preview = if preview_rows == 0 { 0 } else { preview_rows + 1 };
        let height_for = |items: usize| 2 + head + items.clamp(1, MAX_ROWS) as u16 + preview;
        let whole = centred(room, WIDTH, height_for(self.menu.items.len()));
        self.area = Rect { height: whole.height.min(height_for(self.matches.len())), ..whole };

        let mut list = inside(self.area);
        take_top(&mut list, head);
        self.preview_area = take_bottom(&mut list, preview);
        self.cursor.fit(self.matches.len(), list);
    }

    /// Draws the box. `if_empty` is shown when nothing matches.
    pub fn draw(&self, canvas: &mut Canvas, placeholder: &str, if_empty: &str, hints: &[Hint]) {
        let (styles, list) = (canvas.styles, self.cursor.area());
        let title = plain_text::excerpt(&self.menu.title, usize::from(self.area.width) - 6);
        canvas.frame(self.area, &title, true);
        canvas.footer(self.area, hints);
        let mut head = padded(self.area);
        canvas.put(&mut head, self.note.clone());
        let field_row = Rect { x: list.x, width: list.width, ..take_top(&mut head, 1) };
        self.field.draw(canvas, field_row, placeholder);
        if self.matches.is_empty() {
            canvas.lines(list, [Line::styled(format!("  {if_empty}"), styles.dim)]);
        }
        canvas.list(&self.cursor, true, |row| {
            let Item { label, detail, .. } = &self.menu.items[self.matches[row]];
            let detail = Span::styled(format!("{detail} "), styles.dim);
            spread(vec![Span::raw(format!("  {label}"))], detail, list.width)
        });
    }

    pub fn draw_preview(&self, canvas: &mut Canvas, lines: Vec<Line>) {
        canvas.section(self.preview_area, "", lines);
    }
}

/// Returns how well `search` matches `item`. A command is also found by its name in the config file.
fn rank(item: &Item, search: &str) -> Option<Rank> {
    let label = item.label.to_lowercase();
    let name = match item.intent {
        Intent::Command(command) => command.to_string(),
        _ => label.clone(),
    };
    if search == label || search == name.replace('_', " ") {
        return Some(Rank::Name);
    }
    search::rank(search, &name, &format!("{label} {} {name}", item.detail.to_lowercase()))
}
