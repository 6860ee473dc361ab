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
            // ratatui assumes that the cursor is now in the next cell, and may write there without
            // moving it. An image leaves the cursor wherever the terminal likes.
            let to_next_cell = format!("\x1B[{};{}H", position.y + 1, position.x + 2);
            cell.set_symbol(&[data, &to_next_cell].concat()).set_diff_option(ONE_CELL);
        } else {
            cell.set_diff_option(CellDiffOption::Skip);
        }
    }
}

#[cfg(test)]
mod tests {
    use ratatui::backend::{Backend, CrosstermBackend};
    use ratatui::style::Style;

    use super::*;

    #[test]
    fn text_after_a_tile_of_one_cell_stays_in_its_place() {
        let blank = Buffer::empty(Rect::new(0, 0, 8, 4));
        let mut buffer = blank.clone();
        // The stand-in for an image moves the cursor down, as a sixel image does.
        place("\x1B[2B", Rect::new(2, 1, 1, 2), &mut buffer);
        buffer.set_string(3, 1, "TEXT", Style::new());
        let mut sent = Vec::new();
        CrosstermBackend::new(&mut sent).draw(blank.diff(&buffer).into_iter()).unwrap();

        let mut terminal = vt100::Parser::default();
        terminal.process(&sent);
        assert_eq!(terminal.screen().contents(), "\n   TEXT");
    }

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
