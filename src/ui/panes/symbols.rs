//! The symbol sidebar.

use std::collections::HashSet;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::pane::Pane;
use crate::basic::variables::Variable;
use crate::config::command::Command;
use crate::debug::info::{DebugInfo, Scope};
use crate::debug::names::is_linker_symbol;
use crate::diagnostic::excerpt;
use crate::firmware::COMMON_ADDRESSES;
use crate::krusader::symbols::Symbol;
use crate::machine::Address;
use crate::session::Symbols;
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::style::Styles;
use crate::ui::view::View;
use crate::ui::widgets::areas::{padded, take_bottom, take_top};
use crate::ui::widgets::{Canvas, Field};

/// The width of a name, a value, its character and a gap.
const COLUMN_WIDTH: u16 = 17;
/// From this width on, a common address is shown with its description.
const WIDE: u16 = 21;
/// A long name is shortened to leave this much for its value and the gaps beside that.
const VALUE_WIDTH: usize = 6;
const MIN_NAME_WIDTH: usize = 7;
const NONE_YET: &str = "None yet.";

#[derive(Default)]
pub(in crate::ui) struct SymbolsPane {
    rows: Vec<Row>,
    /// How many global symbols there are, or `None` while the rows are variables.
    global_count: Option<usize>,
    /// How many the assembler can hold, if it has a limit.
    capacity: Option<usize>,
    selected: usize,
    by_value: bool,
    filter: Field,
    /// The place of each row that is in view, by its index.
    places: Vec<(usize, Rect)>,
}

struct Row {
    symbol: Symbol,
    kind: RowKind,
}

enum RowKind {
    Global,
    Local,
    Unresolved,
    /// One of BASIC's variables, with its value. The symbol has its address.
    Variable(String),
}

impl SymbolsPane {
    /// Returns the unresolved references, and then each global with its module's locals.
    fn rows(&self, symbols: Symbols) -> Vec<Row> {
        let filter = self.filter.text().to_ascii_uppercase();
        let matches = |symbol: &Symbol| symbol.name.to_ascii_uppercase().contains(&filter);
        let order = |symbol: &Symbol| {
            (self.by_value.then_some(symbol.value), symbol.name.to_ascii_uppercase())
        };
        let (mut scopes, unresolved) = match symbols {
            Symbols::Labels { scopes, unresolved, .. } => (scopes, unresolved),
            Symbols::Variables(variables) => {
                let mut rows = Vec::from_iter(variables.into_iter().map(variable_row));
                rows.retain(|row| matches(&row.symbol));
                rows.sort_by_key(|row| order(&row.symbol));
                return rows;
            }
        };
        let unresolved = unresolved.into_iter().filter(matches);
        let mut rows =
            Vec::from_iter(unresolved.map(|symbol| Row { symbol, kind: RowKind::Unresolved }));
        scopes.sort_by_cached_key(|scope| scope.global.as_ref().map(order));
        for mut scope in scopes {
            if !scope.global.as_ref().is_some_and(matches) {
                scope.locals.retain(matches);
                if scope.locals.is_empty() {
                    continue;
                }
            }
            scope.locals.sort_by_key(order);
            rows.extend(scope.global.map(|symbol| Row { symbol, kind: RowKind::Global }));
            rows.extend(
                scope.locals.into_iter().map(|symbol| Row { symbol, kind: RowKind::Local }),
            );
        }
        rows
    }

    fn shows_filter(&self, view: &View) -> bool {
        view.has_focus(PaneId::Symbols) || !self.filter.text().is_empty()
    }

    fn open_selected(&self, view: &View) -> Reply {
        match self.rows(symbols(view)).get(self.selected) {
            Some(row) => Reply::Do(Intent::ShowMemory(row.symbol.value)),
            None if self.filter.text().is_empty() => Reply::with(Command::DefineAddress),
            None => Reply::Done,
        }
    }

    fn hints(&self) -> Vec<Hint> {
        let other_order = if self.global_count.is_none() { "by address" } else { "by value" };
        let order = if self.by_value { "by name" } else { other_order };
        vec![Hint::new("Tab", order), Hint::new("Enter", "its memory"), Hint::new("Esc", "leave")]
    }
}

