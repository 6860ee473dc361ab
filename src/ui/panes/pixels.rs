//! The picture as real pixels. It is sent in bands, so that a key or a blink costs only one.

use std::ops::Range;

use image::{DynamicImage, RgbImage};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use ratatui_image::Image;
use ratatui_image::protocol::Protocol;
use ratatui_image::protocol::iterm2::Iterm2;
use ratatui_image::protocol::kitty::Kitty;
use ratatui_image::protocol::sixel::Sixel;

use crate::config::theme::{Rgb, Theme};
use crate::machine::picture::{HEIGHT, Picture, WIDTH};
use crate::ui::terminal::{CellSize, Graphics};

/// Sixel draws six rows at a time, and a band must not spill into the next.
const SIXEL_ROWS: u16 = 6;
/// kitty keeps images by number, and these are ours.
const FIRST_IMAGE_ID: u32 = 0x6B_3100;

/// The protocol, the size of a cell, and the pixels in a dot's side.
type Geometry = (Graphics, CellSize, u16);

#[derive(Default)]
pub(super) struct Pixels {
    made_for: Option<(Rect, Geometry, Theme)>,
    bands: Vec<Band>,
}

/// The last two images of a band, each with the characters it shows: the cursor blinks between
/// them.
#[derive(Default)]
struct Band {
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
        let rows_per_band = (1..SIXEL_ROWS)
            .find(|rows| (rows * cell.height).is_multiple_of(SIXEL_ROWS))
            .unwrap_or(SIXEL_ROWS);
        let wanted = Some((area, geometry, theme.clone()));
        if self.made_for != wanted {
            let bands = (0..area.height.div_ceil(rows_per_band)).map(|_| Band::default()).collect();
            *self = Self { made_for: wanted, bands };
        }
        let painter = Painter::new(picture, theme, area, cell, scale.into());
        for (number, band) in (0..).zip(&mut self.bands) {
            let top = number * rows_per_band;
            let cells =
                Rect { y: area.y + top, height: rows_per_band.min(area.height - top), ..area };
            let [first, end] =
                [top, top + cells.height].map(|row| usize::from(row) * usize::from(cell.height));
            let characters = picture.characters_across(painter.dot_rows(first..end));
            let shows_them =
                |image: &Option<(Vec<u8>, _)>| image.as_ref().is_some_and(|it| it.0 == characters);
            band.shown = band.images.iter().position(shows_them).unwrap_or_else(|| {
                let slot = 1 - band.shown;
                let id = FIRST_IMAGE_ID + 2 * u32::from(number) + slot as u32;
                let image = encode(protocol, painter.paint(first..end), cells, id);
                band.images[slot] = image.map(|image| (characters.to_vec(), image));
                slot
            });
            if let Some((_, image)) = &band.images[band.shown] {
                Image::new(image).render(cells, buffer);
            }
        }
    }
}

/// The image is exactly the size of its cells, so nothing is ever resampled.
fn encode(protocol: Graphics, image: RgbImage, cells: Rect, id: u32) -> Option<Protocol> {
    let (image, size) = (DynamicImage::from(image), cells.as_size());
    match protocol {
        Graphics::Sixel => Sixel::new(image, size, false).map(Protocol::Sixel),
        Graphics::Iterm2 => Iterm2::new(image, size, false).map(Protocol::ITerm2),
        Graphics::Kitty => Kitty::new(image, size, id, false, true, false).map(Protocol::Kitty),
    }
    .ok()
}

/// Puts the picture in the middle of its cells.
struct Painter<'a> {
    picture: &'a Picture,
    scale: usize,
    width: usize,
    margin: (usize, usize),
    /// Dark, glowing and lit; in the body of a scan line, and at its lower edge.
    colours: [[Rgb; 3]; 2],
}

impl<'a> Painter<'a> {
    fn new(picture: &'a Picture, theme: &Theme, area: Rect, cell: CellSize, scale: usize) -> Self {
        let width = usize::from(area.width) * usize::from(cell.width);
        let height = usize::from(area.height) * usize::from(cell.height);
        let body =
            [theme.screen, theme.screen.towards(theme.phosphor, theme.glow.0), theme.phosphor];
        let edge = body.map(|colour| {
            colour.towards(theme.screen, if scale > 1 { theme.scanlines.0 } else { 0.0 })
        });
        let margin = ((width - WIDTH * scale) / 2, (height - HEIGHT * scale) / 2);
        Self { picture, scale, width, margin, colours: [body, edge] }
    }

    fn dot_rows(&self, lines: Range<usize>) -> Range<usize> {
        let [first, end] = [lines.start, lines.end].map(|line| line.saturating_sub(self.margin.1));
        first / self.scale..end.div_ceil(self.scale)
    }

    fn paint(&self, lines: Range<usize>) -> RgbImage {
        let mut image = RgbImage::from_pixel(
            self.width as u32,
            lines.len() as u32,
            image::Rgb(self.colours[0][0].0),
        );
        for (line, pixels) in lines.zip(image.as_chunks_mut::<3>().0.chunks_mut(self.width)) {
            let Some(line) = line.checked_sub(self.margin.1) else { continue };
            let colours = self.colours[usize::from((line + 1) % self.scale == 0)];
            let is_lit = |x| self.picture.is_lit(x, line / self.scale);
            for (x, dot) in pixels[self.margin.0..].chunks_mut(self.scale).take(WIDTH).enumerate() {
                // The beam smears along its line.
                let shade = if is_lit(x) {
                    2
                } else {
                    usize::from(is_lit(x + 1) || is_lit(x.wrapping_sub(1)))
                };
                dot.fill(colours[shade].0);
            }
        }
        image
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_dot_becomes_a_whole_block_of_pixels() {
        let picture =
            Picture::of_rows(std::iter::repeat(&b"THE QUICK BROWN FOX @ 0123456789 [\\]^_#%"[..]));
        let theme: Theme = "high-contrast".parse().unwrap();
        let painter = Painter::new(
            &picture,
            &theme,
            Rect::new(0, 0, 94, 31),
            CellSize { width: 9, height: 19 },
            3,
        );
        let (left, top) = painter.margin;
        for (x, y, pixel) in painter.paint(0..31 * 19).enumerate_pixels() {
            let dot = (x as usize).checked_sub(left).zip((y as usize).checked_sub(top));
            let lit = dot.is_some_and(|(x, y)| picture.is_lit(x / 3, y / 3));
            assert_eq!(pixel.0, if lit { [255; 3] } else { [0; 3] }, "at {x}, {y}");
        }
    }
}
