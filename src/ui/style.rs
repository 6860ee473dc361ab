//! A theme's roles as styles that this terminal can show.

use std::env;

use anstyle::RgbColor;
use anstyle_lossy::palette::VGA;
use anstyle_lossy::{rgb_to_ansi, rgb_to_xterm};
use ratatui::style::{Color, Modifier, Style};

use crate::config::theme::{Rgb, Theme};

/// `TERM` has one of these in it where there are 256 colours.
const INDEXED_TERMINALS: [&str; 6] = ["256", "kitty", "ghostty", "alacritty", "foot", "wezterm"];

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    None,
    Sixteen,
    Indexed,
    True,
}

impl Depth {
    pub fn of_terminal() -> Self {
        let variable = |name| env::var(name).unwrap_or_default();
        let term = variable("TERM");
        let says_true = matches!(variable("COLORTERM").as_str(), "truecolor" | "24bit");
        let is_real_xterm = term == "xterm" && !variable("XTERM_VERSION").is_empty();
        if !variable("NO_COLOR").is_empty() {
            Self::None
        } else if says_true || term.contains("direct") || cfg!(windows) {
            Self::True
        } else if is_real_xterm || INDEXED_TERMINALS.iter().any(|name| term.contains(name)) {
            Self::Indexed
        } else {
            Self::Sixteen
        }
    }

    fn colour(self, Rgb([red, green, blue]): Rgb) -> Color {
        use Color::*;
        #[rustfmt::skip]
        const ANSI: [Color; 16] = [
            Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray,
            DarkGray, LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan, White,
        ];
        let rgb = RgbColor(red, green, blue);
        match self {
            Self::None => Reset,
            Self::Sixteen => ANSI[rgb_to_ansi(rgb, VGA) as usize],
            Self::Indexed => Indexed(rgb_to_xterm(rgb).0),
            Self::True => Color::Rgb(red, green, blue),
        }
    }

    /// Among 256 colours the screen may become its surroundings, and is then made to glow a little.
    fn screen_colour(self, theme: &Theme) -> Rgb {
        let is_lost = theme.screen != theme.background
            && self.colour(theme.screen) == self.colour(theme.background);
        if self == Self::Indexed && is_lost {
            theme.screen.towards(theme.phosphor, 0.08)
        } else {
            theme.screen
        }
    }

    /// With few colours two may become one, and then grey stands in for the ink.
    fn style(self, ink: Rgb, paper: Rgb) -> Style {
        let (ink, paper) = (self.colour(ink), self.colour(paper));
        let is_lost = ink == paper && self != Self::None;
        Style::new().fg(if is_lost { Color::DarkGray } else { ink }).bg(paper)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Styles {
    pub screen: Style,
    pub text: Style,
    pub dim: Style,
    pub border: Style,
    pub accent: Style,
    pub warning: Style,
    pub error: Style,
    pub selected: Style,
    /// Laid over a row, to make it stand out and leave its inks as they are.
    pub highlight: Style,
    /// Laid over a value that the last step changed.
    pub changed: Style,
    /// The edge of the picture.
    pub bezel: Style,
    /// The edge of the picture while the machine has the focus.
    pub lit_bezel: Style,
    pub label: Style,
    pub number: Style,
}

impl Styles {
    pub fn new(theme: &Theme, depth: Depth) -> Self {
        let role = |ink| depth.style(ink, theme.background);
        // Without colour, weight has to say it.
        let loud = |ink| {
            if depth == Depth::None { role(ink).add_modifier(Modifier::BOLD) } else { role(ink) }
        };
        let screen = depth.screen_colour(theme);
        // Without enough colours, the line that is drawn in it shows instead.
        let solid = |colour| match depth {
            Depth::None | Depth::Sixteen => role(colour),
            _ => Style::new().fg(depth.colour(colour)).bg(depth.colour(colour)),
        };
        let highlight = match depth {
            Depth::None | Depth::Sixteen => Style::new().add_modifier(Modifier::REVERSED),
            _ => Style::new().bg(depth.colour(theme.background.towards(theme.accent, 0.2))),
        };
        Self {
            screen: depth.style(theme.phosphor, screen),
            text: role(theme.text),
            dim: role(theme.dim),
            border: role(theme.border),
            accent: loud(theme.accent),
            warning: loud(theme.warning),
            error: loud(theme.error),
            selected: role(theme.accent).add_modifier(Modifier::REVERSED),
            highlight,
            changed: role(theme.warning).add_modifier(Modifier::BOLD | Modifier::UNDERLINED),
            bezel: solid(theme.border.towards(theme.background, 0.4)),
            lit_bezel: solid(theme.border),
            label: role(theme.label),
            number: role(theme.number),
        }
    }
}
