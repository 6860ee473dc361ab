//! The machine's picture, as text, dots or pixels, and the keys that go to its keyboard.

mod guide;
pub(in crate::ui) mod paste;
mod pixels;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;

use super::pane::Pane;
use super::status::board_name;
use crate::config::Backspace;
use crate::config::command::Command;
use crate::config::theme::Theme;
use crate::formats::plain_text::counted;
use crate::machine::ascii::{BACKSPACE, RETURN};
use crate::machine::display::ROWS;
use crate::machine::picture::Picture;
use crate::session::Action;
use crate::ui::guide::Guide;
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::keyboard;
use crate::ui::style::ColourDepth;
use crate::ui::surface::Rendering;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::{inside, take_left, take_right};
use pixels::Pixels;

const HALF_A_SCREEN: isize = ROWS as isize / 2;
const MACRO_PLAYS: &str = "A macro is playing, so your keys go nowhere. Esc takes over";
const BRAILLE_BLANK: u32 = 0x2800;
/// The place in its cell of each of a braille character's bits.
const BRAILLE_DOTS: [(usize, usize); 8] =
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];

#[derive(Default)]
pub(in crate::ui) struct ScreenPane {
    /// How many rows of scrollback are in view.
    scrolled_back: usize,
    placement: Placement,
    pixels: Pixels,
}

/// How and where the picture is to be drawn.
#[derive(Clone, Copy, Default)]
pub(in crate::ui) struct Placement {
    pub rendering: Rendering,
    pub area: Rect,
    pub is_cursor_lit: bool,
}

impl ScreenPane {
    pub fn clear_pixel_cache(&mut self) {
        self.pixels = Pixels::default();
    }

    pub fn scroll_to_the_end(&mut self) {
        self.scrolled_back = 0;
    }

    /// Encodes the pixels that have changed. Text cannot be drawn over pixels, so none go where
    /// `covers` will lie.
    pub fn prepare(&mut self, placement: Placement, covers: &[Rect], view: &View) {
        self.placement = placement;
        let Rendering::Pixels { protocol, cell, scale } = placement.rendering else {
            return self.clear_pixel_cache();
        };
        if placement.area.is_empty() {
            return self.clear_pixel_cache();
        }
        let theme =
            if view.surface.depth == ColourDepth::None { &Theme::plain() } else { view.theme };
        let picture = self.picture(view);
        self.pixels.prepare(placement.area, covers, &picture, (protocol, cell, scale), theme);
    }

    fn picture(&self, view: &View) -> Picture {
        let display = view.session.machine().display();
        match self.scrolled_back {
            0 => Picture::of(display, self.placement.is_cursor_lit),
            back => Picture::of_rows(view.session.board().scrollback().rows_from(back, display)),
        }
    }

    fn draw_picture(&self, canvas: &mut Canvas, view: &View) {
        let area = self.placement.area;
        let style = view.styles.screen;
        let picture = self.picture(view);
        match self.placement.rendering {
            Rendering::Pixels { .. } => {
                canvas.buffer.set_style(area, style);
                self.pixels.draw(canvas.buffer);
            }
            Rendering::Text => {
                let text: Vec<&[u8]> = picture.rows().collect();
                canvas.fill(area, style, |x, y| text[y][x].into());
            }
            Rendering::Braille => canvas.fill(area, style, |x, y| braille(&picture, x, y)),
            Rendering::HalfBlocks => canvas.fill(area, style, |x, y| half_blocks(&picture, x, y)),
        }
    }

    /// With no row above or below the picture, a solid bezel at its sides marks it as a screen.
    fn draw_border(&self, canvas: &mut Canvas, mut area: Rect, view: &View) {
        let picture = self.placement.area;
        let focused = view.has_focus(PaneId::Machine);
        if area.height > picture.height {
            canvas.outline(area, board_name(view), focused);
            canvas.buffer.set_style(inside(area), view.styles.screen);
        } else if area.width > picture.width {
            let style = if focused { view.styles.lit_bezel } else { view.styles.bezel };
            canvas.fill(take_left(&mut area, 1), style, |_, _| '│');
            canvas.fill(take_right(&mut area, 1), style, |_, _| '│');
        }
    }
}

fn braille(picture: &Picture, column: usize, row: usize) -> char {
    let mut pattern = 0;
    for (bit, (x, y)) in BRAILLE_DOTS.into_iter().enumerate() {
        pattern |= u32::from(picture.is_lit(2 * column + x, 4 * row + y)) << bit;
    }
    // Some fonts draw the unlit dots of a blank braille cell.
    if pattern == 0 { ' ' } else { char::from_u32(BRAILLE_BLANK + pattern).unwrap_or(' ') }
}

fn half_blocks(picture: &Picture, column: usize, row: usize) -> char {
    match (picture.is_lit(column, 2 * row), picture.is_lit(column, 2 * row + 1)) {
        (false, false) => ' ',
        (false, true) => '▄',
        (true, false) => '▀',
        (true, true) => '█',
    }
}

/// Returns the action for `key`, if the machine's keyboard has such a key.
fn action_for(key: KeyEvent, view: &View) -> Option<Action> {
    let code = match (key.code, view.config.backspace) {
        (KeyCode::Char(character), _) if !character.is_ascii() => {
            return Some(Action::Type(character.into()));
        }
        (KeyCode::Backspace, Backspace::Auto) => view.session.board().rub_out_key(),
        (KeyCode::Backspace, Backspace::Code08) => BACKSPACE,
        (KeyCode::Backspace, Backspace::Underscore) => b'_',
        _ => keyboard::ascii(key)?,
    };
    if !view.is_burst {
        return Some(Action::Key(code));
    }
    // The keyboard has already made one Return of each line end.
    let typed = if code == RETURN { '\n' } else { char::from(code) };
    Some(Action::Type(typed.into()))
}

impl Pane for ScreenPane {
    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        self.draw_border(canvas, area, view);
        self.draw_picture(canvas, view);
    }

    fn guide(&self, view: &View) -> Guide {
        if self.scrolled_back == 0 {
            return guide::of_machine(view);
        }
        let advice = format!("↑ {} back. Typing returns.", counted(self.scrolled_back, "row"));
        let hints =
            vec![view.hint(Command::ScrollDown, "forward"), view.hint(Command::Copy, "copy all")];
        Guide::new("SCROLLBACK", advice, hints)
    }

    /// Every unbound key goes to the machine.
    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        if view.config.keymap.binding(key).is_some() {
            return Reply::Ignored;
        }
        let Some(action) = action_for(key, view) else { return Reply::Done };
        if view.session.playback().player().is_some() {
            return match key.code {
                KeyCode::Esc => Reply::with(Action::Cancel),
                _ => Reply::Do(Intent::say(MACRO_PLAYS)),
            };
        }
        self.scroll_to_the_end();
        Reply::with(action)
    }

    fn paste(&mut self, text: &str, view: &View) -> Reply {
        if view.session.playback().player().is_some() {
            return Reply::Do(Intent::say(MACRO_PLAYS));
        }
        self.scroll_to_the_end();
        Reply::Do(Intent::Focus(PaneId::Machine).then(paste::intent_for(text, view)))
    }

    fn scroll(&mut self, rows: isize, view: &View) {
        let back = self.scrolled_back.saturating_add_signed(-rows);
        self.scrolled_back = back.min(view.session.board().scrollback().row_count());
    }

    fn command(&mut self, command: Command, view: &View) -> Reply {
        match command {
            Command::ScrollUp => self.scroll(-HALF_A_SCREEN, view),
            Command::ScrollDown => self.scroll(HALF_A_SCREEN, view),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }
}
