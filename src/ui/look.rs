//! How the picture is drawn: as text, as dots or as pixels, and how large.

use ratatui::layout::Size;

use super::layout::{BORDERS, ROOM_FOR_COMMENTS, ROOM_FOR_SIDEBARS, ROOM_FOR_SOURCE};
use super::style::Depth;
use super::terminal::{Capabilities, CellSize, Graphics};
use crate::config::Render;
use crate::machine::display::{COLUMNS, ROWS};
use crate::machine::picture::{HEIGHT, WIDTH};

pub(super) const TEXT: Size = Size::new(COLUMNS as u16, ROWS as u16);
/// The rows of the picture's top and bottom border, and of the status line.
const TRIMMINGS: u16 = 3;
const LARGEST_SCALE: u16 = 32;

/// The terminal, as something to draw on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Surface {
    pub size: Size,
    pub depth: Depth,
    pub capabilities: Capabilities,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Look {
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

impl Look {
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
    pub fn holds_the_picture(self) -> bool {
        self.size.width >= TEXT.width && self.size.height >= TEXT.height
    }

    /// The best look of the kind asked for, or why there is none.
    pub fn look(self, render: Render) -> Result<Look, String> {
        let Capabilities { graphics, cell, lacks_braille } = self.capabilities;
        match render {
            Render::Text => Ok(Look::Text),
            Render::Auto => Ok(self.best_look()),
            Render::Dots => self.dots(ROOM_FOR_SIDEBARS).or(self.dots(0)).ok_or_else(|| {
                let smallest = if lacks_braille { Look::HalfBlocks } else { Look::Braille }.size();
                let (width, height) = (smallest.width + BORDERS, smallest.height + TRIMMINGS);
                format!("Dots need a terminal of {width} x {height}")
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

    /// Once the letters are as large as the font's, room for the panes matters more than size.
    /// Braille is too thin to read for long, so it has to be asked for.
    fn best_look(self) -> Look {
        for beside in [ROOM_FOR_COMMENTS, ROOM_FOR_SOURCE] {
            if let Some(look) = self.pixels(beside)
                && look.is_at_least(TEXT.width, TEXT.height * 2 / 3)
            {
                return look;
            }
        }
        match self.pixels(ROOM_FOR_SIDEBARS) {
            Some(look) if look.is_at_least(TEXT.width * 4 / 5, TEXT.height / 2) => look,
            _ if self.fits(Look::HalfBlocks, ROOM_FOR_SIDEBARS) => Look::HalfBlocks,
            _ => Look::Text,
        }
    }

    /// Whether `look` fits with `beside` columns to spare.
    fn fits(self, look: Look, beside: u16) -> bool {
        look.size().width + BORDERS + beside <= self.size.width
            && look.size().height + TRIMMINGS <= self.size.height
    }

    fn dots(self, beside: u16) -> Option<Look> {
        if self.fits(Look::HalfBlocks, beside) {
            return Some(Look::HalfBlocks);
        }
        let has_braille = !self.capabilities.lacks_braille;
        (has_braille && self.fits(Look::Braille, beside)).then_some(Look::Braille)
    }

    fn pixels(self, beside: u16) -> Option<Look> {
        let (protocol, cell) = self.capabilities.graphics.zip(self.capabilities.cell)?;
        let mut looks = (1..=LARGEST_SCALE).map(|scale| Look::Pixels { protocol, cell, scale });
        looks.rfind(|&look| self.fits(look, beside))
    }
}
