//! The machine's picture, as text, dots or pixels.

use ratatui::widgets::{Block, Borders, Widget};

use super::pixels::Pixels;
use crate::config::theme::Theme;
use crate::machine::DisplayTiming;
use crate::machine::picture::Picture;
use crate::ui::app::{App, Focus};
use crate::ui::layout::{Layout, Look, TEXT};
use crate::ui::mouse::Target;
use crate::ui::style::Depth;
use crate::ui::widgets::{Canvas, centred};

const BRAILLE_BLANK: u32 = 0x2800;
/// The place in its cell of each of a braille character's bits.
const BRAILLE_DOTS: [(usize, usize); 8] =
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];

#[derive(Default)]
pub(in crate::ui) struct ScreenPane {
    /// How many rows of scrollback are in view.
    pub scrolled_back: usize,
    pixels: Pixels,
}

impl ScreenPane {
    pub fn forget_pixels(&mut self) {
        self.pixels = Pixels::default();
    }
}

impl App {
    pub(in crate::ui) fn scroll_back(&mut self, rows: isize) {
        let back = self.screen.scrolled_back.saturating_add_signed(rows);
        self.screen.scrolled_back = back.min(self.session.scrollback().row_count());
    }
}

/// Text cannot be drawn over pixels, so they give way to text while `is_covered`.
pub(in crate::ui) fn draw(
    canvas: &mut Canvas,
    layout: &Layout,
    app: &mut App,
    look: Look,
    is_covered: bool,
) {
    border(canvas, layout, app);
    let (area, display) = (layout.picture, app.session.machine().display());
    let picture = match app.screen.scrolled_back {
        0 => Picture::of(display, app.clock.is_cursor_shown()),
        back => Picture::of_rows(app.session.scrollback().rows_from(back, display)),
    };
    let style = canvas.styles.screen;
    canvas.targets.push((layout.pane, Target::Pane(Focus::Machine)));
    match look {
        Look::Pixels { protocol, cell, scale } if !is_covered => {
            let theme: Option<Theme> =
                (app.depth == Depth::None).then(|| "high-contrast".parse().ok()).flatten();
            let theme = theme.as_ref().unwrap_or(&app.config.theme);
            canvas.buffer.set_style(area, style);
            app.screen.pixels.draw(canvas.buffer, area, &picture, (protocol, cell, scale), theme);
        }
        Look::Text | Look::Pixels { .. } => {
            app.screen.forget_pixels();
            let text: Vec<&[u8]> = picture.rows().collect();
            canvas.buffer.set_style(area, style);
            canvas.fill(centred(area, TEXT.width, TEXT.height), style, |x, y| text[y][x].into());
        }
        Look::Braille => canvas.fill(area, style, |x, y| {
            let dots =
                BRAILLE_DOTS.iter().rev().map(|(dx, dy)| picture.is_lit(2 * x + dx, 4 * y + dy));
            let pattern = dots.fold(0, |bits, lit| bits << 1 | u32::from(lit));
            // Some fonts draw the unlit dots of a blank braille cell.
            char::from_u32(BRAILLE_BLANK + pattern).filter(|_| pattern != 0).unwrap_or(' ')
        }),
        Look::HalfBlocks => canvas.fill(area, style, |x, y| {
            [[' ', '▄'], ['▀', '█']][usize::from(picture.is_lit(x, 2 * y))]
                [usize::from(picture.is_lit(x, 2 * y + 1))]
        }),
    }
}

fn border(canvas: &mut Canvas, layout: &Layout, app: &App) {
    let focused = app.focus == Focus::Machine;
    if layout.pane.height > layout.picture.height {
        let board = if app.session.settings().display == DisplayTiming::Apple1 {
            "APPLE 1"
        } else {
            "REPLICA 1"
        };
        canvas.outline(layout.pane, board, focused);
    } else if layout.pane.width > layout.picture.width {
        let style = if focused { canvas.styles.accent } else { canvas.styles.border };
        Block::new()
            .borders(Borders::LEFT | Borders::RIGHT)
            .border_style(style)
            .render(layout.pane, canvas.buffer);
    }
}
