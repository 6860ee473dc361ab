//! The picture as real pixels. It is sent in tiles, so that a key or a blink costs only one.

use std::ops::Range;

use image::{DynamicImage, RgbImage};
use ratatui::buffer::Buffer;
use ratatui::layout::{Offset, Rect, Size};
use ratatui::widgets::Widget;
use ratatui_image::Image;
use ratatui_image::protocol::Protocol;
use ratatui_image::protocol::iterm2::Iterm2;
use ratatui_image::protocol::kitty::Kitty;
use ratatui_image::protocol::sixel::Sixel;

use crate::config::theme::{Rgb, Theme};
use crate::machine::picture::{HEIGHT, Picture, WIDTH};
use crate::ui::terminal::{CellSize, Graphics};

/// Sixel draws six rows at a time, and a tile must not spill into the next.
const SIXEL_ROWS: u16 = 6;
/// In pixels. xterm shows nothing at all of a wider image.
const WIDEST_SIXEL: u16 = 1000;
/// kitty keeps images by number, and these are ours.
const FIRST_IMAGE_ID: u32 = 0x6B_3100;

/// The protocol, the size of a cell, and the pixels in a dot's side.
type Geometry = (Graphics, CellSize, u16);

#[derive(Default)]
pub(super) struct Pixels {
    made_for: Option<(Size, Geometry, Theme)>,
    tiles: Vec<Tile>,
}

struct Tile {
    /// Counted from the corner of the picture's area.
    cells: Rect,
    /// The last two images, each with the characters it shows: the cursor blinks between them.
    images: [Option<(Vec<u8>, Protocol)>; 2],
    shown: usize,
}

impl Pixels {
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        picture: &Picture,
        geometry: Geometry,
        theme: &Theme,
    ) {
        let (protocol, cell, scale) = geometry;
        let wanted = Some((area.as_size(), geometry, theme.clone()));
        if self.made_for != wanted {
            let tile = |cells| Tile { cells, images: [None, None], shown: 0 };
            *self = Self {
                made_for: wanted,
                tiles: tiling(area.as_size(), protocol, cell).map(tile).collect(),
            };
        }
        let painter = Painter::new(picture, theme, area.as_size(), cell, scale.into());
        for (number, tile) in (0..).zip(&mut self.tiles) {
            let characters = painter.characters_in(tile.cells);
            let shows_them =
                |image: &Option<(Vec<u8>, _)>| image.as_ref().is_some_and(|it| it.0 == characters);
            tile.shown = tile.images.iter().position(shows_them).unwrap_or_else(|| {
                let slot = 1 - tile.shown;
                let id = FIRST_IMAGE_ID + 2 * number + slot as u32;
                let image = encode(protocol, painter.paint(tile.cells), tile.cells.as_size(), id);
                tile.images[slot] = image.map(|image| (characters, image));
                slot
            });
            if let Some((_, image)) = &tile.images[tile.shown] {
                Image::new(image)
                    .render(tile.cells.offset(Offset::from(area.as_position())), buffer);
            }
        }
    }
}

fn tiling(area: Size, protocol: Graphics, cell: CellSize) -> impl Iterator<Item = Rect> {
    let width = if protocol == Graphics::Sixel { WIDEST_SIXEL / cell.width } else { area.width };
    let height = (1..SIXEL_ROWS)
        .find(|rows| (rows * cell.height).is_multiple_of(SIXEL_ROWS))
        .unwrap_or(SIXEL_ROWS);
    (0..area.height).step_by(height.into()).flat_map(move |y| {
        let tile = move |x| Rect::new(x, y, width, height).intersection(area.into());
        (0..area.width).step_by(width.into()).map(tile)
    })
}

/// The image is exactly the size of its cells, so nothing is ever resampled.
fn encode(protocol: Graphics, image: RgbImage, cells: Size, id: u32) -> Option<Protocol> {
    let image = DynamicImage::from(image);
    match protocol {
        Graphics::Sixel => Sixel::new(image, cells, false).map(Protocol::Sixel),
        Graphics::Iterm2 => Iterm2::new(image, cells, false).map(Protocol::ITerm2),
        Graphics::Kitty => Kitty::new(image, cells, id, false, true, false).map(Protocol::Kitty),
    }
    .ok()
}

/// Puts the picture in the middle of its cells.
struct Painter<'a> {
    picture: &'a Picture,
    cell: CellSize,
    scale: usize,
    /// To the left of the picture and above it, in pixels.
    margin: (usize, usize),
    /// Dark, glowing and lit; in the body of a scan line, and at its lower edge.
    colours: [[Rgb; 3]; 2],
}

