//! Renders the picture's dots as blocks of pixels, centred in its area, with scan lines and glow.

use std::ops::Range;

use ratatui::layout::{Rect, Size};

use crate::config::theme::{Rgb, Theme};
use crate::formats::png::{self, Pixels};
use crate::machine::picture::{HEIGHT, Picture, WIDTH};
use crate::ui::terminal::CellSize;

const DARK: u8 = 0;
const GLOWING: u8 = 1;
const LIT: u8 = 2;
/// This is added to a shade at the lower edge of a scan line.
const SCAN_LINE_EDGE: u8 = 3;
pub(super) const SHADES: usize = 6;

/// The pixels of a rectangle of cells, row by row, as indices into the palette.
#[derive(PartialEq)]
pub(super) struct Bitmap {
    pub width: usize,
    pub shades: Vec<u8>,
    pub palette: [Rgb; SHADES],
}

impl Bitmap {
    pub fn height(&self) -> usize {
        self.shades.len() / self.width
    }

    pub fn to_png(&self) -> Option<Vec<u8>> {
        let palette = &self.palette.map(|colour| colour.0);
        png::encode(self.width, Pixels::Indexed { indices: &self.shades, palette }).ok()
    }
}

pub(super) struct Painter<'a> {
    picture: &'a Picture,
    cell: CellSize,
    scale: usize,
    /// The margins to the left of the picture and above it, in pixels.
    margin: (usize, usize),
    palette: [Rgb; SHADES],
}

impl<'a> Painter<'a> {
    pub fn new(
        picture: &'a Picture,
        theme: &Theme,
        area: Size,
        cell: CellSize,
        scale: usize,
    ) -> Self {
        let body =
            [theme.screen, theme.screen.towards(theme.phosphor, theme.glow.0), theme.phosphor];
        let edge = body.map(|colour| {
            colour.towards(theme.screen, if scale > 1 { theme.scanlines.0 } else { 0.0 })
        });
        let palette = std::array::from_fn(|shade| [body, edge].as_flattened()[shade]);
        let (xs, ys) = pixels_of(area.into(), cell);
        let margin = ((xs.end - WIDTH * scale) / 2, (ys.end - HEIGHT * scale) / 2);
        Self { picture, cell, scale, margin, palette }
    }

    /// Returns the characters that determine the pixels of `cells`.
    pub fn characters_in(&self, cells: Rect) -> Vec<u8> {
        let dots = |pixels: Range<usize>, margin| {
            let [first, end] = [pixels.start, pixels.end].map(|it| it.saturating_sub(margin));
            first / self.scale..end.div_ceil(self.scale)
        };
        let (xs, ys) = pixels_of(cells, self.cell);
        self.picture.characters_under(dots(xs, self.margin.0), dots(ys, self.margin.1))
    }

    pub fn paint(&self, cells: Rect) -> Bitmap {
        let (xs, ys) = pixels_of(cells, self.cell);
        let (mut shades, mut row) = (Vec::with_capacity(xs.len() * ys.len()), Vec::new());
        for y in ys {
            let line = y.checked_sub(self.margin.1);
            if row.is_empty() || line.is_some_and(|line| line.is_multiple_of(self.scale)) {
                row = self.row(line.map(|line| line / self.scale), xs.end);
            }
            let is_edge = line.is_some_and(|line| (line + 1).is_multiple_of(self.scale));
            let edge = if is_edge { SCAN_LINE_EDGE } else { 0 };
            shades.extend(row[xs.clone()].iter().map(|shade| shade + edge));
        }
        Bitmap { width: xs.len(), shades, palette: self.palette }
    }

    /// Returns the first `width` pixels of dot row `y`, or of the top margin if that is `None`.
    fn row(&self, y: Option<usize>, width: usize) -> Vec<u8> {
        let lit: [bool; WIDTH] =
            std::array::from_fn(|x| y.is_some_and(|y| self.picture.is_lit(x, y)));
        let mut row = vec![DARK; width];
        for (x, dot) in
            row[self.margin.0.min(width)..].chunks_mut(self.scale).take(WIDTH).enumerate()
        {
            // A lit dot makes its left and right neighbours glow, as on a CRT.
            if lit[x.saturating_sub(1)..WIDTH.min(x + 2)].contains(&true) {
                dot.fill(if lit[x] { LIT } else { GLOWING });
            }
        }
        row
    }
}

/// Returns the columns and the rows of pixels that `cells` cover.
fn pixels_of(cells: Rect, cell: CellSize) -> (Range<usize>, Range<usize>) {
    let scaled = |first: u16, end: u16, side: u16| {
        usize::from(first) * usize::from(side)..usize::from(end) * usize::from(side)
    };
    (
        scaled(cells.left(), cells.right(), cell.width),
        scaled(cells.top(), cells.bottom(), cell.height),
    )
}
