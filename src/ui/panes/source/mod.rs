//! The source pane: an editor for the document, which the firmware assembles as it is typed. It is
//! also the debugger's source view.
//!
//! The text and its undo are the session's, because KRUSADER's editor changes them too. The pane
//! has only a place in the text and a view of it.

mod basic;
mod caret;
mod colours;
mod completion;
mod editor;
mod explain;
mod finder;
mod gutter;
mod reported;
mod sheet;
mod tabs;
mod trim;
mod viewport;

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

use super::listing;
use super::pane::Pane;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::debug::breakpoints::Breakpoint;
use crate::machine::{Address, Cycles};
use crate::session::Action;
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::reference;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::{inside, padded, take_bottom};
use caret::{width, word_at};
use completion::Completion;
use editor::Editor;
use finder::{Finder, Mode};
use reported::Reported;
use sheet::Sheet;
use viewport::Viewport;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// From this width on, an explanation fits in two rows.
const WIDE_FOOT: u16 = 72;
/// The text keeps this many rows before there is a foot.
const LEAST_TEXT_ROWS: u16 = 5;

#[derive(Default)]
pub(in crate::ui) struct SourcePane {
    editor: Editor,
    viewport: Viewport,
    finder: Finder,
    completion: Option<Completion>,
    /// The rule and the rows under the text.
    foot: Rect,
    /// The revision of the text that the cursor is a place in.
    seen_revision: u64,
    /// Whether the change that is on its way is a typed character, which may be worth completing.
    is_typing: bool,
    /// Whether the user has scrolled away from the cursor, so that it is not to be brought back.
    is_scrolled_away: bool,
    /// Where and when the machine stood when the cursor last went to it.
    followed: Option<(Address, Cycles)>,
    last_click: Option<(Instant, usize)>,
}

impl SourcePane {
    /// Puts the cursor on the first line that has an error.
    pub fn show_first_error(&mut self, view: &View) {
        self.catch_up(view);
        if let Some(line) = view.report.errors().find_map(|problem| problem.line) {
            self.editor.caret.put(view.session.document().text().line_range(line).end);
            self.is_scrolled_away = false;
        }
    }

    /// Moves the cursor for a pane that has the focus in this one's stead.
    pub fn move_cursor(&mut self, key: KeyCode, view: &View) {
        self.catch_up(view);
        if let Some(movement) = editor::movement(key.into(), self.viewport.page()) {
            self.editor.caret.go(movement, false, view.session.document().text());
            self.is_scrolled_away = false;
        }
    }

    /// The cursor goes to the end of a change, whoever has made it.
    fn catch_up(&mut self, view: &View) {
        let document = view.session.document();
        let was_typing = std::mem::take(&mut self.is_typing);
        if std::mem::replace(&mut self.seen_revision, document.text_revision())
            == document.text_revision()
        {
            return;
        }
        let offset = document.text().clamp(document.last_change());
        self.editor.caret.put(offset);
        self.is_scrolled_away = false;
        self.completion = if was_typing { Completion::at(offset, false, view) } else { None };
        if self.finder.is_open() {
            self.finder.select_from(offset, &mut self.editor.caret, document.text());
        }
    }

    fn line(&self, view: &View) -> usize {
        view.session.document().text().line_at(self.editor.caret.offset())
    }

    /// Answers a key that the open list of completions has a use for. Any other closes the list.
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