impl Pane for SymbolsPane {
    /// The symbols fill one column after another, and scroll a page at a time.
    fn arrange(&mut self, area: Rect, view: &View) {
        let symbols = symbols(view);
        self.global_count = match &symbols {
            Symbols::Labels { scopes, capacity, .. } => {
                self.capacity = *capacity;
                Some(scopes.iter().filter(|it| it.global.is_some()).count())
            }
            Symbols::Variables(_) => None,
        };
        self.rows = self.rows(symbols);
        self.selected = self.selected.min(self.rows.len().saturating_sub(1));
        let mut list = padded(area);
        if self.shows_filter(view) {
            take_bottom(&mut list, 1);
        }
        let columns = (list.width / COLUMN_WIDTH).max(1);
        let width = list.width / columns;
        let column = |number| Rect { x: list.x + number * width, width, ..list }.rows();
        let page = usize::from(columns * list.height).max(1);
        let indices = self.selected / page * page..self.rows.len();
        self.places = indices.zip((0..columns).flat_map(column)).collect();
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let (styles, focused) = (&view.styles, view.has_focus(PaneId::Symbols));
        let has_symbols = self.global_count.is_some_and(|count| count + self.rows.len() > 0);
        let is_stale = has_symbols && !follows_the_text(view) && view.is_assembly_stale();
        let title = match self.global_count {
            None => "VARIABLES".to_owned(),
            Some(_) if is_stale => "SYMBOLS stale".to_owned(),
            Some(count) => match self.capacity {
                Some(capacity) => format!("SYMBOLS {count}/{capacity}"),
                None => format!("SYMBOLS {count}"),
            },
        };
        canvas.frame(area, &title, focused);
        if focused {
            canvas.footer(area, &self.hints());
        }
        if self.shows_filter(view) {
            self.filter.draw(canvas, take_bottom(&mut padded(area), 1), "type to filter");
        } else if self.rows.is_empty() && self.global_count.is_none() {
            canvas.lines(padded(area), [Line::styled(NONE_YET, styles.dim)]);
        } else if self.rows.is_empty() {
            draw_entry_points(canvas, padded(area), view);
        }
        let longest = self.places.iter().map(|&(index, _)| self.rows[index].name().len()).max();
        for &(index, place) in &self.places {
            let room = usize::from(place.width).saturating_sub(VALUE_WIDTH);
            let name_width = longest.unwrap_or(0).min(room).max(MIN_NAME_WIDTH);
            canvas.lines(place, [line(&self.rows[index], name_width, styles, is_stale)]);
            if focused && index == self.selected {
                canvas.buffer.set_style(place, styles.selected);
            }
        }
    }

    fn guide(&self, _view: &View) -> Guide {
        Guide::new("NOTES", "Type to filter the symbols.", self.hints())
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        let page = self.places.len() as isize;
        match unmodified(key) {
            Some(KeyCode::Tab) => self.by_value = !self.by_value,
            Some(KeyCode::Enter) => return self.open_selected(view),
            Some(KeyCode::Esc) if !self.filter.text().is_empty() => self.filter.set(""),
            Some(KeyCode::Up) => self.scroll(-1, view),
            Some(KeyCode::Down) => self.scroll(1, view),
            Some(KeyCode::PageUp) => self.scroll(-page, view),
            Some(KeyCode::PageDown) => self.scroll(page, view),
            _ if view.config.keymap.binding(key).is_some() => return Reply::Ignored,
            _ => return Reply::done_if(self.filter.key(key)),
        }
        Reply::Done
    }

    fn mouse(&mut self, event: MouseEvent, view: &View) -> Reply {
        let at = Position::new(event.column, event.row);
        match (event.kind, self.places.iter().find(|(_, place)| place.contains(at))) {
            (MouseEventKind::Down(_), Some(&(index, _))) => self.selected = index,
            _ => return Reply::Ignored,
        }
        self.open_selected(view)
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.selected = self.selected.saturating_add_signed(rows);
    }
}

