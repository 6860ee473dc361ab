//! The picture as real pixels. It is sent in tiles, so that a key or a blink resends only one.

mod cell;
mod inline;
mod kitty;
mod painter;
mod sixel;

use ratatui::buffer::Buffer;
use ratatui::layout::{Offset, Rect, Size};

use crate::config::theme::Theme;
use crate::machine::picture::Picture;
use crate::ui::terminal::{CellSize, Graphics};
use crate::ui::widgets::areas::{take_bottom, take_left, take_right, take_top};
use painter::{Bitmap, Painter};

/// xterm does not show a sixel image that is wider than this many pixels.
const MAX_SIXEL_WIDTH: u16 = 1000;
/// The start of the range of kitty image ids that k1 uses.
const FIRST_IMAGE_ID: u32 = 0x6B_3100;

/// The protocol, the size of a cell, and the scale in pixels per dot.
type Geometry = (Graphics, CellSize, u16);

#[derive(Default)]
pub(super) struct Pixels {
    /// The tiles are discarded when any of this changes.
    cache_key: Option<(Rect, Geometry, Theme)>,
    tiles: Vec<Tile>,
}

struct Tile {
    /// The tile's cells, relative to the top left corner of the picture's area.
    cells: Rect,
    /// The last two images, since the cursor blinks between them.
    images: [Option<Image>; 2],
    shown: usize,
}

struct Image {
    /// The characters of the machine's screen that the image shows.
    characters: Vec<u8>,
    /// The escape sequences that draw the image.
    data: String,
}

impl Pixels {
    /// Brings the tiles of a picture at `area` up to date, leaving out the areas in `covers`.
    pub fn prepare(
        &mut self,
        area: Rect,
        covers: &[Rect],
        picture: &Picture,
        geometry: Geometry,
        theme: &Theme,
    ) {
        let (protocol, cell, scale) = geometry;
        let wanted = Some((area, geometry, theme.clone()));
        if self.cache_key != wanted {
            *self = Self { cache_key: wanted, tiles: Vec::new() };
        }
        let mut places: Vec<Rect> = tiling(area.as_size(), protocol, cell).collect();
        for cover in covers.iter().map(|cover| cover.intersection(area)) {
            if !cover.is_empty() {
                let cover = Rect { x: cover.x - area.x, y: cover.y - area.y, ..cover };
                places = places.into_iter().flat_map(|place| around(place, cover)).collect();
            }
        }
        self.tiles.retain(|tile| places.contains(&tile.cells));
        for cells in places {
            if self.tiles.iter().all(|tile| tile.cells != cells) {
                self.tiles.push(Tile { cells, images: [None, None], shown: 0 });
            }
        }
        let painter = Painter::new(picture, theme, area.as_size(), cell, scale.into());
        for tile in &mut self.tiles {
            tile.paint(&painter, protocol);
        }
    }

    pub fn draw(&self, buffer: &mut Buffer) {
        let Some((area, (protocol, ..), _)) = self.cache_key else { return };
        for tile in &self.tiles {
            let Some(image) = &tile.images[tile.shown] else { continue };
            let cells = tile.cells.offset(Offset::from(area.as_position()));
            match protocol {
                Graphics::Kitty => kitty::place(&image.data, tile.image_id(), cells, buffer),
                Graphics::Sixel | Graphics::Iterm2 => inline::place(&image.data, cells, buffer),
            }
        }
    }
}

impl Tile {
    fn paint(&mut self, painter: &Painter, protocol: Graphics) {
        let characters = painter.characters_in(self.cells);
        let shows_them =
            |image: &Option<Image>| image.as_ref().is_some_and(|it| it.characters == characters);
        if let Some(slot) = self.images.iter().position(shows_them) {
            self.shown = slot;
            return;
        }
        self.shown = 1 - self.shown;
        let data = self.encode(&painter.paint(self.cells), protocol);
        self.images[self.shown] = data.map(|data| Image { characters, data });
    }

    /// The bitmap is exactly the size of its cells, so nothing is ever resampled.
    fn encode(&self, bitmap: &Bitmap, protocol: Graphics) -> Option<String> {
        let size = self.cells.as_size();
        Some(match protocol {
            Graphics::Kitty => kitty::encode(&bitmap.to_png()?, size, self.image_id()),
            Graphics::Sixel => inline::erase(size) + &sixel::encode(bitmap),
            Graphics::Iterm2 => {
                let pixels = (bitmap.width, bitmap.height());
                inline::erase(size) + &inline::iterm2(&bitmap.to_png()?, pixels)
            }
        })
    }

    /// Derives an id from the tile's first cell, which is unique, and from which image is shown.
    fn image_id(&self) -> u32 {
        let corner = u32::from(self.cells.y) << 10 | u32::from(self.cells.x);
        FIRST_IMAGE_ID + 2 * corner + self.shown as u32
    }
}