    /// Answers a key while neither the finder nor the completions have it.
    fn edit(&mut self, key: KeyEvent, view: &View) -> Reply {
        let text = view.session.document().text();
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
            (KeyCode::F(3), _) if self.finder.has_search() => {
                self.finder.select_from(caret.range().end, caret, text)
            }
            (KeyCode::Char(' '), KeyModifiers::CONTROL) => {
                self.completion = Completion::at(caret.offset(), true, view)
            }
            (code, modifiers) => {
                let is_plain = (modifiers - KeyModifiers::SHIFT).is_empty() && !view.is_burst;
                self.is_typing = is_plain && matches!(code, KeyCode::Char(_));
                return self.editor.key(key, self.viewport.page(), view);
            }
        }
        Reply::Done
    }

    fn click(&mut self, event: MouseEvent, offset: usize, view: &View) -> Reply {
        let now = Instant::now();
        let is_double = self
            .last_click
            .replace((now, offset))
            .is_some_and(|(then, there)| there == offset && now - then < DOUBLE_CLICK);
        if event.modifiers.contains(KeyModifiers::SHIFT) {
            self.editor.caret.extend_to(offset);
            return Reply::Done;
        }
        self.editor.caret.put(offset);
        if listing::is_in_margin(event, self.viewport.area()) {
            return self.toggle_breakpoint(view);
        } else if event.modifiers.contains(KeyModifiers::CONTROL) {
            return self.editor.go_to_definition(view);
        } else if is_double {
            self.editor.caret.select(word_at(view.session.document().text(), offset));
        }
        Reply::Done
    }

    /// A breakpoint can be set before the machine has the line's code, and then waits for it.
    fn toggle_breakpoint(&self, view: &View) -> Reply {
        let reported = Reported::of(view);
        let line = reported.code_line_from(self.line(view));
        let (Some(line), Some(number)) = (line, line.and_then(|line| reported.number(line))) else {
            return Reply::Do(Intent::say(listing::NO_CODE_HERE));
        };
        let mut breakpoints = reported.breakpoints().into_iter();
        Reply::with(
            match breakpoints.find(|&(_, marked)| marked == line || marked == self.line(view)) {
                Some((index, _)) => Action::RemoveBreakpoint(index),
                None => {
                    let (source, address) =
                        (&view.report.tokenised.source, reported.address_in_machine(line));
                    Action::AddBreakpoint(Breakpoint::on_line(source, number, address))
                }
            },
        )
    }

    fn hints(&self, view: &View) -> Vec<Hint> {
        if self.finder.is_open() {
            return self.finder.hints();
        } else if self.completion.is_some() {
            return vec![
                Hint::new("Tab", "take"),
                Hint::new("↑↓", "choose"),
                Hint::new("Esc", "close"),
            ];
        }
        let mut hints = match view.report.errors().next() {
            Some(_) => vec![Hint::new("Ctrl+E", "next error")],
            None if view.session.is_in_basic() => vec![view.hint(Command::AssembleRun, "run")],
            None => vec![
                view.hint(Command::AssembleRun, "run"),
                view.hint(Command::AssembleDebug, "debug"),
            ],
        };
        hints.extend([
            view.hint(Command::SaveSource, "save"),
            Hint::new("Esc", "leave"),
            Hint::new("Ctrl+Z", "undo"),
            Hint::new("Ctrl+F", "find"),
        ]);
        if view.session.is_in_basic() {
            hints.push(Hint::new("Ctrl+G", "go to line"));
        } else {
            hints.push(Hint::new("Ctrl+G", "definition"));
            hints.push(view.hint(Command::ToggleBreakpoint, "breakpoint"));
        }
        hints
    }

    fn draw_foot(&self, canvas: &mut Canvas, view: &View) {
        let rows = self.foot.inner(Margin::new(1, 0));
        if self.finder.is_open() {
            canvas.section(rows, "", Vec::new());
            let fields = Rect { y: rows.y + 1, height: rows.height.saturating_sub(1), ..rows };
            self.finder.draw(canvas, fields, &self.editor.caret, view.session.document().text());
        } else {
            let offset = self.editor.caret.offset();
            canvas.section(rows, &trim::place(offset, view), trim::foot(offset, rows.width, view));
        }
    }

    fn draw_completion(&self, canvas: &mut Canvas, view: &View) {
        let Some(completion) = &self.completion else { return };
        let text = view.session.document().text();
        let line = self.line(view);
        let column = width(&text.as_str()[text.line_start(line)..completion.word_start()]);
        if let Some(at) = self.viewport.position_of(line, column) {
            completion.draw(canvas, at, self.viewport.area());
        }
    }
}