/// While the source pane is open, the symbols come from the text's build, not from the machine.
fn follows_the_text(view: &View) -> bool {
    view.language().makes_code() && view.open_panes.is_open(PaneId::Source) && !view.is_assembled()
}

fn symbols(view: &View) -> Symbols {
    let debugger = view.session.debugger();
    let of_build = |info: &DebugInfo, capacity| Symbols::Labels {
        scopes: info.scopes.clone(),
        unresolved: Vec::new(),
        capacity,
    };
    let mut symbols = match view.language().symbols(view.context()) {
        _ if debugger.external_program().is_some() => of_build(debugger.info(), None),
        Symbols::Labels { capacity, .. } if follows_the_text(view) => {
            of_build(&view.build.debug_info, capacity)
        }
        symbols => symbols,
    };
    if let Symbols::Labels { scopes, capacity, .. } = &mut symbols {
        let mut known =
            HashSet::<Symbol>::from_iter(scopes.iter().filter_map(|it| it.global.clone()));
        for label in debugger.labels_from_files().iter().filter(|it| !is_linker_symbol(&it.name)) {
            if known.insert(label.clone()) {
                scopes.push(Scope { global: Some(label.clone()), locals: Vec::new() });
                *capacity = None;
            }
        }
    }
    symbols
}

fn variable_row(Variable { name, span, value }: Variable) -> Row {
    Row { symbol: Symbol { name, value: span.first }, kind: RowKind::Variable(value.to_string()) }
}

impl Row {
    fn name(&self) -> String {
        let indent = if matches!(self.kind, RowKind::Local) { " " } else { "" };
        format!("{indent}{}", self.symbol.name)
    }
}

fn line(row: &Row, name_width: usize, styles: &Styles, is_stale: bool) -> Line<'static> {
    let Symbol { name, value } = &row.symbol;
    match &row.kind {
        RowKind::Global | RowKind::Local => defined_line(row, name_width, styles, is_stale),
        RowKind::Unresolved => Line::styled(format!("{name:7} ? at {value}"), styles.error),
        RowKind::Variable(shown) => {
            let name = Span::styled(format!("{name:3}"), styles.text);
            Line::from(vec![name, Span::styled(shown.clone(), styles.accent)])
        }
    }
}

fn defined_line(row: &Row, name_width: usize, styles: &Styles, is_stale: bool) -> Line<'static> {
    let name_style =
        if is_stale || matches!(row.kind, RowKind::Local) { styles.dim } else { styles.text };
    let (name, value) = (excerpt(&row.name(), name_width), row.symbol.value);
    let character = match u8::try_from(value.0) {
        Ok(code @ b'!'..=b'_') => format!(" '{}'", char::from(code)),
        _ => String::new(),
    };
    Line::from(vec![
        Span::styled(format!("{name:name_width$} "), name_style),
        Span::styled(value.to_string(), if is_stale { styles.dim } else { styles.accent }),
        Span::styled(character, styles.dim),
    ])
}

/// Until there are symbols, the pane lists the addresses that most programs need.
fn draw_entry_points(canvas: &mut Canvas, mut area: Rect, view: &View) {
    let styles = &view.styles;
    canvas.put(&mut area, vec![Line::styled(NONE_YET, styles.dim)]);
    let mut entries = Vec::new();
    for (name, address, what) in COMMON_ADDRESSES {
        entries.push(Line::from(vec![
            Span::styled(format!("{name:7}"), styles.text),
            Span::styled(format!("{} ", Address(address)), styles.number),
            Span::styled(if area.width >= WIDE { what } else { "" }, styles.dim),
        ]));
    }
    if usize::from(area.height) >= entries.len() + 2 {
        take_top(&mut area, 1);
    }
    let has_monitor = view.session.settings().variant.layout().monitor;
    if has_monitor && area.height >= 3 {
        canvas.section(area, "Click to define", entries);
        canvas.button(area, Command::DefineAddress);
    }
}
