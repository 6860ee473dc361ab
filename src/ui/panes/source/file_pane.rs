//! A source file other than the document, which can be read and debugged here but not edited. It is
//! one that the document includes, or one of a program that was built outside k1.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::colours;
use super::gutter::{Gutter, LineInfo};
use super::viewport::DIAGNOSTIC_INDENT;
use crate::config::command::Command;
use crate::debug::breakpoints::Breakpoint;
use crate::debug::info::DebugInfo;
use crate::debug::line_reference::LineReference;
use crate::debug::sources::{Code, CodeKind, Position, SourceFile};
use crate::diagnostic::Diagnostic;
use crate::formats::{Block, plain_text};
use crate::session::{Action, Context, LanguageId};
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Choice, Intent, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::panes::listing;
use crate::ui::panes::pane::Pane;
use crate::ui::view::View;
use crate::ui::widgets::areas::{inside, take_left};
use crate::ui::widgets::{Canvas, ListCursor, wrap};

const COLUMNS_PER_KEY: usize = 8;

#[derive(Default)]
pub(in crate::ui) struct FilePane {
    file: Option<SourceFile>,
    /// What the last build command has said about this and other files.
    diagnostics: Vec<Diagnostic>,
    rows: Vec<Row>,
    /// The line to select once the rows are known.
    wanted_line: Option<usize>,
    cursor: ListCursor,
    /// How many columns of the text are scrolled out of view.
    left: usize,
}

/// A line of the file, or a part of a message under it.
struct Row {
    line: usize,
    message: Option<Line<'static>>,
}

impl FilePane {
    pub fn show(&mut self, file: SourceFile, line: usize) {
        (self.file, self.wanted_line, self.left) = (Some(file), Some(line), 0);
    }

    pub fn set_diagnostics(&mut self, diagnostics: Vec<Diagnostic>) {
        self.wanted_line = Some(self.line());
        self.diagnostics = diagnostics;
    }

    /// Takes the text that a new build has for its file. Returns whether the build has that file, and
    /// not as the document.
    pub fn follow_build(&mut self, info: &DebugInfo) -> bool {
        let Some(old) = &self.file else { return false };
        let index = info.sources.files().iter().position(|it| it.path == old.path);
        let Some(index) = index.filter(|&it| Some(it) != info.document) else { return false };
        let new = &info.sources.files()[index];
        self.show(new.clone(), old.text.line_in(&new.text, self.line()));
        true
    }

    pub fn move_cursor(&mut self, key: KeyCode) -> bool {
        self.cursor.navigate(key)
    }

    fn line(&self) -> usize {
        let row = self.rows.get(self.cursor.selected()).or(self.rows.last());
        self.wanted_line.or(row.map(|row| row.line)).unwrap_or(0)
    }

    /// Returns the file's index among those that were built, if its text is the one that was built.
    fn index(&self, info: &DebugInfo) -> Option<usize> {
        let file = self.file.as_ref()?;
        info.sources.files().iter().position(|it| it.path == file.path && it.text == file.text)
    }

    fn diagnostics_on(&self, line: usize) -> impl Iterator<Item = &Diagnostic> {
        let path = self.file.as_ref().map(|file| &file.path);
        self.diagnostics
            .iter()
            .filter(move |it| it.line() == Some(line) && it.file.as_ref() == path)
    }

    /// Returns the first line from the selected one on that has instructions.
    fn selected_code(&self, info: &DebugInfo) -> Option<Position> {
        info.sources.line_with_instructions(Position { file: self.index(info)?, line: self.line() })
    }

    fn toggle_breakpoint(&self, view: &View) -> Intent {
        let info = view.session.debugger().info();
        let Some(position) = self.selected_code(info) else {
            return Intent::say(listing::NO_CODE_HERE);
        };
        if let Some(index) = listing::breakpoint_on(position, view) {
            return Action::RemoveBreakpoint(index).into();
        }
        let text = info.sources.files()[position.file].text.clone();
        let line =
            LineReference::in_file(info.sources.name_of(position.file), position.line, Some(text));
        Action::AddBreakpoint(Breakpoint::on_line(line, None)).into()
    }

    fn run_to_line(&self, view: &View) -> Intent {
        let info = view.session.debugger().info();
        match self.selected_code(info).and_then(|it| info.sources.entries_of(it).first().copied()) {
            Some(address) => listing::run_to(address, view),
            None => Intent::say(listing::NO_CODE_HERE),
        }
    }

    /// An included file becomes the document. k1 cannot build any other, so the user's editor gets it.
    fn edit(&self, path: PathBuf, view: &View) -> Intent {
        if view.session.debugger().external_program().is_some() || !self.diagnostics.is_empty() {
            return Intent::EditFile(path, Intent::Nothing.into());
        }
        Intent::Choose(Choice::Definition(path, self.line())).then(Intent::Focus(PaneId::Source))
    }

    fn line_info(&self, line: usize, code: &[&Code], view: &View) -> LineInfo {
        let (debugger, machine) = (view.session.debugger(), view.session.machine());
        let position = self.index(debugger.info()).map(|file| Position { file, line });
        let is_high_level = self.file.as_ref().is_some_and(|file| file.is_high_level);
        let first = code.first().filter(|code| code.kind != CodeKind::Reserved);
        LineInfo {
            has_breakpoint: position.is_some_and(|it| listing::breakpoint_on(it, view).is_some()),
            has_error: self.diagnostics_on(line).any(Diagnostic::is_error),
            is_current: view.is_paused()
                && position.is_some()
                && position == debugger.info().position(machine),
            has_cursor: line == self.line()
                && (view.has_focus(PaneId::File) || view.has_focus(PaneId::Debugger)),
            number: (line + 1).to_string(),
            code: first.map(|code| Block::from_machine(machine, code.span)),
            is_instruction: matches!(code, [only] if only.kind == CodeKind::Instructions && !is_high_level),
            cycles: debugger.profile().map(|profile| profile.of_line(code)),
        }
    }

