//! The picture as dots and as pixels, and its colours.

use ratatui::style::Color;

use super::*;
use crate::config::Render;
use crate::config::theme::Theme;
use crate::machine::picture::Picture;
use crate::ui::style::Styles;
use crate::ui::surface::{Rendering, Surface};

#[test]
fn dots_show_every_dot_of_the_picture() {
    let mut desk = Desk::with_sample();
    let picture = Picture::of(desk.app.state.session.machine().display(), true);
    desk.app.state.config.render = Render::Dots;
    desk.size = (142, 51);
    let buffer = desk.buffer();
    for (x, y) in (0..280).flat_map(|x| (0..192).map(move |y| (x, y))) {
        let pattern = buffer[(1 + x / 2, 1 + y / 4)]
            .symbol()
            .chars()
            .next()
            .map_or(0, |it| u32::from(it).saturating_sub(0x2800));
        let bit = [[0, 1, 2, 6], [3, 4, 5, 7]][usize::from(x % 2)][usize::from(y % 4)];
        assert_eq!(
            pattern >> bit & 1 == 1,
            picture.is_lit(x.into(), y.into()),
            "braille at {x}, {y}"
        );
    }
    desk.size = (320, 99);
    let buffer = desk.buffer();
    for (x, y) in (0..280).flat_map(|x| (0..192).map(move |y| (x, y))) {
        let lit =
            ["█", ["▀", "▄"][usize::from(y % 2)]].contains(&buffer[(20 + x, 1 + y / 2)].symbol());
        assert_eq!(lit, picture.is_lit(x.into(), y.into()), "half block at {x}, {y}");
    }
}

#[test]
fn auto_takes_the_largest_readable_picture_that_leaves_room_for_the_panes() {
    let cell = CellSize { width: 10, height: 20 };
    let rendering = |capabilities, size: (u16, u16)| {
        Surface { size: size.into(), depth: ColourDepth::True, capabilities }
            .rendering(Render::Auto)
            .unwrap()
    };
    let sixel = Capabilities::with(Graphics::Sixel, cell);
    let pixels = |scale| Rendering::Pixels { protocol: Graphics::Sixel, cell, scale };
    assert_eq!(
        [(80, 24), (100, 40), (154, 40), (155, 40), (190, 52)].map(|size| rendering(sixel, size)),
        [pixels(2), pixels(2), pixels(2), pixels(3), pixels(4)]
    );
    assert_eq!(
        [(190, 52), (319, 99), (320, 99)].map(|size| rendering(Capabilities::default(), size)),
        [Rendering::Text, Rendering::Text, Rendering::HalfBlocks]
    );
}

#[test]
fn the_picture_alone_is_as_large_as_it_fits_until_a_pane_is_wanted() {
    let mut desk = Desk::new();
    desk.size = (190, 52);
    desk.capabilities = Capabilities::with(Graphics::Kitty, CellSize { width: 10, height: 20 });
    desk.press(KeyCode::F(11)).lacks("MEMORY");
    assert_eq!(desk.app.layout.picture.as_size(), (140, 48).into());
    desk.keys(EDIT).shows("MEMORY").lacks("brings the panes back");
}

#[test]
fn each_graphics_protocol_is_spoken_and_the_key_cycles_to_text() {
    for (protocol, introducer) in
        [(Graphics::Sixel, "\x1BP"), (Graphics::Kitty, "\x1B_G"), (Graphics::Iterm2, "\x1B]1337")]
    {
        let mut desk = Desk::new();
        desk.size = (120, 40);
        desk.capabilities = Capabilities::with(protocol, CellSize { width: 8, height: 16 });
        assert!(desk.screen().contains(introducer), "{protocol}");
        desk.press(KeyCode::F(3)).shows("KRUSADER 1.1").shows("Dots need");
    }
}

#[test]
fn a_late_answer_takes_back_the_note_that_there_are_no_graphics() {
    let mut desk = Desk::new();
    desk.size = (120, 40);
    desk.app.state.config.render = Render::Graphics;
    desk.app.state.surface.size = Default::default();
    desk.shows("This terminal does not report");
    desk.capabilities = Capabilities::with(Graphics::Kitty, CellSize { width: 8, height: 16 });
    assert!(!desk.screen().contains("does not report"));
}

#[test]
fn a_menu_leaves_the_pixels_where_and_as_they_are() {
    let mut desk = Desk::new();
    desk.size = (120, 36);
    desk.capabilities = Capabilities::with(Graphics::Sixel, CellSize { width: 9, height: 18 });
    let before = desk.buffer();
    let picture = desk.app.layout.picture;
    let with_menu = desk.keys("\x14").shows("Theme: amber").buffer();
    assert_eq!(desk.app.layout.picture, picture);
    let first_tile = picture.as_position();
    assert!(before[first_tile].symbol().contains("\x1BP"));
    assert_eq!(with_menu[first_tile], before[first_tile]);
    let after = desk.keys("\x1B").buffer();
    assert!(picture.positions().all(|at| after[at] == before[at]));
}

#[test]
fn themes_degrade_and_stay_readable() {
    for name in Theme::names(&Folders::default()) {
        for depth in [ColourDepth::True, ColourDepth::Indexed, ColourDepth::Sixteen] {
            let Styles { screen, text, dim, border, accent, .. } =
                Styles::new(&name.parse().unwrap(), depth);
            for style in [screen, text, dim, border, accent] {
                assert_ne!(style.fg, style.bg, "{name} at {depth:?}");
                assert_eq!(matches!(style.fg, Some(Color::Rgb(..))), depth == ColourDepth::True);
            }
        }
    }
    let on_paper = Styles::new(&"light".parse().unwrap(), ColourDepth::Sixteen);
    assert_eq!([on_paper.text.fg, on_paper.accent.fg], [Color::Black, Color::Blue].map(Some));
    let mut desk = Desk::with_sample();
    desk.app.state.surface.depth = ColourDepth::None;
    assert!(
        desk.choose("theme: amber")
            .buffer()
            .content
            .iter()
            .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    );
}
