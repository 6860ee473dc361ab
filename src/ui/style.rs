//! A theme's roles as styles that this terminal can show.

use std::env;

use anstyle::RgbColor;
use anstyle_lossy::palette::VGA;
use anstyle_lossy::{rgb_to_ansi, rgb_to_xterm};
use ratatui::style::{Color, Modifier, Style};

use crate::config::theme::{Rgb, Theme};

/// `TERM` contains one of these in a terminal with 256 colours.
const INDEXED_TERMINALS: [&str; 6] = ["256", "kitty", "ghostty", "alacritty", "foot", "wezterm"];

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ColourDepth {
    None,
    Sixteen,
    Indexed,
    True,
}

impl ColourDepth {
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

    /// With 256 colours the screen may match the background, and is then brightened a little.
    fn screen_colour(self, theme: &Theme) -> Rgb {
        let is_invisible = theme.screen != theme.background
            && self.colour(theme.screen) == self.colour(theme.background);
        if self == Self::Indexed && is_invisible {
            theme.screen.towards(theme.phosphor, 0.08)
        } else {
            theme.screen
        }
    }

    /// With few colours the foreground may match the background, and is then replaced by grey.
    fn style(self, foreground: Rgb, background: Rgb) -> Style {
        let (foreground, background) = (self.colour(foreground), self.colour(background));
        let is_invisible = foreground == background && self != Self::None;
        Style::new().fg(if is_invisible { Color::DarkGray } else { foreground }).bg(background)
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
    /// Overlaid on a row to highlight it, without changing its foreground colours.
    pub highlight: Style,
    /// Overlaid on a value that the last step changed.
    pub changed: Style,
    /// The edge of the picture.
    pub bezel: Style,
    /// The edge of the picture while the machine has the focus.
    pub lit_bezel: Style,
    pub label: Style,
    pub number: Style,
}

impl Styles {
    pub fn new(theme: &Theme, depth: ColourDepth) -> Self {
        let role = |foreground| depth.style(foreground, theme.background);
        // Without colour, bold text provides the emphasis.
        let emphasised = |foreground| {
            if depth == ColourDepth::None {
                role(foreground).add_modifier(Modifier::BOLD)
            } else {
                role(foreground)
            }
        };
        let screen = depth.screen_colour(theme);
        // With too few colours for a solid fill, only the line character is coloured.
        let solid = |colour| match depth {
            ColourDepth::None | ColourDepth::Sixteen => role(colour),
            _ => Style::new().fg(depth.colour(colour)).bg(depth.colour(colour)),
        };
        let highlight = match depth {
            ColourDepth::None | ColourDepth::Sixteen => {
                Style::new().add_modifier(Modifier::REVERSED)
            }
            _ => Style::new().bg(depth.colour(theme.background.towards(theme.accent, 0.2))),
        };
        Self {
            screen: depth.style(theme.phosphor, screen),
            text: role(theme.text),
            dim: role(theme.dim),
            border: role(theme.border),
            accent: emphasised(theme.accent),
            warning: emphasised(theme.warning),
            error: emphasised(theme.error),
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