/// Returns the parts of `tile` above, below and at either side of `cover`.
fn around(mut tile: Rect, cover: Rect) -> Vec<Rect> {
    let hidden = tile.intersection(cover);
    if hidden.is_empty() {
        return vec![tile];
    }
    let Rect { x, y, .. } = tile;
    let (right, bottom) = (tile.right(), tile.bottom());
    let parts = [
        take_top(&mut tile, hidden.y - y),
        take_bottom(&mut tile, bottom - hidden.bottom()),
        take_left(&mut tile, hidden.x - x),
        take_right(&mut tile, right - hidden.right()),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect()
}

fn tiling(area: Size, protocol: Graphics, cell: CellSize) -> impl Iterator<Item = Rect> {
    let width = if protocol == Graphics::Sixel { MAX_SIXEL_WIDTH / cell.width } else { area.width };
    // A tile's height must be a whole number of sixels, or it would overlap the next tile.
    let height = (1..sixel::ROWS)
        .find(|rows| (rows * cell.height).is_multiple_of(sixel::ROWS))
        .unwrap_or(sixel::ROWS);
    (0..area.height).step_by(height.into()).flat_map(move |y| {
        let tile = move |x| Rect::new(x, y, width, height).intersection(area.into());
        (0..area.width).step_by(width.into()).map(tile)
    })
}

#[cfg(test)]
mod tests {
    use ratatui::layout::Position;

    use super::*;
    use crate::config::theme::Strength;

    const AREA: Size = Size::new(125, 41);
    const CELL: CellSize = CellSize { width: 9, height: 19 };
    const SCALE: usize = 4;

    fn painter(picture: &Picture) -> Painter<'_> {
        Painter::new(picture, &"high-contrast".parse().unwrap(), AREA, CELL, SCALE)
    }

    fn filled_with(row: &[u8; 40]) -> Picture {
        Picture::of_rows(std::iter::repeat(&row[..]))
    }

    /// Returns the rows of pixels that a terminal finds in the bitmap's PNG.
    fn decoded(bitmap: &Bitmap) -> Vec<Vec<[u8; 3]>> {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(bitmap.to_png().unwrap()));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let row_bytes = reader.next_frame(&mut bytes).unwrap().line_size;
        bytes.chunks(row_bytes).map(|row| row.as_chunks().0.to_vec()).collect()
    }

    #[test]
    fn tiles_that_xterm_can_show_make_every_dot_a_whole_block_of_pixels() {
        let picture = filled_with(b"THE QUICK BROWN FOX @ 0123456789 [\\]^_#%");
        let mut painted = 0;
        for cells in tiling(AREA, Graphics::Sixel, CELL) {
            for (y, row) in
                (usize::from(cells.y * 19)..).zip(decoded(&painter(&picture).paint(cells)))
            {
                assert!(row.len() <= 1000, "{cells}");
                painted += row.len();
                for (x, pixel) in (usize::from(cells.x * 9)..).zip(row) {
                    let dot = x.checked_sub(2).zip(y.checked_sub(5));
                    let lit = dot.is_some_and(|(x, y)| picture.is_lit(x / SCALE, y / SCALE));
                    assert_eq!(pixel, if lit { [255; 3] } else { [0; 3] }, "at {x}, {y}");
                }
            }
        }
        assert_eq!(painted, 125 * 9 * 41 * 19);
    }

    #[test]
    fn tiles_fill_all_that_is_not_covered_and_nothing_else() {
        let (area, cover) = (Rect::from((Position::new(7, 2), AREA)), Rect::new(30, 9, 66, 13));
        let geometry = (Graphics::Sixel, CELL, SCALE as u16);
        let mut pixels = Pixels::default();
        pixels.prepare(area, &[cover], &filled_with(&[b'A'; 40]), geometry, &Theme::default());
        for at in area.positions() {
            let within = Position::new(at.x - area.x, at.y - area.y);
            let tiles = pixels.tiles.iter().filter(|tile| tile.cells.contains(within)).count();
            assert_eq!(tiles, usize::from(!cover.contains(at)), "at {at}");
        }
    }

    #[test]
    fn glow_lies_beside_a_dot_and_the_scan_line_under_it() {
        let theme = Theme {
            glow: Strength(0.2),
            scanlines: Strength(0.6),
            .."high-contrast".parse().unwrap()
        };
        // An exclamation mark starts with dot 3 of row 1, and there are two pixels to a dot.
        let picture = filled_with(&[b'!'; 40]);
        let painter = Painter::new(
            &picture,
            &theme,
            Size::new(56, 24),
            CellSize { width: 10, height: 16 },
            2,
        );
        let image = decoded(&painter.paint(Rect::new(0, 0, 2, 1)));
        let row = |y: usize| [2, 4, 6, 8, 10].map(|x| image[y][x][0]);
        assert_eq!([row(1), row(2), row(3)], [[0; 5], [0, 51, 255, 51, 0], [0, 20, 102, 20, 0]]);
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
