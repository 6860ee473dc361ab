//! The video picture: the screen's characters through the 2513 character generator.

use std::ops::Range;
use std::sync::LazyLock;

use super::display::{COLUMNS, Display, ROWS};

const CELL_WIDTH: usize = 7;
const CELL_HEIGHT: usize = 8;
const GLYPH_WIDTH: usize = 5;
const FIRST_GLYPH: u8 = b' ';
pub(crate) const CURSOR: u8 = b'@';
pub(crate) const WIDTH: usize = COLUMNS * CELL_WIDTH;
pub(crate) const HEIGHT: usize = ROWS * CELL_HEIGHT;

/// One byte for each row, with the leftmost dot in bit 4.
type Glyph = [u8; CELL_HEIGHT];

static GLYPHS: LazyLock<Vec<Glyph>> = LazyLock::new(|| {
    let row_of_dots =
        |dots: &str| dots.bytes().fold(0, |row, dot| row << 1 | u8::from(dot == b'#'));
    let lines: Vec<Vec<u8>> = include_str!("../../roms/glyphs.txt")
        .lines()
        .filter_map(|line| line.strip_prefix('|'))
        .map(|line| line.split_terminator('|').map(row_of_dots).collect())
        .collect();
    let glyphs_of = |band: &[Vec<u8>]| -> Vec<Glyph> {
        (0..band[0].len()).map(|glyph| std::array::from_fn(|row| band[row][glyph])).collect()
    };
    lines.chunks(CELL_HEIGHT).flat_map(glyphs_of).collect()
});

/// One frame, 280 x 192 dots.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Picture {
    characters: Vec<u8>,
}

impl Picture {
    pub fn of(display: &Display, cursor_shown: bool) -> Self {
        let mut picture = Self::of_rows(display.rows());
        if cursor_shown {
            let (column, row) = display.cursor();
            picture.characters[row * COLUMNS + column] = CURSOR;
        }
        picture
    }

    /// Returns the picture of the first 24 of `rows`, which are as [`Display::rows`] gives them.
    pub fn of_rows<'a>(rows: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut characters: Vec<u8> = rows.take(ROWS).flatten().copied().collect();
        characters.resize(COLUMNS * ROWS, b' ');
        Self { characters }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.characters.chunks(COLUMNS)
    }

    /// Returns the characters whose cells overlap the rectangle of dots `xs` by `ys`.
    pub fn characters_under(&self, xs: Range<usize>, ys: Range<usize>) -> Vec<u8> {
        let cells = |dots: Range<usize>, side: usize, count: usize| {
            (dots.start / side).min(count)..dots.end.div_ceil(side).min(count)
        };
        let (columns, rows) = (cells(xs, CELL_WIDTH, COLUMNS), cells(ys, CELL_HEIGHT, ROWS));
        rows.flat_map(|row| &self.characters[row * COLUMNS..][columns.clone()]).copied().collect()
    }

    /// Returns the character whose cell has this dot.
    pub fn character_at(&self, x: usize, y: usize) -> u8 {
        self.characters[y / CELL_HEIGHT * COLUMNS + x / CELL_WIDTH]
    }

    /// Returns the columns and the rows of dots around all the characters that differ in `other`.
    pub fn difference(&self, other: &Self) -> Option<(Range<usize>, Range<usize>)> {
        let cells =
            (0..self.characters.len()).filter(|&at| self.characters[at] != other.characters[at]);
        let (columns, rows): (Vec<_>, Vec<_>) =
            cells.map(|at| (at % COLUMNS, at / COLUMNS)).unzip();
        let dots = |cells: Vec<usize>, side: usize| {
            Some(cells.iter().min()? * side..(cells.iter().max()? + 1) * side)
        };
        dots(columns, CELL_WIDTH).zip(dots(rows, CELL_HEIGHT))
    }

    /// Whether a dot is lit. Dots outside the picture are not.
    pub fn is_lit(&self, x: usize, y: usize) -> bool {
        let column = x % CELL_WIDTH;
        if x >= WIDTH || y >= HEIGHT || !(1..=GLYPH_WIDTH).contains(&column) {
            return false;
        }
        let glyph = GLYPHS[usize::from(self.character_at(x, y) - FIRST_GLYPH)];
        glyph[y % CELL_HEIGHT] >> (GLYPH_WIDTH - column) & 1 != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_glyphs_are_those_of_the_chip() {
        let (punctuation, letters) = GLYPHS.split_at(32);
        let in_rom_order = [letters, punctuation].concat().concat();
        assert_eq!(crc32fast::hash(&in_rom_order), 0xA7E5_67FC);
    }

    #[test]
    fn a_glyph_fills_columns_1_to_5_of_its_cell() {
        let picture = Picture::of_rows([&b" F"[..]].into_iter());
        let row = |y| (7..14).map(|x| if picture.is_lit(x, y) { '#' } else { '.' }).collect();
        let rows: Vec<String> = (0..5).map(row).collect();
        assert_eq!(rows, [".......", ".#####.", ".#.....", ".#.....", ".####.."]);
    }
}
