//! The picture as real pixels. It is sent in tiles, so that a key or a blink costs only one.

mod painter;
mod sixel;

use ratatui::buffer::Buffer;
use ratatui::layout::{Offset, Rect, Size};
use ratatui::widgets::Widget;
use ratatui_image::Image;
use ratatui_image::protocol::Protocol;
use ratatui_image::protocol::iterm2::Iterm2;
use ratatui_image::protocol::kitty::Kitty;
use ratatui_image::protocol::sixel::Sixel;

use crate::config::theme::Theme;
use crate::machine::picture::Picture;
use crate::ui::terminal::{CellSize, Graphics};
use crate::ui::widgets::areas::{take_bottom, take_left, take_right, take_top};
use painter::{Painter, Painting};

/// In pixels. xterm shows nothing at all of a wider image.
const WIDEST_SIXEL: u16 = 1000;
/// kitty keeps images by number, and these are ours.
const FIRST_IMAGE_ID: u32 = 0x6B_3100;

/// The protocol, the size of a cell, and the pixels in a dot's side.
type Geometry = (Graphics, CellSize, u16);

#[derive(Default)]
pub(super) struct Pixels {
    made_for: Option<(Rect, Geometry, Theme)>,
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
    /// Brings the tiles of a picture at `area` up to date, and leaves out what `covers` hide.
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
        if self.made_for != wanted {
            *self = Self { made_for: wanted, tiles: Vec::new() };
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
        let Some((area, ..)) = self.made_for else { return };
        for tile in &self.tiles {
            if let Some((_, image)) = &tile.images[tile.shown] {
                Image::new(image)
                    .render(tile.cells.offset(Offset::from(area.as_position())), buffer);
            }
        }
    }
}

impl Tile {
    fn paint(&mut self, painter: &Painter, protocol: Graphics) {
        let characters = painter.characters_in(self.cells);
        let shows_them =
            |image: &Option<(Vec<u8>, _)>| image.as_ref().is_some_and(|it| it.0 == characters);
        if let Some(slot) = self.images.iter().position(shows_them) {
            self.shown = slot;
            return;
        }
        self.shown = 1 - self.shown;
        // No two tiles start in the same cell, so that gives each its number.
        let number = u32::from(self.cells.y) << 10 | u32::from(self.cells.x);
        let id = FIRST_IMAGE_ID + 2 * number + self.shown as u32;
        let image = encode(protocol, &painter.paint(self.cells), self.cells.as_size(), id);
        self.images[self.shown] = image.map(|image| (characters, image));
    }
}

/// The parts of `tile` above, below and at either side of `cover`.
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
    let width = if protocol == Graphics::Sixel { WIDEST_SIXEL / cell.width } else { area.width };
    // A tile must not spill into the next.
    let height = (1..sixel::ROWS)
        .find(|rows| (rows * cell.height).is_multiple_of(sixel::ROWS))
        .unwrap_or(sixel::ROWS);
    (0..area.height).step_by(height.into()).flat_map(move |y| {
        let tile = move |x| Rect::new(x, y, width, height).intersection(area.into());
        (0..area.width).step_by(width.into()).map(tile)
    })
}

/// The painting is exactly the size of its cells, so nothing is ever resampled.
fn encode(protocol: Graphics, painting: &Painting, size: Size, id: u32) -> Option<Protocol> {
    let image = || painting.to_image().into();
    match protocol {
        Graphics::Sixel => {
            Ok(Protocol::Sixel(Sixel { data: sixel::encode(painting, size), size, is_tmux: false }))
        }
        Graphics::Iterm2 => Iterm2::new(image(), size, false).map(Protocol::ITerm2),
        Graphics::Kitty => Kitty::new(image(), size, id, false, true, false).map(Protocol::Kitty),
    }
    .ok()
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

    #[test]
    fn tiles_that_xterm_can_show_make_every_dot_a_whole_block_of_pixels() {
        let picture = filled_with(b"THE QUICK BROWN FOX @ 0123456789 [\\]^_#%");
        let mut painted = 0;
        for cells in tiling(AREA, Graphics::Sixel, CELL) {
            let tile = painter(&picture).paint(cells).to_image();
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
        let image = painter.paint(Rect::new(0, 0, 2, 1)).to_image();
        let row = |y| [2, 4, 6, 8, 10].map(|x| image.get_pixel(x, y).0[0]);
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