impl<'a> Painter<'a> {
    fn new(picture: &'a Picture, theme: &Theme, area: Size, cell: CellSize, scale: usize) -> Self {
        let body =
            [theme.screen, theme.screen.towards(theme.phosphor, theme.glow.0), theme.phosphor];
        let edge = body.map(|colour| {
            colour.towards(theme.screen, if scale > 1 { theme.scanlines.0 } else { 0.0 })
        });
        let (xs, ys) = pixels_of(area.into(), cell);
        let margin = ((xs.end - WIDTH * scale) / 2, (ys.end - HEIGHT * scale) / 2);
        Self { picture, cell, scale, margin, colours: [body, edge] }
    }

    fn characters_in(&self, cells: Rect) -> Vec<u8> {
        let dots = |pixels: Range<usize>, margin| {
            let [first, end] = [pixels.start, pixels.end].map(|it| it.saturating_sub(margin));
            first / self.scale..end.div_ceil(self.scale)
        };
        let (xs, ys) = pixels_of(cells, self.cell);
        self.picture.characters_under(dots(xs, self.margin.0), dots(ys, self.margin.1))
    }

    fn paint(&self, cells: Rect) -> RgbImage {
        let (xs, ys) = pixels_of(cells, self.cell);
        let dark = image::Rgb(self.colours[0][0].0);
        let mut image = RgbImage::from_pixel(xs.len() as u32, ys.len() as u32, dark);
        let dots: Vec<Option<usize>> =
            xs.map(|x| Some(x.checked_sub(self.margin.0)? / self.scale)).collect();
        for (y, pixels) in ys.zip(image.as_chunks_mut::<3>().0.chunks_mut(dots.len())) {
            let Some(line) = y.checked_sub(self.margin.1) else { continue };
            let colours = self.colours[usize::from((line + 1) % self.scale == 0)];
            let shades = self.shades(line / self.scale);
            for (pixel, dot) in pixels.iter_mut().zip(&dots) {
                *pixel = colours[dot.and_then(|x| shades.get(x)).copied().unwrap_or(0)].0;
            }
        }
        image
    }

    /// For each dot of a row, its place in `colours`. The beam smears along its line.
    fn shades(&self, y: usize) -> [usize; WIDTH] {
        let is_lit = |x| self.picture.is_lit(x, y);
        std::array::from_fn(|x| {
            if is_lit(x) { 2 } else { usize::from(is_lit(x + 1) || is_lit(x.wrapping_sub(1))) }
        })
    }
}

/// The columns and the rows of pixels that `cells` cover.
fn pixels_of(cells: Rect, cell: CellSize) -> (Range<usize>, Range<usize>) {
    let scaled = |first: u16, end: u16, side: u16| {
        usize::from(first) * usize::from(side)..usize::from(end) * usize::from(side)
    };
    (
        scaled(cells.left(), cells.right(), cell.width),
        scaled(cells.top(), cells.bottom(), cell.height),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const AREA: Size = Size::new(125, 41);
    const CELL: CellSize = CellSize { width: 9, height: 19 };
    const SCALE: usize = 4;

    fn painter(picture: &Picture) -> Painter<'_> {
        Painter::new(picture, &"high-contrast".parse().unwrap(), AREA, CELL, SCALE)
    }

    fn filled_with(row: &[u8; 40]) -> Picture {
        Picture::of_rows(std::iter::repeat(&row[..]))
    }

    #[test]
    fn tiles_that_xterm_can_show_make_every_dot_a_whole_block_of_pixels() {
        let picture = filled_with(b"THE QUICK BROWN FOX @ 0123456789 [\\]^_#%");
        let mut painted = 0;
        for cells in tiling(AREA, Graphics::Sixel, CELL) {
            let tile = painter(&picture).paint(cells);
            assert!(tile.width() <= 1000, "{cells}");
            painted += tile.pixels().len();
            for (x, y, pixel) in tile.enumerate_pixels() {
                let x = usize::from(cells.x * 9) + x as usize;
                let y = usize::from(cells.y * 19) + y as usize;
                let dot = x.checked_sub(2).zip(y.checked_sub(5));
                let lit = dot.is_some_and(|(x, y)| picture.is_lit(x / SCALE, y / SCALE));
                assert_eq!(pixel.0, if lit { [255; 3] } else { [0; 3] }, "at {x}, {y}");
            }
        }
        assert_eq!(painted, 125 * 9 * 41 * 19);
    }

    #[test]
    fn a_tile_that_looks_different_has_different_characters() {
        let blank = filled_with(&[b' '; 40]);
        for column in 32..40 {
            let marked = filled_with(&std::array::from_fn(|at| b" H"[usize::from(at == column)]));
            let (before, after) = (painter(&blank), painter(&marked));
            let (kept, sent): (Vec<_>, Vec<_>) = tiling(AREA, Graphics::Sixel, CELL)
                .partition(|&it| before.characters_in(it) == after.characters_in(it));
            assert!(!sent.is_empty());
            assert!(kept.iter().all(|&it| before.paint(it) == after.paint(it)), "{column}");
        }
    }
}
