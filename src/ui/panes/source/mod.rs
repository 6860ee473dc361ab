//! The source pane: an editor for the document, which is assembled as it is typed. It is
//! also the debugger's source view.
//!
//! The session owns the text and its undo, because KRUSADER's editor changes them too. The pane
//! owns only the cursor and the scroll position.

mod annotations;
mod auto_indent;
mod caret;
mod colours;
mod completion;
mod editor;
mod file_pane;
mod finder;
mod gutter;
mod info_bar;
mod line_edits;
mod renderer;
mod tabs;
mod title;
mod viewport;

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

use super::listing::{self, LastStop};
use super::pane::Pane;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::debug::breakpoints::Breakpoint;
use crate::session::{Action, Edit, TextRevision};
use crate::ui::documents::paste_if_standard;
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::reference;
use crate::ui::view::View;
use crate::ui::widgets::areas::{inside, padded, take_bottom};
use crate::ui::widgets::{Canvas, wrap};
use annotations::Annotations;
use caret::{column_at, word_at};
use completion::CompletionList;
use editor::Editor;
use finder::{Finder, Mode};
use renderer::TextRenderer;
use viewport::Viewport;

pub(in crate::ui) use file_pane::FilePane;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// From this width on, an explanation fits in two rows.
const WIDE_INFO_BAR: u16 = 72;
/// The information bar is shown only if it leaves this many rows for the text.
const MIN_TEXT_ROWS: u16 = 5;

#[derive(Default)]
pub(in crate::ui) struct SourcePane {
    /// Whether the debugger has the focus, and passes its arrows and Enter on to this pane.
    pub is_driven_by_debugger: bool,
    editor: Editor,
    viewport: Viewport,
    finder: Finder,
    completion: Option<CompletionList>,
    /// The rule and the rows under the text.
    info_bar: Rect,
    /// The revision of the text that the cursor's offset refers to.
    seen_revision: TextRevision,
    /// Whether the pending edit is a typed character, which may open the completion list.
    is_typing: bool,
    /// Whether the user has scrolled away from the cursor, so the view must not follow it.
    is_scrolled_away: bool,
    last_stop: LastStop,
    /// When the last click came, and where in the text.
    last_click: Option<(Instant, usize)>,
}

impl SourcePane {
    /// Puts the cursor at the end of `line`.
    pub fn show_line(&mut self, line: usize, view: &View) {
        self.sync_cursor(view);
        self.editor.caret.put(view.text().line_range(line).end);
        self.is_scrolled_away = false;
    }

    /// Puts the cursor on the first word of `line`.
    pub fn go_to_line(&mut self, line: usize, view: &View) {
        self.show_line(line, view);
        let text = view.text();
        self.editor.caret.put(text.line_range(line).end - text.line(line).trim_start().len());
    }

    /// Keeps the cursor where it is in the text, when `edit` is made to many lines or to other ones.
    pub fn stay_on_line_after(&mut self, edit: &Edit, view: &View) {
        self.sync_cursor(view);
        let (old, offset) = (view.text(), self.editor.caret.offset());
        let mut new = old.clone();
        new.apply(edit);
        let line = old.line_at(offset);
        let moved = new.line_range(if old.line_count() == new.line_count() {
            line
        } else {
            old.line_in(&new, line)
        });
        let offset = (moved.start + offset - old.line_start(line)).min(moved.end);
        self.editor.next_selection = Some(offset..offset);
    }

    /// Moves the cursor on behalf of the debugger, while that has the focus.
    pub fn move_cursor(&mut self, key: KeyCode, view: &View) {
        self.sync_cursor(view);
        if let Some(movement) = editor::movement(key.into(), self.viewport.page()) {
            self.editor.caret.go(movement, false, view.text());
            self.is_scrolled_away = false;
        }
    }

