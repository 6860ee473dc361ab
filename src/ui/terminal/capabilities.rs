//! What the terminal can show, told from its environment and from its answers.

use super::decoder::Answer;

const VERSION_QUERY: &str = "\x1B[>q";
const CELL_SIZE_QUERY: &str = "\x1B[16t";
/// Every terminal that answers at all answers this, so it goes last.
const ATTRIBUTES_QUERY: &str = "\x1B[c";
/// The first kitty with the placeholders that k1 draws with.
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

    /// The size that the window's pixels and cells imply, if the terminal gives both.
    pub(super) fn by_window() -> Option<Self> {
        let window = crossterm::terminal::window_size().ok()?;
        Self::new(
            window.width.checked_div(window.columns)?,
            window.height.checked_div(window.rows)?,
        )
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::ui) struct Capabilities {
    /// A protocol that is sure to work.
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

/// Gathers what is known of the terminal. An answer counts whenever it comes.
#[derive(Default)]
pub(super) struct Detector {
    capabilities: Capabilities,
    is_text_only: bool,
    claims_kitty: bool,
    has_faulty_sixel: bool,
    /// The cell size that the window's size last implied.
    by_window: Option<CellSize>,
}

impl Detector {
    /// `variable` gives the value of an environment variable, or nothing if it is not set.
    pub fn new(variable: impl Fn(&str) -> String) -> Self {
        let (term, program) = (variable("TERM"), variable("TERM_PROGRAM"));
        let is_set = |name| !variable(name).is_empty();
        // A multiplexer redraws from its own text, and passes on the outer terminal's names.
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
            by_window: None,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    /// What to ask the terminal, if an answer could make a difference.
    pub fn queries(&self) -> Option<String> {
        let version = if self.claims_kitty { VERSION_QUERY } else { "" };
        (!self.is_text_only).then(|| [version, CELL_SIZE_QUERY, ATTRIBUTES_QUERY].concat())
    }

    /// Whether the terminal is of a kind that always answers.
    pub fn is_sure_to_answer(&self) -> bool {
        self.claims_kitty
    }

    pub fn learn(&mut self, answer: &Answer) {
        if self.is_text_only {
            return;
        }
        let Capabilities { graphics, cell, .. } = &mut self.capabilities;
        match *answer {
            Answer::CellSize { width, height } => *cell = CellSize::new(width, height).or(*cell),
            Answer::Version(ref name) if has_placeholders(name) => {
                *graphics = Some(Graphics::Kitty)
            }
            Answer::Attributes { has_sixel: true } if !self.has_faulty_sixel => {
                *graphics = graphics.or(Some(Graphics::Sixel));
            }
            Answer::Version(_) | Answer::Attributes { .. } => {}
        }
    }

    /// Zooming changes the size of a cell, with or without a change in their number.
    pub fn follow_zoom(&mut self, by_window: Option<CellSize>) {
        if by_window.is_some() && by_window != self.by_window {
            self.by_window = by_window;
            self.capabilities.cell = by_window;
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

    const SIXEL: Answer = Answer::Attributes { has_sixel: true };

    fn graphics(variables: &[(&str, &str)], answer: Answer) -> Option<Graphics> {
        let mut detector = Detector::new(|name| {
            let found = variables.iter().find(|variable| variable.0 == name);
            found.map_or("", |variable| variable.1).to_owned()
        });
        detector.learn(&answer);
        detector.capabilities().graphics
    }

    #[test]
    fn an_old_kitty_is_told_from_a_new_one() {
        let kitty = |name: &str| graphics(&[("TERM", "xterm-kitty")], Answer::Version(name.into()));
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
