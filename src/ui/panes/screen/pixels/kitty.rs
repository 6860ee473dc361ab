//! kitty's protocol. An image is sent with an id, and shows in the cells that hold a placeholder
//! character with that id as its colour. It can therefore be erased and covered like text.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Color;

use super::cell::ONE_CELL;

const PLACEHOLDER: char = '\u{10EEEE}';
/// The diacritics that encode the numbers 0 to 5 on a placeholder. No tile has more rows.
const DIACRITICS: [char; 6] = ['\u{305}', '\u{30D}', '\u{30E}', '\u{310}', '\u{312}', '\u{33D}'];
/// This many bytes make 4,096 characters of base64, the most that one sequence may carry.
const CHUNK_BYTES: usize = 3072;

/// Returns the sequences that transmit `png`, to be shown over `cells`.
pub(super) fn encode(png: &[u8], cells: Size, id: u32) -> String {
    let mut data = String::new();
    let mut keys = format!("a=T,U=1,f=100,i={id},c={},r={},", cells.width, cells.height);
    let mut chunks = png.chunks(CHUNK_BYTES).peekable();
    while let Some(chunk) = chunks.next() {
        let has_more = u8::from(chunks.peek().is_some());
        // With `q=2` the terminal does not answer.
        data += &format!("\x1B_G{keys}q=2,m={has_more};{}\x1B\\", STANDARD.encode(chunk));
        keys.clear();
    }
    data
}

/// Fills `cells` with placeholders. The first cell also carries `data`.
pub(super) fn place(data: &str, id: u32, cells: Rect, buffer: &mut Buffer) {
    let [_, red, green, blue] = id.to_be_bytes();
    let zero = DIACRITICS[0];
    for (row, diacritic) in cells.rows().zip(DIACRITICS) {
        for position in row.positions() {
            let Some(cell) = buffer.cell_mut(position) else { continue };
            // Only a row's first cell needs diacritics, for the row, the column and the top byte
            // of the id. The terminal infers those of the other cells.
            if position == cells.as_position() {
                cell.set_symbol(&format!("{data}{PLACEHOLDER}{diacritic}{zero}{zero}"));
            } else if position.x == cells.x {
                cell.set_symbol(&format!("{PLACEHOLDER}{diacritic}{zero}{zero}"));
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
