//! The symbol sidebar.

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{notes, status};
use crate::krusader::symbols::{MOST_GLOBALS, Symbol, is_local};
use crate::session::Session;
use crate::ui::app::{App, Focus};
use crate::ui::mouse::Target;
use crate::ui::style::Styles;
use crate::ui::widgets::{Canvas, Cursor, wrap};

#[derive(Default)]
pub(in crate::ui) struct SymbolPane {
    pub cursor: Cursor,
    by_value: bool,
    filter: String,
}

/// What the sidebar also shows when the terminal has no other room for it.
#[derive(Clone, Copy)]
pub(in crate::ui) struct Extras {
    pub status: bool,
    pub hints: bool,
    pub info: bool,
    pub guide: bool,
}

struct Row {
    symbol: Symbol,
    is_unresolved: bool,
}

impl SymbolPane {
    /// Unresolved references, then each global with its module's locals.
    fn rows(&self, session: &Session) -> Vec<Row> {
        let sort = |symbols: &mut Vec<Symbol>| {
            symbols.sort_by_key(|it| (self.by_value.then_some(it.value), it.name.clone()))
        };
        let matches = |symbol: &Symbol| symbol.name.contains(&self.filter);
        let row = |is_unresolved| move |symbol| Row { symbol, is_unresolved };
        let mut rows: Vec<Row> =
            session.unresolved().into_iter().filter(matches).map(row(true)).collect();
        let mut scopes = session.scopes();
        scopes.sort_by_key(|scope| {
            scope.global.clone().map(|it| (self.by_value.then_some(it.value), it.name))
        });
        for mut scope in scopes {
            if !scope.global.as_ref().is_some_and(matches) {
                scope.locals.retain(matches);
                scope.global.take_if(|_| scope.locals.is_empty());
            }
            sort(&mut scope.locals);
            rows.extend(scope.global.into_iter().chain(scope.locals).map(row(false)));
        }
        rows
    }
}

impl App {
    pub(in crate::ui) fn symbols_key(&mut self, key: KeyCode) -> bool {
        let pane = &mut self.symbols;
        match key {
            KeyCode::Tab => pane.by_value ^= true,
            KeyCode::Char(character) if character.is_ascii_graphic() => {
                pane.filter.push(character.to_ascii_uppercase())
            }
            KeyCode::Backspace => drop(pane.filter.pop()),
            KeyCode::Esc if !pane.filter.is_empty() => pane.filter.clear(),
            KeyCode::Enter => {
                if let Some(row) = pane.rows(&self.session).get(pane.cursor.selected) {
                    self.show_memory(row.symbol.value);
                }
            }
            _ => return pane.cursor.navigate(key),
        }
        true
    }
}

pub(in crate::ui) fn draw(canvas: &mut Canvas, area: Rect, app: &mut App, extras: Extras) {
    let (styles, focused) = (canvas.styles, app.focus == Focus::Symbols);
    let rows = app.symbols.rows(&app.session);
    let globals = app.session.globals().len();
    let is_stale = app.session.is_assembly_stale() && globals + rows.len() > 0;
    let title = if is_stale {
        "SYMBOLS stale".to_owned()
    } else {
        format!("SYMBOLS {globals}/{MOST_GLOBALS}")
    };
    let mut inside = canvas.frame(area, &title, focused);
    canvas.targets.push((area, Target::Pane(Focus::Symbols)));
    if focused {
        canvas.footer(area, if app.symbols.by_value { "Tab: by name" } else { "Tab: by value" });
    }
    if extras.hints {
        inside = status::draw_hints(canvas, inside, app);
    }
    if extras.status {
        inside = status::draw_rows(canvas, inside, app);
    }
    let info = app.messages.info().filter(|_| extras.info);
    inside = canvas.below(
        inside,
        info.map(|text| wrap(text, inside.width, styles.accent)).unwrap_or_default(),
    );
    let filter = &app.symbols.filter;
    if focused || !filter.is_empty() {
        let (text, style) = if filter.is_empty() {
            ("type to filter", styles.dim)
        } else {
            (filter.as_str(), styles.accent)
        };
        inside = canvas.below(inside, vec![Line::styled(format!("/ {text}"), style)]);
    } else if rows.is_empty() && extras.guide {
        notes::draw_guide(canvas, inside, app);
    } else if rows.is_empty() {
        canvas.lines(inside, wrap("The labels appear here after A.", inside.width, styles.dim));
    }
    let line = |index: usize| line(&rows[index], &styles, is_stale);
    canvas.list(inside, (&mut app.symbols.cursor, rows.len()), focused, line, |index| {
        Target::Row(Focus::Symbols, index)
    });
}

fn line(
    Row { symbol: Symbol { name, value }, is_unresolved }: &Row,
    styles: &Styles,
    is_stale: bool,
) -> Line<'static> {
    if *is_unresolved {
        return Line::styled(format!("{name:7} ? at {value}"), styles.error);
    }
    let style = if is_stale || is_local(name) { styles.dim } else { styles.text };
    let indented = if is_local(name) { format!(" {name}") } else { name.clone() };
    let character = u8::try_from(value.0).ok().filter(|code| (b'!'..=b'_').contains(code));
    Line::from(vec![
        Span::styled(format!("{indented:7} "), style),
        Span::styled(value.to_string(), if is_stale { styles.dim } else { styles.accent }),
        Span::styled(
            character.map(|code| format!(" '{}'", char::from(code))).unwrap_or_default(),
            styles.dim,
        ),
    ])
}
