//! Where everything goes, for any size of terminal.

use ratatui::layout::{Rect, Size};

use super::terminal::{Capabilities, CellSize, Graphics};
use crate::config::Render;
use crate::machine::display::{COLUMNS, ROWS};
use crate::machine::picture::{HEIGHT, WIDTH};

pub(super) const TEXT: Size = Size::new(COLUMNS as u16, ROWS as u16);
const NARROWEST_SIDEBAR: u16 = 19;
const WIDEST_SIDEBAR: u16 = 38;
/// The debugger and the hex view need as much as the two sidebars.
pub(super) const NARROWEST_TOOLS: u16 = 2 * NARROWEST_SIDEBAR;
const WIDEST_TOOLS: u16 = 104;
const BORDERS: u16 = 2;
/// The pane's top and bottom border, and the status line.
const TRIMMINGS: u16 = 3;

/// How the picture is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Text,
    Braille,
    HalfBlocks,
    Pixels { protocol: Graphics, cell: CellSize, scale: u16 },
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

    /// The best look of the kind asked for, or why there is none.
    pub fn choose(
        render: Render,
        capabilities: Capabilities,
        terminal: Size,
    ) -> Result<Self, String> {
        let room = |sidebars: u16| {
            Size::new(
                terminal.width.saturating_sub(BORDERS + sidebars),
                terminal.height.saturating_sub(TRIMMINGS),
            )
        };
        let (beside_sidebars, alone) = (room(NARROWEST_TOOLS), room(0));
        let fits = |look: &Self, room: Size| {
            look.size().width <= room.width && look.size().height <= room.height
        };
        let dots = |room| {
            let braille = (!capabilities.lacks_braille).then_some(Self::Braille);
            [Self::HalfBlocks].into_iter().chain(braille).find(|look| fits(look, room))
        };
        let pixels = |room| {
            let (protocol, cell) = capabilities.graphics.zip(capabilities.cell)?;
            (1..=32)
                .rev()
                .map(|scale| Self::Pixels { protocol, cell, scale })
                .find(|look| fits(look, room))
        };
        match render {
            Render::Text => Ok(Self::Text),
            Render::Auto => {
                // Pixels that are much smaller than the font would be a step down.
                let legible = |look: &Self| {
                    look.size().width >= TEXT.width * 4 / 5 && look.size().height >= TEXT.height / 2
                };
                let pixels = pixels(beside_sidebars).filter(legible);
                Ok(pixels.or(dots(beside_sidebars)).unwrap_or(Self::Text))
            }
            Render::Dots => dots(beside_sidebars).or(dots(alone)).ok_or_else(|| {
                let needed =
                    if capabilities.lacks_braille { Self::HalfBlocks } else { Self::Braille }
                        .size();
                format!(
                    "Dots need a terminal of {} x {}",
                    needed.width + BORDERS,
                    needed.height + TRIMMINGS
                )
            }),
            Render::Graphics if capabilities.graphics.is_none() || capabilities.cell.is_none() => {
                Err("This terminal does not report kitty, sixel or iTerm2 graphics".to_owned())
            }
            Render::Graphics => pixels(beside_sidebars)
                .or(pixels(alone))
                .ok_or_else(|| "The window is too small for graphics".to_owned()),
        }
    }
}

/// An area that has no room is empty.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Layout {
    /// The picture with whatever borders there is room for.
    pub pane: Rect,
    pub picture: Rect,
    /// Under the pane.
    pub notes: Rect,
    pub map: Rect,
    pub symbols: Rect,
    /// The debugger and the hex view.
    pub tools: Rect,
    pub status: Rect,
}

impl Layout {
    /// `area` must hold `picture`.
    pub fn new(area: Rect, picture: Size, with_tools: bool) -> Self {
        let status_height = u16::from(area.height > picture.height);
        let body_height = area.height - status_height;
        let side = u16::from(area.width >= picture.width + BORDERS);
        let lid = u16::from(side > 0 && body_height >= picture.height + BORDERS);
        let pane = Size::new(picture.width + 2 * side, picture.height + 2 * lid);

        let spare = area.width - pane.width;
        let (map, right) = match spare {
            NARROWEST_TOOLS.. if with_tools => {
                let map =
                    Some(spare.saturating_sub(WIDEST_TOOLS)).filter(|&it| it >= NARROWEST_SIDEBAR);
                (map.unwrap_or(0).min(WIDEST_SIDEBAR), spare.min(WIDEST_TOOLS))
            }
            NARROWEST_TOOLS.. => {
                ((spare / 2).min(WIDEST_SIDEBAR), spare.div_ceil(2).min(WIDEST_SIDEBAR))
            }
            NARROWEST_SIDEBAR.. => (0, spare),
            _ => (0, 0),
        };
        let left = area.x + (spare - map - right) / 2;
        let column = |x, width| Rect::new(x, area.y, width, body_height);
        let pane = Rect::new(left + map, area.y, pane.width, pane.height);
        let has_tools = with_tools && right >= NARROWEST_TOOLS;
        let notes = Rect::new(pane.x, pane.bottom(), pane.width, body_height - pane.height);
        Self {
            pane,
            picture: Rect::new(pane.x + side, pane.y + lid, picture.width, picture.height),
            notes: if notes.height > BORDERS { notes } else { Rect::default() },
            map: column(left, map),
            symbols: column(pane.right(), if has_tools { 0 } else { right }),
            tools: column(pane.right(), if has_tools { right } else { 0 }),
            status: Rect::new(left, area.y + body_height, map + pane.width + right, status_height),
        }
    }
}