    fn draw_line(
        &self,
        canvas: &mut Canvas,
        row: Rect,
        file: &SourceFile,
        line: usize,
        info: &LineInfo,
        view: &View,
    ) {
        let digits = file.text.line_count().to_string().len();
        let gutter = Gutter::new(row.width, digits, !file.is_high_level, view);
        let mut rest = row;
        canvas.lines(take_left(&mut rest, gutter.width()), [Line::from(gutter.spans(info, view))]);
        let written = file.text.line(line);
        let mut colours = Vec::new();
        if !file.is_high_level {
            let context = Context { text: &file.text, ..view.context() };
            colours =
                colours::of_parts(LanguageId::Standard.language().highlight(context, line), view);
        }
        if info.is_current {
            canvas.buffer.set_style(row, view.styles.highlight);
            colours.push((0..written.len() + 1, view.styles.highlight));
        }
        if info.has_cursor {
            listing::mark_selected(canvas, row, view);
        }
        colours::draw(canvas.buffer, rest, written, self.left, &colours);
    }
}

fn hints(view: &View) -> Vec<Hint> {
    if view.has_focus(PaneId::Debugger) {
        return listing::hints().into_iter().chain([Hint::new("f", "files")]).collect();
    }
    if !view.has_focus(PaneId::File) {
        return vec![
            view.hint(Command::AssembleDebug, "debug"),
            view.hint(Command::Edit, "source"),
        ];
    }
    vec![
        view.hint(Command::ToggleBreakpoint, "breakpoint"),
        view.hint(Command::AssembleRun, "run"),
        view.hint(Command::AssembleDebug, "debug"),
        Hint::new("f", "files"),
        Hint::new("e", "edit"),
        Hint::new("Esc", "leave"),
    ]
}

impl Pane for FilePane {
    fn arrange(&mut self, area: Rect, view: &View) {
        let (area, selected) = (inside(area), self.line());
        let mut rows = Vec::new();
        for line in 0..self.file.as_ref().map_or(0, |file| file.text.line_count()) {
            rows.push(Row { line, message: None });
            for diagnostic in self.diagnostics_on(line) {
                let style =
                    if diagnostic.is_error() { view.styles.error } else { view.styles.warning };
                let width = area.width.saturating_sub(DIAGNOSTIC_INDENT);
                let parts = wrap(&plain_text::excerpt(&diagnostic.message, 400), width, style);
                rows.extend(parts.into_iter().map(|part| Row { line, message: Some(part) }));
            }
        }
        self.rows = rows;
        self.cursor.fit(self.rows.len(), area);
        if self.wanted_line.take().is_some() {
            self.cursor.jump_to(self.rows.partition_point(|row| row.line < selected));
            self.cursor.fit(self.rows.len(), area);
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let Some(file) = &self.file else { return };
        let info = view.session.debugger().info();
        let index = self.index(info);
        let has_changed = file.has_changed
            || index.is_none() && info.sources.files().iter().any(|it| it.path == file.path);
        let state = if has_changed { ", changed since the build" } else { "" };
        canvas.frame(area, &format!("{}{state}", file.name()), view.has_focus(PaneId::File));
        canvas.footer(area, &hints(view));
        let by_line = info.sources.by_line();
        for (row, mut place) in self.cursor.rows() {
            let Row { line, message } = &self.rows[row];
            if let Some(message) = message {
                take_left(&mut place, DIAGNOSTIC_INDENT);
                canvas.lines(place, [message.clone()]);
                continue;
            }
            let code = index.and_then(|file| by_line.get(&Position { file, line: *line }));
            let info = self.line_info(*line, code.map_or(&[], Vec::as_slice), view);
            self.draw_line(canvas, place, file, *line, &info, view);
        }
    }

    fn guide(&self, view: &View) -> Guide {
        Guide::new("SOURCE", "This file is shown for debugging.", hints(view))
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        let (Some(key), Some(file)) = (unmodified(key), &self.file) else { return Reply::Ignored };
        match key {
            KeyCode::Char('e') => return Reply::Do(self.edit(file.path.clone(), view)),
            KeyCode::Char('f') => return Reply::with(Command::SourceFiles),
            KeyCode::Char(' ') => return Reply::with(Command::ToggleBreakpoint),
            KeyCode::Enter => return Reply::with(Command::RunToLine),
            KeyCode::Left => self.left = self.left.saturating_sub(COLUMNS_PER_KEY),
            KeyCode::Right => self.left += COLUMNS_PER_KEY,
            _ => return Reply::done_if(self.move_cursor(key)),
        }
        Reply::Done
    }

    fn mouse(&mut self, event: MouseEvent, view: &View) -> Reply {
        if self.cursor.click(event) && listing::is_in_margin(event, self.cursor.area()) {
            return Reply::Do(self.toggle_breakpoint(view));
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.cursor.move_by(rows);
    }

    fn command(&mut self, command: Command, view: &View) -> Reply {
        let Some(file) = self.file.as_ref().filter(|_| view.open_panes.is_open(PaneId::File))
        else {
            return Reply::Ignored;
        };
        let is_external = view.session.debugger().external_program().is_some();
        Reply::Do(match command {
            Command::ToggleBreakpoint => self.toggle_breakpoint(view),
            Command::RunToLine => self.run_to_line(view),
            Command::Edit if is_external && !view.has_focus(PaneId::File) => {
                Intent::Focus(PaneId::File)
            }
            Command::Edit | Command::EditOutside => self.edit(file.path.clone(), view),
            _ => return Reply::Ignored,
        })
    }
}