    /// Moves the cursor to the end of the latest change to the text, wherever that was made.
    fn sync_cursor(&mut self, view: &View) {
        let document = view.session.document();
        let was_typing = std::mem::take(&mut self.is_typing);
        if self.seen_revision == document.text_revision() {
            return;
        }
        self.seen_revision = document.text_revision();
        let offset = document.text().clamp(document.last_change());
        let selection = self.editor.take_selection_for(document.text());
        match selection.map(|it| document.text().clamp_range(&it)) {
            Some(selection) if !selection.is_empty() => self.editor.caret.select(selection),
            cursor => self.editor.caret.put(cursor.map_or(offset, |it| it.end)),
        }
        self.is_scrolled_away = false;
        self.completion = if was_typing { CompletionList::at(offset, false, view) } else { None };
        if self.finder.is_open() {
            self.finder.select_from(offset, &mut self.editor.caret, document.text());
        }
    }

    fn line(&self, view: &View) -> usize {
        view.text().line_at(self.editor.caret.offset())
    }

    /// Handles a key for the open completion list. Any key that the list ignores closes it.
    fn complete(&mut self, key: KeyEvent) -> Option<Reply> {
        let mut completion = self.completion.take()?;
        if let Some(edit) = completion.choose(key.code) {
            return Some(Reply::with(Action::Edit(edit)));
        }
        if completion.navigate(key.code) {
            self.completion = Some(completion);
            return Some(Reply::Done);
        }
        (key.code == KeyCode::Esc).then_some(Reply::Done)
    }

    /// Handles a key that neither the finder nor the completion list has used.
    fn edit(&mut self, key: KeyEvent, view: &View) -> Reply {
        let text = view.text();
        let caret = &mut self.editor.caret;
        match (key.code, key.modifiers) {
            (KeyCode::Esc, _) if caret.selection().is_some() => caret.put(caret.offset()),
            (KeyCode::Esc, _) => return Reply::Do(Intent::Close(PaneId::Source)),
            (KeyCode::Char('f'), KeyModifiers::CONTROL) => {
                self.finder.open(Mode::Find, caret, text)
            }
            (KeyCode::Char('r'), KeyModifiers::CONTROL) => {
                self.finder.open(Mode::ReplaceWhat, caret, text)
            }
            (KeyCode::F(3), KeyModifiers::SHIFT) => self.finder.select_previous(caret, text),
            (KeyCode::F(3), _) if self.finder.has_search() => self.finder.select_next(caret, text),
            (KeyCode::Char(' '), KeyModifiers::CONTROL) => {
                self.completion = CompletionList::at(caret.offset(), true, view)
            }
            _ => {
                self.is_typing =
                    !view.is_burst && matches!(unmodified(key), Some(KeyCode::Char(_)));
                return self.editor.key(key, self.viewport.page(), view);
            }
        }
        Reply::Done
    }

    fn click(&mut self, event: MouseEvent, offset: usize, view: &View) -> Reply {
        let now = Instant::now();
        let is_double = self
            .last_click
            .is_some_and(|(then, there)| there == offset && now - then < DOUBLE_CLICK);
        self.last_click = Some((now, offset));
        if event.modifiers.contains(KeyModifiers::SHIFT) {
            self.editor.caret.extend_to(offset);
            return Reply::Done;
        }
        self.editor.caret.put(offset);
        if listing::is_in_margin(event, self.viewport.area()) {
            return self.toggle_breakpoint(view);
        }
        if event.modifiers.contains(KeyModifiers::CONTROL) {
            return self.editor.go_to_definition(view);
        }
        if is_double {
            self.editor.caret.select(word_at(view.text(), offset));
        }
        Reply::Done
    }

    /// Sets or removes a breakpoint on the first line with code from the cursor on. It can be set
    /// before the machine has that code, and then waits for it.
    fn toggle_breakpoint(&self, view: &View) -> Reply {
        let annotations = Annotations::of(view);
        let no_code = Reply::Do(Intent::say(listing::NO_CODE_HERE));
        let cursor_line = self.line(view);
        let Some(line) = annotations.code_line_from(cursor_line) else { return no_code };
        let Some(reference) = annotations.reference_to(line) else { return no_code };
        for (index, marked) in annotations.breakpoints() {
            if marked == line || marked == cursor_line {
                return Reply::with(Action::RemoveBreakpoint(index));
            }
        }
        let breakpoint = Breakpoint::on_line(reference, annotations.address_in_machine(line));
        Reply::with(Action::AddBreakpoint(breakpoint))
    }

