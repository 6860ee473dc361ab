//! A chart of all 64 KB to scale. The list of regions above it is its legend.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::marks;
use crate::machine::memory::SIZE;
use crate::machine::{self, Address};
use crate::session::map::{Kind, Region};
use crate::ui::intent::Intent;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::take_top;

const COLUMNS: u16 = 16;
/// The rows that the chart can have, and what a cell then stands for.
const SCALES: [(u16, &str); 4] = [
    (32, "1 mark = 128 bytes"),
    (16, "1 mark = 256 bytes"),
    (8, "1 mark = 512 bytes"),
    (4, "1 mark = 1 KB"),
];
/// An address and a space.
const MARGIN: u16 = 5;

/// Returns the height of the most detailed chart that fits, with its caption. A sidebar that is too
/// narrow for the addresses gets no chart.
pub(super) fn height(width: u16, spare_rows: u16) -> u16 {
    let finest = SCALES.into_iter().find(|&(rows, _)| rows < spare_rows);
    match finest {
        Some((rows, _)) if width >= MARGIN + COLUMNS => rows + 1,
        _ => 0,
    }
}

/// Draws the chart into `area`, which is as high as [`height`] has said.
pub(super) fn draw(canvas: &mut Canvas, mut area: Rect, regions: &[Region], view: &View) {
    let Some((rows, caption)) = SCALES.into_iter().find(|&(rows, _)| rows + 1 == area.height)
    else {
        return;
    };
    canvas.section(take_top(&mut area, 1), caption, Vec::new());
    let cell_size = SIZE / usize::from(COLUMNS * rows);
    let mut was_empty = false;
    for (number, row) in (0..rows).rev().zip(area.rows()) {
        let first_of =
            |column: u16| Address((usize::from(number * COLUMNS + column) * cell_size) as u16);
        let mut line = Line::from(Span::styled(format!("{} ", first_of(0)), view.styles.dim));
        for column in 0..COLUMNS {
            let first = first_of(column);
            let span = machine::Span { first, last: first + (cell_size - 1) as u16 };
            line.push_span(cell(span, regions, view));
            let place = Rect { x: row.x + MARGIN + column, width: 1, ..row };
            canvas.button(place, Intent::ShowMemory(first));
        }
        let is_empty = line.spans[1..].iter().all(|mark| mark.content == " ");
        if is_empty && !was_empty {
            line.spans.truncate(1);
            line.push_span(Span::styled("no memory", view.styles.border));
        }
        was_empty = is_empty;
        canvas.lines(row, [line]);
    }
}

/// Returns the mark for `span`. Of the regions in it, the user's own show first, and free memory last.
fn cell(span: machine::Span, regions: &[Region], view: &View) -> Span<'static> {
    if let Some(mark) = marks::activity(span, span, view) {
        return mark;
    }
    let kinds =
        regions.iter().filter(|region| region.span.overlaps(span)).map(|region| region.kind);
    let rank = |kind: &Kind| match kind {
        Kind::Code => 0,
        Kind::Source => 1,
        Kind::Free => 3,
        Kind::Label => 4,
        _ => 2,
    };
    match kinds.min_by_key(rank) {
        Some(kind) => marks::swatch(kind, &view.styles),
        None => Span::raw(" "),
    }
}