/// The editor's keys lie over the workstation's, but not over those for the source or a macro.
fn is_kept_from_editor(key: KeyEvent, view: &View) -> bool {
    use Command::{AssembleDebug, AssembleRun, Palette, SaveSource};
    matches!(
        view.config.keymap.binding(key),
        Some(
            Binding::Macro(_)
                | Binding::Command(AssembleRun | AssembleDebug | SaveSource | Palette)
        )
    )
}

impl Pane for SourcePane {
    fn follow(&mut self, view: &View) {
        self.catch_up(view);
        let machine = view.session.machine();
        let stand = view.session.is_paused().then(|| (machine.pc(), machine.cycles()));
        let has_moved = std::mem::replace(&mut self.followed, stand) != stand;
        if has_moved && let Some(line) = Reported::of(view).current_line() {
            self.editor.caret.put(view.session.document().text().line_start(line));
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
        let foot_rows = if rows.width >= WIDE_FOOT { 3 } else { 4 };
        let has_something_to_say =
            view.has_focus(PaneId::Source) || view.report.errors().any(|it| it.line.is_none());
        let has_foot = self.finder.is_open()
            || has_something_to_say && rows.height >= foot_rows + LEAST_TEXT_ROWS;
        self.foot = take_bottom(&mut rows, if has_foot { foot_rows } else { 0 });
        let caret = (!self.is_scrolled_away).then_some(&self.editor.caret);
        self.viewport.arrange(rows, caret, view.session.document().text(), Reported::of(view));
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let has_focus = view.has_focus(PaneId::Source);
        canvas.frame(area, &trim::title(view), has_focus);
        if !has_focus && view.session.document().text().as_str().is_empty() {
            return canvas.lines(padded(area), trim::invitation(padded(area).width, view));
        }
        trim::draw_verdict(canvas, area, view);
        Sheet::new(&self.viewport, &self.editor.caret, &self.finder, view).draw(canvas);
        self.draw_foot(canvas, view);
        self.draw_completion(canvas, view);
        let way_in = vec![view.hint(Command::Edit, "edit")];
        canvas.footer(area, &if has_focus { self.hints(view) } else { way_in });
    }

    fn guide(&self, view: &View) -> Guide {
        let reference =
            if view.session.is_in_basic() { reference::BASIC } else { reference::SYNTAX };
        Guide { reference, ..Guide::new("SOURCE", "", self.hints(view)) }
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        self.catch_up(view);
        if is_kept_from_editor(key, view) {
            self.completion = None;
            return Reply::Ignored;
        }
        self.is_scrolled_away = false;
        if self.finder.is_open() {
            return self.finder.key(key, &mut self.editor.caret, view.session.document().text());
        }
        self.complete(key).unwrap_or_else(|| self.edit(key, view))
    }

    fn paste(&mut self, pasted: &str, view: &View) -> Reply {
        self.catch_up(view);
        if self.finder.is_open() {
            self.finder.paste(pasted, &mut self.editor.caret, view.session.document().text());
            return Reply::Done;
        }
        self.editor.insert(&pasted.replace("\r\n", "\n").replace('\r', "\n"))
    }

    fn mouse(&mut self, event: MouseEvent, view: &View) -> Reply {
        self.catch_up(view);
        let at = Position::new(event.column, event.row);
        let offset = self.viewport.offset_at(at, view.session.document().text());
        self.completion = None;
        match event.kind {
            MouseEventKind::Down(_) if self.viewport.area().contains(at) => {
                self.finder.close();
                // What is under the pointer must not move away from it.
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
        if !view.has_focus(PaneId::Source) && !view.panes.is_open(PaneId::Debugger) {
            return Reply::Ignored;
        }
        self.catch_up(view);
        let reported = Reported::of(view);
        match command {
            Command::ToggleBreakpoint => self.toggle_breakpoint(view),
            Command::RunToLine => {
                let line = reported.code_line_from(self.line(view));
                Reply::Do(match line.and_then(|line| reported.address_in_machine(line)) {
                    Some(address) => listing::run_to(address, view),
                    None => Intent::say("The machine has no code for this line; assemble first"),
                })
            }
            _ => Reply::Ignored,
        }
    }
}