    fn run_to_line(&self, view: &View) -> Intent {
        let annotations = Annotations::of(view);
        let line = annotations.code_line_from(self.line(view));
        match line.and_then(|line| annotations.address_in_machine(line)) {
            Some(address) => listing::run_to(address, view),
            None => Intent::say("The machine has no code for this line; assemble first"),
        }
    }

    fn hints(&self, view: &View) -> Vec<Hint> {
        if self.finder.is_open() {
            return self.finder.hints();
        }
        if self.completion.is_some() {
            return vec![
                Hint::new("Tab", "take"),
                Hint::new("↑↓", "choose"),
                Hint::new("Esc", "close"),
            ];
        }
        let mut hints = Vec::new();
        if view.has_errors() {
            if view.build.suggests_other_syntax {
                hints.push(view.hint(Command::SwitchSyntax, "switch to standard"));
            }
            hints.push(Hint::new("Ctrl+E", "next error"));
        } else {
            hints.push(view.hint(Command::AssembleRun, "run"));
            hints.push(view.hint(Command::AssembleDebug, "debug"));
        }
        hints.extend([
            view.hint(Command::SaveSource, "save"),
            Hint::new("Esc", "leave"),
            Hint::new("Ctrl+Z", "undo"),
            Hint::new("Ctrl+F", "find"),
        ]);
        hints.push(Hint::new(
            "Ctrl+G",
            if view.language().makes_code() { "definition" } else { "go to line" },
        ));
        hints.push(view.hint(Command::ToggleBreakpoint, "breakpoint"));
        hints
    }

    fn draw_info_bar(&self, canvas: &mut Canvas, view: &View) {
        let rows = self.info_bar.inner(Margin::new(1, 0));
        if self.finder.is_open() {
            canvas.section(rows, "", Vec::new());
            let fields = Rect { y: rows.y + 1, height: rows.height.saturating_sub(1), ..rows };
            self.finder.draw(canvas, fields, &self.editor.caret, view.text());
        } else {
            let offset = self.editor.caret.offset();
            canvas.section(
                rows,
                &info_bar::place(offset, view),
                match self.editor.caret.selection() {
                    Some(selection) => info_bar::totals(selection, view),
                    None => info_bar::rows(offset, rows.width, view),
                },
            );
        }
    }

    fn draw_completion(&self, canvas: &mut Canvas, view: &View) {
        let Some(completion) = &self.completion else { return };
        let column = column_at(view.text(), completion.word_start());
        if let Some(at) = self.viewport.position_of(self.line(view), column) {
            completion.draw(canvas, at, self.viewport.area());
        }
    }
}

/// Tells how to start, in an empty pane that has no focus.
fn draw_empty_hint(canvas: &mut Canvas, area: Rect, view: &View) {
    let key = view.key(Command::Edit);
    let mut text = format!("{key} writes a program here.");
    if view.language().keys_to_list(view.session.machine()).is_some() {
        text += &format!(" What you type at {} shows here too.", view.language().name());
    }
    canvas.lines(area, wrap(&text, area.width, view.styles.dim));
}

/// Returns the command that `key` has here, as one of the editor's own or from the config file.
fn editor_command(key: KeyEvent, view: &View) -> Option<Command> {
    let keymap = &view.config.keymap;
    match keymap.binding(key) {
        Some(&Binding::Command(command)) if keymap.is_configured(key) => {
            command.is_for_editing().then_some(command)
        }
        _ => keymap.editor_command(key),
    }
}

/// The editor's keys override global bindings, except these commands and macros.
fn bypasses_editor(key: KeyEvent, view: &View) -> bool {
    use Command::{AssembleDebug, AssembleRun, Palette, SaveSource};
    match view.config.keymap.binding(key) {
        Some(Binding::Command(command)) => {
            matches!(command, AssembleRun | AssembleDebug | SaveSource | Palette)
        }
        Some(Binding::Macro(_)) => true,
        None => false,
    }
}

impl Pane for SourcePane {
    fn update(&mut self, view: &View) {
        self.sync_cursor(view);
        if self.last_stop.update(view.session)
            && let Some(line) = Annotations::of(view).current_line()
        {
            self.editor.caret.put(view.text().line_start(line));
            self.completion = None;
            self.is_scrolled_away = false;
        }
        if !view.has_focus(PaneId::Source) {
            self.completion = None;
            self.finder.close();
        }
    }

