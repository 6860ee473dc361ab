//! All 64 KB to scale, under the list of regions that is its legend.

use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::{access_mark, pc_mark, swatch};
use crate::machine::memory::SIZE;
use crate::machine::{self, Address};
use crate::session::Session;
use crate::session::map::{Kind, Region};
use crate::ui::mouse::Target;
use crate::ui::style::Styles;
use crate::ui::widgets::Canvas;

/// Columns and rows, finest first. A cell is a page at best, and a kilobyte at worst.
const GRIDS: [(u16, u16); 5] = [(32, 8), (16, 16), (32, 4), (16, 8), (16, 4)];
const ADDRESS_WIDTH: usize = 4;

/// Takes the bottom of `area` if that leaves a row for each region, and returns what is left.
pub(super) fn draw(canvas: &mut Canvas, area: Rect, regions: &[Region], session: &Session) -> Rect {
    let spare = area.height.saturating_sub(regions.len() as u16);
    let fits = |&(columns, rows): &(u16, u16)| columns < area.width && rows < spare;
    let Some((columns, rows)) = GRIDS.into_iter().find(fits) else { return area };
    let (cell_size, styles) = (SIZE / usize::from(columns * rows), canvas.styles);
    let margin = usize::from(area.width - columns).min(ADDRESS_WIDTH + 1);
    let digits = if margin < ADDRESS_WIDTH { 1 } else { ADDRESS_WIDTH };

    let mut lines = Vec::new();
    for row in (0..rows).rev() {
        let first_of =
            |column: u16| Address((usize::from(row * columns + column) * cell_size) as u16);
        let address = first_of(0).to_string();
        let mut line = Line::from(Span::styled(format!("{address:margin$.digits$}"), styles.dim));
        for column in 0..columns {
            let first = first_of(column);
            let span = machine::Span { first, last: first + (cell_size - 1) as u16 };
            line.push_span(cell(span, regions, session, &styles));
            let at = Position::new(area.x + margin as u16 + column, area.bottom() - 1 - row);
            canvas.clickable(at, 1, Target::Byte(first));
        }
        lines.push(line);
    }
    canvas.below(area, lines)
}

/// Of the regions that share a cell, the user's own show first, and free memory last.
fn cell(
    span: machine::Span,
    regions: &[Region],
    session: &Session,
    styles: &Styles,
) -> Span<'static> {
    if span.contains(session.machine().pc()) {
        return pc_mark(styles);
    }
    let kinds = regions.iter().filter(|it| it.span.overlaps(span)).map(|it| it.kind);
    let kind =
        kinds.min_by_key(|&kind| (kind != Kind::Code, kind != Kind::Source, kind == Kind::Free));
    access_mark(span, session, styles).or(kind.map(|it| swatch(it, styles))).unwrap_or(" ".into())
}
