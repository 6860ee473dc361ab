//! The memory map sidebar.

mod chart;
mod marks;

use std::cmp::Reverse;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::pane::Pane;
use crate::machine::{self, Address};
use crate::session::map::{Kind, Map, Region};
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::view::View;
use crate::ui::widgets::areas::{padded, take_bottom};
use crate::ui::widgets::{Canvas, ListCursor, spread, wrap};

/// From this width on, there is a space between a region's address and its mark.
const ROOMY: u16 = 19;
/// From this width on, a region shows its last address too.
const WIDE: u16 = 28;
const MAX_WARNINGS: usize = 2;

#[derive(Default)]
pub(in crate::ui) struct MapPane {
    regions: Vec<Region>,
    warnings: Vec<Line<'static>>,
    cursor: ListCursor,
    chart_area: Rect,
    warnings_area: Rect,
}

impl MapPane {
    /// Drops the least important regions, so that the user's own stay in view.
    fn shorten_to(&mut self, rows: usize) {
        use Kind::{Cassette, EmptySocket, Forwards, Free, Locals, Monitor, Pia};
        for minor in [EmptySocket, Cassette, Pia, Forwards, Locals, Monitor, Free] {
            if self.regions.len() > rows {
                self.regions.retain(|region| region.kind != minor);
            }
        }
    }

    fn open_selected(&self) -> Reply {
        match self.regions.get(self.cursor.selected()) {
            Some(region) => Reply::Do(Intent::ShowMemory(region.span.first)),
            None => Reply::Done,
        }
    }
}

impl Pane for MapPane {
    fn arrange(&mut self, area: Rect, view: &View) {
        let map = Map::of(view.session);
        let mut rest = padded(area);
        self.regions = map.regions;
        self.warnings.clear();
        for text in map.warnings.iter().take(MAX_WARNINGS) {
            self.warnings.extend(wrap(&format!("! {text}"), rest.width, view.styles.warning));
        }
        let warning_rows = if self.warnings.is_empty() { 0 } else { self.warnings.len() + 1 };
        self.warnings_area = take_bottom(&mut rest, warning_rows as u16);
        let mut labels = map.labels;
        if !view.has_focus(PaneId::Map) {
            let rows = usize::from(rest.height);
            self.shorten_to(rows - labels.len().min(rows / 2));
            labels.truncate(rows.saturating_sub(self.regions.len()));
        }
        self.regions.extend(labels);
        self.regions.sort_by_key(|region| (Reverse(region.span.first), region.kind != Kind::Label));
        let spare_rows = rest.height.saturating_sub(self.regions.len() as u16);
        let chart_rows = chart::height(rest.width, spare_rows);
        self.chart_area = take_bottom(&mut rest, chart_rows);
        self.cursor.fit(self.regions.len(), rest);
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let focused = view.has_focus(PaneId::Map);
        canvas.frame(area, "MEMORY", focused);
        let legend = [Hint::new("►", "PC"), Hint::new("w", "write"), Hint::new("r", "read")];
        canvas.legend(area, &legend);
        let width = self.cursor.area().width;
        canvas.list(&self.cursor, focused, |index| row(&self.regions[index], width, view));
        chart::draw(canvas, self.chart_area, &self.regions, view);
        canvas.section(self.warnings_area, "", self.warnings.clone());
    }

    fn guide(&self, _view: &View) -> Guide {
        let hints = vec![Hint::new("Enter", "hex view"), Hint::new("Esc", "leave")];
        Guide::new("NOTES", "What is where in memory, and how full.", hints)
    }

    fn key(&mut self, key: KeyEvent, _view: &View) -> Reply {
        match unmodified(key) {
            Some(KeyCode::Enter) => self.open_selected(),
            Some(key) => Reply::done_if(self.cursor.navigate(key)),
            None => Reply::Ignored,
        }
    }

    fn mouse(&mut self, event: MouseEvent, _view: &View) -> Reply {
        if self.cursor.click(event) { self.open_selected() } else { Reply::Ignored }
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.cursor.move_by(rows);
    }
}

fn row(region: &Region, width: u16, view: &View) -> Line<'static> {
    let Region { kind, span, fill, .. } = *region;
    let styles = &view.styles;
    let place = match width {
        WIDE.. if kind == Kind::Label => format!("{}      ", span.first),
        WIDE.. => format!("{span} "),
        ROOMY.. => format!("{} ", span.first),
        _ => span.first.to_string(),
    };
    let mark =
        marks::activity(span, own_pages(region), view).unwrap_or(marks::swatch(kind, styles));
    let name_style = match kind {
        _ if span.contains(view.session.machine().pc()) => styles.accent,
        Kind::Free | Kind::EmptySocket => styles.dim,
        _ => styles.text,
    };
    let amount = match (fill, kind) {
        (Some((used, max)), _) if width >= WIDE => format!("{used}/{max}"),
        (Some((used, max)), _) => format!("{}%", (100 * used).div_ceil(max)),
        (None, Kind::Code | Kind::Source | Kind::Program | Kind::Variables | Kind::Free) => {
            size(span.size())
        }
        _ => String::new(),
    };
    let name = region.segment.as_deref().map_or(kind.to_string(), str::to_owned);
    let left =
        vec![Span::styled(place, styles.dim), mark, Span::styled(format!(" {name}"), name_style)];
    // A truncated number would be misleading.
    let fits = left.iter().map(Span::width).sum::<usize>() + amount.len() < width.into();
    spread(left, Span::styled(if fits { amount } else { String::new() }, styles.dim), width)
}

/// Returns the part of a region whose activity is shown. Activity is tracked by page, and the page
/// in which free memory starts belongs to the region below.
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