    fn arrange(&mut self, area: Rect, view: &View) {
        let mut rows = inside(area);
        let bar_rows = if rows.width >= WIDE_INFO_BAR { 3 } else { 4 };
        let has_content =
            view.has_focus(PaneId::Source) || view.build.errors().any(|it| it.line().is_none());
        let has_room = rows.height >= bar_rows + MIN_TEXT_ROWS;
        let has_bar = self.finder.is_open() || (has_content && has_room);
        self.info_bar = take_bottom(&mut rows, if has_bar { bar_rows } else { 0 });
        let caret = if self.is_scrolled_away { None } else { Some(&self.editor.caret) };
        self.viewport.arrange(rows, caret, view);
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let has_focus = view.has_focus(PaneId::Source);
        canvas.frame(area, &title::name(view), has_focus);
        if !has_focus && view.text().as_str().is_empty() {
            return draw_empty_hint(canvas, padded(area), view);
        }
        title::draw_build_status(canvas, area, view);
        TextRenderer::new(&self.viewport, &self.editor, &self.finder, view).draw(canvas);
        self.draw_info_bar(canvas, view);
        self.draw_completion(canvas, view);
        if has_focus {
            canvas.footer(area, &self.hints(view));
        } else {
            let mut hints = if self.is_driven_by_debugger { listing::hints() } else { Vec::new() };
            hints.push(view.hint(Command::Edit, "edit"));
            canvas.footer(area, &hints);
        }
    }

    fn guide(&self, view: &View) -> Guide {
        Guide {
            reference: reference::of_language(view.session.documents().active_language()),
            pane_keys: reference::SOURCE_PANE,
            ..Guide::new("SOURCE", "", self.hints(view))
        }
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        self.sync_cursor(view);
        if bypasses_editor(key, view) {
            self.completion = None;
            return Reply::Ignored;
        }
        self.is_scrolled_away = false;
        if let Some(command) = editor_command(key, view) {
            self.completion = None;
            return Reply::with(command);
        }
        if self.finder.is_open() {
            return self.finder.key(key, &mut self.editor.caret, view.text());
        }
        self.complete(key).unwrap_or_else(|| self.edit(key, view))
    }

    fn paste(&mut self, pasted: &str, view: &View) -> Reply {
        self.sync_cursor(view);
        if self.finder.is_open() {
            self.finder.paste(pasted, &mut self.editor.caret, view.text());
            return Reply::Done;
        }
        let is_empty = view.text().is_blank()
            && view.language().makes_code()
            && view.language().assemble_command().is_some();
        match is_empty.then(|| paste_if_standard(pasted, view)).flatten() {
            Some(intent) => Reply::Do(intent),
            None => self.editor.insert(pasted),
        }
    }

    fn mouse(&mut self, event: MouseEvent, view: &View) -> Reply {
        self.sync_cursor(view);
        let at = Position::new(event.column, event.row);
        let offset = self.viewport.offset_at(at, view.text());
        self.completion = None;
        match event.kind {
            MouseEventKind::Down(_) if self.viewport.area().contains(at) => {
                self.finder.close();
                // The view must not scroll while the button is down.
                self.is_scrolled_away = true;
                return self.click(event, offset, view);
            }
            MouseEventKind::Drag(_) => {
                self.is_scrolled_away = self.viewport.area().contains(at);
                self.editor.caret.extend_to(offset);
            }
            _ => {}
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.viewport.scroll(rows);
        self.is_scrolled_away = true;
    }

    fn command(&mut self, command: Command, view: &View) -> Reply {
        if !view.has_focus(PaneId::Source) && !view.open_panes.is_open(PaneId::Debugger) {
            return Reply::Ignored;
        }
        self.sync_cursor(view);
        match command {
            Command::ToggleBreakpoint => self.toggle_breakpoint(view),
            Command::RunToLine => Reply::Do(self.run_to_line(view)),
            _ if view.has_focus(PaneId::Source) => self.editor.command(command, view),
            _ => Reply::Ignored,
        }
    }
}
