//! The memory map sidebar.

mod chart;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::status;
use crate::machine::{self, Address};
use crate::session::Session;
use crate::session::map::{Kind, Region};
use crate::ui::app::{App, Focus};
use crate::ui::mouse::Target;
use crate::ui::style::Styles;
use crate::ui::widgets::{Canvas, spread, wrap};

/// From this width on, a region shows its last address too.
const WIDE: u16 = 28;

impl App {
    pub(in crate::ui) fn map_key(&mut self, key: KeyCode) -> bool {
        if key == KeyCode::Enter
            && let Some(region) = self.session.map().regions.get(self.map.selected)
        {
            self.show_memory(region.span.first);
        }
        key == KeyCode::Enter || self.map.navigate(key)
    }
}

pub(in crate::ui) fn draw(canvas: &mut Canvas, area: Rect, app: &mut App, with_status: bool) {
    let (styles, focused) = (canvas.styles, app.focus == Focus::Map);
    let mut inside = canvas.frame(area, "MEMORY", focused);
    canvas.targets.push((area, Target::Pane(Focus::Map)));
    canvas.footer(area, if focused { "Enter opens" } else { "► PC  r w" });
    if with_status {
        inside = status::draw_rows(canvas, inside, app);
    }
    let map = app.session.map();
    let warnings = map
        .warnings
        .iter()
        .take(2)
        .flat_map(|text| wrap(&format!("! {text}"), inside.width, styles.warning));
    inside = canvas.below(inside, warnings.collect());
    inside = chart::draw(canvas, inside, &map.regions, &app.session);
    let line = |index: usize| row(&map.regions[index], &app.session, &styles, inside.width);
    canvas.list(inside, (&mut app.map, map.regions.len()), focused, line, |index| {
        Target::Row(Focus::Map, index)
    });
}

fn row(region: &Region, session: &Session, styles: &Styles, width: u16) -> Line<'static> {
    let Region { kind, span, fill } = *region;
    let has_pc = span.contains(session.machine().pc());
    let mark = (has_pc && width < WIDE)
        .then(|| pc_mark(styles))
        .or_else(|| access_mark(own_pages(region), session, styles))
        .unwrap_or_else(|| swatch(kind, styles));
    let amount = match (fill, kind) {
        (Some((used, most)), _) if width >= WIDE => format!("{used}/{most}"),
        (Some((used, most)), _) => format!("{}%", (100 * used).div_ceil(most)),
        (None, Kind::Code | Kind::Source | Kind::Free) => size(span.size()),
        _ => String::new(),
    };
    let place = if width >= WIDE {
        format!("{span}{}", if has_pc { "►" } else { " " })
    } else {
        span.first.to_string()
    };
    let style = match kind {
        _ if has_pc => styles.accent,
        Kind::Free | Kind::EmptySocket => styles.dim,
        _ => styles.text,
    };
    spread(
        vec![Span::styled(place, styles.dim), mark, Span::styled(format!(" {kind}"), style)],
        Span::styled(amount, styles.dim),
        width,
    )
}

fn swatch(kind: Kind, styles: &Styles) -> Span<'static> {
    match kind {
        Kind::Code => Span::styled("█", styles.accent),
        Kind::Source => Span::styled("▒", styles.accent),
        Kind::ZeroPage | Kind::Stack | Kind::Globals | Kind::Locals | Kind::Forwards => {
            Span::styled("░", styles.text)
        }
        Kind::Krusader | Kind::Basic | Kind::Rom | Kind::Monitor => Span::styled("▓", styles.dim),
        Kind::Pia => Span::styled("■", styles.dim),
        Kind::Free => Span::styled("·", styles.dim),
        Kind::EmptySocket => Span::raw(" "),
    }
}

fn pc_mark(styles: &Styles) -> Span<'static> {
    Span::styled("►", styles.accent)
}

fn access_mark(span: machine::Span, session: &Session, styles: &Styles) -> Option<Span<'static>> {
    match session.activity().within(span) {
        (_, true) => Some(Span::styled("w", styles.warning)),
        (true, _) => Some(Span::styled("r", styles.accent)),
        _ => None,
    }
}

/// Activity is known by the page, and the page in which free memory starts is its neighbour's.
fn own_pages(&Region { kind, span, .. }: &Region) -> machine::Span {
    let next_page = Address(span.first.0.saturating_add(0xFF) & 0xFF00);
    if kind == Kind::Free && span.contains(next_page) {
        machine::Span { first: next_page, ..span }
    } else {
        span
    }
}

fn size(bytes: usize) -> String {
    match bytes {
        ..1000 => format!("{bytes}B"),
        1000..10_188 => format!("{:.1}K", bytes as f64 / 1024.0),
        _ => format!("{:.0}K", bytes as f64 / 1024.0),
    }
}
