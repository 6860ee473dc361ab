//! Images that the terminal draws at its cursor: sixel and iTerm2's protocol.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::buffer::{Buffer, CellDiffOption};
use ratatui::layout::{Rect, Size};

use super::cell::ONE_CELL;

/// Returns the sequences that erase `cells` from the cursor on, and leave the cursor there.
pub(super) fn erase(cells: Size) -> String {
    let rows = vec![format!("\x1B[{}X", cells.width); cells.height.into()];
    rows.join("\x1B[B") + &"\x1B[A".repeat(rows.len() - 1)
}

/// Returns iTerm2's sequence for `png`, whose width and height are `pixels`.
pub(super) fn iterm2(png: &[u8], pixels: (usize, usize)) -> String {
    let (width, height) = pixels;
    let keys = format!("inline=1;size={};width={width}px;height={height}px", png.len());
    format!("\x1B]1337;File={keys};doNotMoveCursor=1:{}\x07", STANDARD.encode(png))
}

/// Puts `data` in the first of `cells`, and keeps ratatui from writing over the others.
pub(super) fn place(data: &str, cells: Rect, buffer: &mut Buffer) {
    for position in cells.positions() {
        let Some(cell) = buffer.cell_mut(position) else { continue };
        if position == cells.as_position() {
            cell.set_symbol(data).set_diff_option(ONE_CELL);
        } else {
            cell.set_diff_option(CellDiffOption::Skip);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn erasing_ends_where_it_began() {
        assert_eq!(erase(Size::new(5, 1)), "\x1B[5X");
        assert_eq!(erase(Size::new(1, 2)), "\x1B[1X\x1B[B\x1B[1X\x1B[A");
    }

    #[test]
    fn iterm2_is_told_the_size_in_pixels_so_that_it_scales_nothing() {
        assert_eq!(
            iterm2(b"PNG", (16, 8)),
            "\x1B]1337;File=inline=1;size=3;width=16px;height=8px;doNotMoveCursor=1:UE5H\x07"
        );
    }
}
