//! How the picture is drawn: as text, as dots or as pixels, and how large.

use ratatui::layout::Size;

use super::layout::{BORDERS, ROOM_FOR_A_SIDEBAR, ROOM_FOR_SIDEBARS, ROOM_FOR_SOURCE};
use super::style::ColourDepth;
use super::terminal::{Capabilities, CellSize, Graphics};
use crate::config::Render;
use crate::machine::display::{COLUMNS, ROWS};
use crate::machine::picture::{HEIGHT, WIDTH};

/// The size of the picture as text.
pub(super) const TEXT: Size = Size::new(COLUMNS as u16, ROWS as u16);
/// The rows of the picture's top and bottom border, and of the status line.
const CHROME_ROWS: u16 = 3;
const MAX_SCALE: u16 = 32;

/// The terminal, as something to draw on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Surface {
    pub size: Size,
    pub depth: ColourDepth,
    pub capabilities: Capabilities,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Rendering {
    #[default]
    Text,
    Braille,
    HalfBlocks,
    Pixels {
        protocol: Graphics,
        cell: CellSize,
        scale: u16,
    },
}

impl Rendering {
    pub fn size(self) -> Size {
        let (width, height) = (WIDTH as u16, HEIGHT as u16);
        match self {
            Self::Text => TEXT,
            Self::Braille => Size::new(width / 2, height / 4),
            Self::HalfBlocks => Size::new(width, height / 2),
            Self::Pixels { cell, scale, .. } => Size::new(
                (width * scale).div_ceil(cell.width),
                (height * scale).div_ceil(cell.height),
            ),
        }
    }

    fn is_at_least(self, width: u16, height: u16) -> bool {
        self.size().width >= width && self.size().height >= height
    }
}

impl Surface {
    pub fn fits_picture(self) -> bool {
        self.size.width >= TEXT.width && self.size.height >= TEXT.height
    }

    /// Returns the best rendering of the kind asked for, or why there is none.
    pub fn rendering(self, render: Render) -> Result<Rendering, String> {
        let Capabilities { graphics, cell, lacks_braille, .. } = self.capabilities;
        match render {
            Render::Text => Ok(Rendering::Text),
            Render::Auto => Ok(self.best_rendering()),
            Render::Dots => self.dots(ROOM_FOR_SIDEBARS).or(self.dots(0)).ok_or_else(|| {
                let smallest =
                    if lacks_braille { Rendering::HalfBlocks } else { Rendering::Braille };
                let Size { width, height } = smallest.size();
                format!("Dots need a terminal of {} x {}", width + BORDERS, height + CHROME_ROWS)
            }),
            Render::Graphics if graphics.is_none() || cell.is_none() => {
                Err("This terminal does not report kitty, sixel or iTerm2 graphics".to_owned())
            }
            Render::Graphics => self
                .pixels(ROOM_FOR_SIDEBARS)
                .or(self.pixels(0))
                .ok_or_else(|| "The window is too small for graphics".to_owned()),
        }
    }

    /// Returns the largest picture that the terminal can hold with nothing around it.
    pub fn largest_rendering(self, render: Render) -> Rendering {
        let size = Size::new(
            self.size.width.saturating_add(BORDERS),
            self.size.height.saturating_add(CHROME_ROWS),
        );
        let whole = Self { size, ..self };
        let largest = match render {
            Render::Text => None,
            Render::Dots => whole.dots(0),
            Render::Auto | Render::Graphics => whole.pixels(0).or(whole.dots(0)),
        };
        largest.unwrap_or_default()
    }

    /// Pixels are used wherever they fit. Panes get room as long as the characters stay nearly as
    /// large as the font's. Braille is too thin to read for long, so it is never chosen here.
    fn best_rendering(self) -> Rendering {
        let choices = [
            (ROOM_FOR_SOURCE, TEXT.width, TEXT.height * 2 / 3),
            (ROOM_FOR_SIDEBARS, TEXT.width * 4 / 5, TEXT.height / 2),
            (ROOM_FOR_A_SIDEBAR, 0, 0),
            (0, 0, 0),
        ];
        for (beside, min_width, min_height) in choices {
            if let Some(rendering) =
                self.pixels(beside).filter(|it| it.is_at_least(min_width, min_height))
            {
                return rendering;
            }
        }
        if self.fits(Rendering::HalfBlocks, ROOM_FOR_SIDEBARS) {
            Rendering::HalfBlocks
        } else {
            Rendering::Text
        }
    }

    /// Whether `rendering` fits with `beside` columns to spare.
    fn fits(self, rendering: Rendering, beside: u16) -> bool {
        rendering.size().width + BORDERS + beside <= self.size.width
            && rendering.size().height + CHROME_ROWS <= self.size.height
    }

    /// Returns the largest dots that leave `beside` columns to spare.
    fn dots(self, beside: u16) -> Option<Rendering> {
        if self.fits(Rendering::HalfBlocks, beside) {
            return Some(Rendering::HalfBlocks);
        }
        let has_braille = !self.capabilities.lacks_braille;
        (has_braille && self.fits(Rendering::Braille, beside)).then_some(Rendering::Braille)
    }

    /// Returns the largest pixels that leave `beside` columns to spare.
    fn pixels(self, beside: u16) -> Option<Rendering> {
        let protocol = self.capabilities.graphics?;
        let cell = self.capabilities.cell?;
        let mut renderings =
            (1..=MAX_SCALE).map(|scale| Rendering::Pixels { protocol, cell, scale });
        renderings.rfind(|&rendering| self.fits(rendering, beside))
    }
}
