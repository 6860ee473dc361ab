//! The file picker. The user types a path, and the list shows the folder that it has reached.

use std::path::{Path, PathBuf, is_separator};

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;

use super::list_box::ListBox;
use super::overlay::{Overlay, closes};
use crate::config::command::Command;
use crate::formats::{AccessError, FileError};
use crate::ui::commands::paths::{resolve, short_name};
use crate::ui::guide::Hint;
use crate::ui::intent::{Choice, Intent, Item, Menu, Reply};
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

const PARENT: &str = "..";

pub(in crate::ui) struct FilePicker {
    /// The folder that the typed path is relative to. It is empty for the current folder.
    folder: PathBuf,
    list: ListBox,
    listed: PathBuf,
    lists_hidden: bool,
}

impl FilePicker {
    pub fn new(folder: &Path) -> Result<Self, FileError> {
        let list = ListBox::new(menu_of(folder, false)?);
        Ok(Self { folder: folder.to_owned(), list, listed: folder.to_owned(), lists_hidden: false })
    }

    /// Splits the typed path into its folders and the partial name after them.
    fn typed(&self) -> (&str, &str) {
        let text = self.list.field.text().trim_start();
        text.split_at(text.rfind(is_separator).map_or(0, |at| at + 1))
    }

    /// Lists the folder that is typed, and searches it for the name.
    fn update_listing(&mut self) {
        let (folders, name) = self.typed();
        let folder = resolve(&self.folder, folders);
        let name = name.to_owned();
        let wants_hidden = name.starts_with('.');
        if folder != self.listed || wants_hidden != self.lists_hidden {
            let menu = match menu_of(&folder, wants_hidden) {
                Ok(menu) => menu,
                Err(error) => Menu { note: error.to_string(), ..Menu::new("Open", Vec::new()) },
            };
            self.list.set_menu(menu);
            self.listed = folder;
            self.lists_hidden = wants_hidden;
        }
        self.list.search(&name);
    }

    /// Puts the selected name into the field.
    fn complete(&mut self) {
        if let Some((_, item)) = self.list.selected() {
            let path = format!("{}{}", self.typed().0, item.label);
            self.list.field.set(&path);
            self.update_listing();
        }
    }

    /// Opens the selected file. A complete name is opened as typed, and so is one that matches
    /// nothing in the list, such as `FILE@ADDRESS`.
    fn open(&self) -> Reply {
        let (folders, name) = self.typed();
        let is_complete = !name.is_empty() && self.listed.join(name).exists();
        let is_selected = self.list.selected().is_some() && !is_complete;
        if is_selected || self.list.field.text().is_empty() {
            return self.list.choose();
        }
        let as_typed = Choice::Path(self.folder.clone(), format!("{folders}{}", name.trim_end()));
        Reply::Do(Intent::CloseOverlay.then(as_typed))
    }
}

/// Lists a folder. Files come first so that one is selected, and the parent folder comes last.
fn menu_of(folder: &Path, with_hidden: bool) -> Result<Menu, FileError> {
    let read_error = |error| FileError::new(folder, AccessError::Read(error));
    let absolute = dunce::canonicalize(Path::new(".").join(folder)).map_err(read_error)?;
    let mut entries = Vec::new();
    for entry in absolute.read_dir().map_err(read_error)?.flatten() {
        if let Ok(name) = entry.file_name().into_string()
            && (with_hidden || !name.starts_with('.'))
        {
            entries.push((entry.path().is_dir(), name));
        }
    }
    entries.sort_by_key(|(is_folder, name)| (*is_folder, name.to_lowercase()));
    if absolute.parent().is_some() {
        entries.push((true, PARENT.to_owned()));
    }
    let item = |(is_folder, name): (bool, String)| {
        let label = if is_folder { format!("{name}/") } else { name.clone() };
        Item::new(label, "", Choice::Path(folder.to_owned(), name))
    };
    let items = entries.into_iter().map(item).collect();
    Ok(Menu::new(&format!("Open in {}", short_name(&absolute)), items))
}

impl Overlay for FilePicker {
    fn arrange(&mut self, room: Rect, view: &View) {
        self.list.arrange(room, 0, view);
    }

    fn area(&self) -> Rect {
        self.list.area()
    }

    fn draw(&self, canvas: &mut Canvas, _view: &View) {
        let hints =
            [Hint::new("Tab", "complete"), Hint::new("Enter", "open"), Hint::new("Esc", "close")];
        self.list.draw(canvas, "a name, a path, or FILE@ADDRESS", "Enter opens this path", &hints);
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        match key.code {
            _ if closes(key, Command::Open, view) => return Reply::Do(Intent::CloseOverlay),
            KeyCode::Enter => return self.open(),
            KeyCode::Tab => self.complete(),
            KeyCode::Backspace if self.list.field.text().is_empty() => {
                return Reply::with(Choice::Path(self.folder.clone(), PARENT.to_owned()));
            }
            _ if self.list.navigate(key) => {}
            _ if self.list.field.key(key) => self.update_listing(),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn paste(&mut self, text: &str) {
        self.list.field.paste(text);
        self.update_listing();
    }

    fn click(&mut self, event: MouseEvent) -> Reply {
        self.list.click(event)
    }

    fn scroll(&mut self, rows: isize) {
        self.list.scroll(rows);
    }
}
