//! kitty's protocol. An image is sent under a number, and shows in the cells that hold a
//! placeholder with that number as its colour. So it is erased and covered as text is.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Color;

use super::cell::ONE_CELL;

const PLACEHOLDER: char = '\u{10EEEE}';
/// The accents by which a placeholder counts from zero. No tile has more rows than these.
const NUMERALS: [char; 6] = ['\u{305}', '\u{30D}', '\u{30E}', '\u{310}', '\u{312}', '\u{33D}'];
/// What makes 4,096 characters of base64, which is the most that one sequence may carry.
const CHUNK_BYTES: usize = 3072;

/// Returns the sequences that give the terminal `png`, to be shown over `cells`.
pub(super) fn encode(png: &[u8], cells: Size, number: u32) -> String {
    let mut data = String::new();
    let mut keys = format!("a=T,U=1,f=100,i={number},c={},r={},", cells.width, cells.height);
    let mut chunks = png.chunks(CHUNK_BYTES).peekable();
    while let Some(chunk) = chunks.next() {
        let has_more = u8::from(chunks.peek().is_some());
        // With `q=2` the terminal does not answer.
        data += &format!("\x1B_G{keys}q=2,m={has_more};{}\x1B\\", STANDARD.encode(chunk));
        keys.clear();
    }
    data
}

/// Fills `cells` with placeholders. The first carries `data` with it.
pub(super) fn place(data: &str, number: u32, cells: Rect, buffer: &mut Buffer) {
    let [_, red, green, blue] = number.to_be_bytes();
    let zero = NUMERALS[0];
    for (row, numeral) in cells.rows().zip(NUMERALS) {
        for position in row.positions() {
            let Some(cell) = buffer.cell_mut(position) else { continue };
            // The terminal counts on from the start of a row. The accents there are the row,
            // the column and the top byte of the number.
            if position == cells.as_position() {
                cell.set_symbol(&format!("{data}{PLACEHOLDER}{numeral}{zero}{zero}"));
            } else if position.x == cells.x {
                cell.set_symbol(&format!("{PLACEHOLDER}{numeral}{zero}{zero}"));
            } else {
                cell.set_char(PLACEHOLDER);
            }
            cell.set_fg(Color::Rgb(red, green, blue)).set_diff_option(ONE_CELL);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_image_goes_in_chunks_of_which_only_the_first_has_the_keys() {
        let data = encode(&[0; CHUNK_BYTES + 3], Size::new(7, 2), 99);
        let zeros = "A".repeat(4096);
        assert_eq!(
            data,
            format!(
                "\x1B_Ga=T,U=1,f=100,i=99,c=7,r=2,q=2,m=1;{zeros}\x1B\\\x1B_Gq=2,m=0;AAAA\x1B\\"
            )
        );
    }

    #[test]
    fn each_row_of_placeholders_starts_with_its_number() {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 3, 2));
        place("DATA", 0x01_0203, Rect::new(1, 0, 2, 2), &mut buffer);
        let symbols: Vec<_> = buffer.content.iter().map(|cell| cell.symbol()).collect();
        assert_eq!(
            symbols.join("|").replace(PLACEHOLDER, "#"),
            " |DATA#\u{305}\u{305}\u{305}|#| |#\u{30D}\u{305}\u{305}|#"
        );
        assert_eq!(buffer[(2, 1)].fg, Color::Rgb(1, 2, 3));
    }
}
