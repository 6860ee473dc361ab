//! Detects the terminal's capabilities from environment variables and its replies to queries.

use super::decoder::Reply;

const VERSION_QUERY: &str = "\x1B[>q";
const CELL_SIZE_QUERY: &str = "\x1B[16t";
/// Every terminal that replies at all replies to this, so it is sent last and marks the end.
const ATTRIBUTES_QUERY: &str = "\x1B[c";
/// The first version of kitty that has Unicode placeholders, which k1 draws with.
const KITTY_WITH_PLACEHOLDERS: [u32; 2] = [0, 28];

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(in crate::ui) enum Graphics {
    Kitty,
    Sixel,
    Iterm2,
}

/// The size of a character cell, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) struct CellSize {
    pub width: u16,
    pub height: u16,
}

impl CellSize {
    fn new(width: u16, height: u16) -> Option<Self> {
        let is_plausible = (2..=200).contains(&width) && (4..=400).contains(&height);
        is_plausible.then_some(Self { width, height })
    }

    /// Divides the window's size in pixels by its size in cells, if the terminal reports both.
    pub(super) fn from_window() -> Option<Self> {
        let window = crossterm::terminal::window_size().ok()?;
        Self::new(
            window.width.checked_div(window.columns)?,
            window.height.checked_div(window.rows)?,
        )
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::ui) struct Capabilities {
    /// A graphics protocol that is known to work.
    pub graphics: Option<Graphics>,
    pub cell: Option<CellSize>,
    /// The Linux console's font has no braille.
    pub lacks_braille: bool,
}

impl Capabilities {
    #[cfg(test)]
    pub fn with(graphics: Graphics, cell: CellSize) -> Self {
        Self { graphics: Some(graphics), cell: Some(cell), ..Self::default() }
    }
}

/// Collects what is known about the terminal. A reply is used however late it arrives.
#[derive(Default)]
pub(super) struct Detector {
    capabilities: Capabilities,
    is_text_only: bool,
    claims_kitty: bool,
    has_faulty_sixel: bool,
    /// The cell size that was last calculated from the window's size.
    from_window: Option<CellSize>,
}

impl Detector {
    /// `variable` returns an environment variable's value, or an empty string if it is not set.
    pub fn new(variable: impl Fn(&str) -> String) -> Self {
        let (term, program) = (variable("TERM"), variable("TERM_PROGRAM"));
        let is_set = |name| !variable(name).is_empty();
        // A multiplexer drops images when it redraws, yet inherits the outer terminal's variables.
        let is_text_only = ["TMUX", "STY", "ZELLIJ"].into_iter().any(is_set)
            || ["tmux", "screen", "linux", "dumb"].iter().any(|name| term.starts_with(name));
        let graphics = if is_text_only {
            None
        } else if term.contains("ghostty") {
            Some(Graphics::Kitty)
        } else if ["iTerm.app", "WezTerm"].contains(&program.as_str()) {
            Some(Graphics::Iterm2)
        } else {
            None
        };
        Self {
            capabilities: Capabilities { graphics, cell: None, lacks_braille: term == "linux" },
            is_text_only,
            claims_kitty: term.contains("kitty"),
            has_faulty_sixel: is_set("KONSOLE_VERSION"),
            from_window: None,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    /// Returns the queries to send, unless no reply could enable graphics.
    pub fn queries(&self) -> Option<String> {
        let version = if self.claims_kitty { VERSION_QUERY } else { "" };
        (!self.is_text_only).then(|| [version, CELL_SIZE_QUERY, ATTRIBUTES_QUERY].concat())
    }

    /// Whether the environment names a terminal that always replies.
    pub fn expects_reply(&self) -> bool {
        self.claims_kitty
    }

    pub fn apply_reply(&mut self, reply: &Reply) {
        if self.is_text_only {
            return;
        }
        let Capabilities { graphics, cell, .. } = &mut self.capabilities;
        match *reply {
            Reply::CellSize { width, height } => *cell = CellSize::new(width, height).or(*cell),
            Reply::Version(ref name) if has_placeholders(name) => *graphics = Some(Graphics::Kitty),
            Reply::Attributes { has_sixel: true } if !self.has_faulty_sixel => {
                *graphics = graphics.or(Some(Graphics::Sixel));
            }
            Reply::Version(_) | Reply::Attributes { .. } => {}
        }
    }

    /// Zooming changes the size of a cell, with or without a change in their number.
    pub fn update_cell_size(&mut self, from_window: Option<CellSize>) {
        if from_window.is_some() && from_window != self.from_window {
            self.from_window = from_window;
            self.capabilities.cell = from_window;
        }
    }
}

fn has_placeholders(name: &str) -> bool {
    let numbers: Vec<u32> =
        name.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse).collect();
    name.contains("kitty") && numbers[..] >= KITTY_WITH_PLACEHOLDERS[..]
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIXEL: Reply = Reply::Attributes { has_sixel: true };

    fn graphics(variables: &[(&str, &str)], reply: Reply) -> Option<Graphics> {
        let mut detector = Detector::new(|name| {
            let found = variables.iter().find(|variable| variable.0 == name);
            found.map_or("", |variable| variable.1).to_owned()
        });
        detector.apply_reply(&reply);
        detector.capabilities().graphics
    }

    #[test]
    fn only_a_kitty_with_placeholders_gets_graphics() {
        let kitty = |name: &str| graphics(&[("TERM", "xterm-kitty")], Reply::Version(name.into()));
        assert_eq!(kitty("kitty(0.26.5)"), None);
        assert_eq!(kitty("kitty(0.39.1)"), Some(Graphics::Kitty));
    }

    #[test]
    fn zellij_gets_text_whatever_terminal_it_runs_in() {
        for outer in [("TERM", "xterm-ghostty"), ("TERM_PROGRAM", "WezTerm"), ("TERM", "foot")] {
            assert!(graphics(&[outer], SIXEL).is_some(), "{outer:?}");
            assert_eq!(graphics(&[outer, ("ZELLIJ", "0")], SIXEL), None, "{outer:?}");
        }
    }

    #[test]
    fn konsole_gets_no_sixel() {
        let term = ("TERM", "xterm-256color");
        assert_eq!(graphics(&[term], SIXEL), Some(Graphics::Sixel));
        assert_eq!(graphics(&[term, ("KONSOLE_VERSION", "230805")], SIXEL), None);
    }
}
