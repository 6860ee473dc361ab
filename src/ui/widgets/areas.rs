//! Helpers for dividing rectangles.

use ratatui::layout::{Margin, Rect};

/// Returns the area inside the border of a box.
pub(in crate::ui) fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(1, 1))
}

/// Like [`inside`], with a column of padding on either side if the box is wide enough.
pub(in crate::ui) fn padded(area: Rect) -> Rect {
    area.inner(Margin::new(if area.width >= 25 { 2 } else { 1 }, 1))
}

/// Returns a box of at most this size in the middle of `area`.
pub(in crate::ui) fn centred(area: Rect, width: u16, height: u16) -> Rect {
    let (width, height) = (width.min(area.width), height.min(area.height));
    Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
}

/// Cuts up to `rows` off the top of `area`, and returns them.
pub(in crate::ui) fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(area.height), ..*area };
    area.y += taken.height;
    area.height -= taken.height;
    taken
}

pub(in crate::ui) fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub(in crate::ui) fn take_left(area: &mut Rect, columns: u16) -> Rect {
    let taken = Rect { width: columns.min(area.width), ..*area };
    area.x += taken.width;
    area.width -= taken.width;
    taken
}

pub(in crate::ui) fn take_right(area: &mut Rect, columns: u16) -> Rect {
    let width = columns.min(area.width);
    area.width -= width;
    Rect { x: area.right(), width, ..*area }
}
