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
    /// VS Code's terminal keeps some keys for itself, and sends Ctrl+W for Ctrl+Backspace.
    pub is_vs_code: bool,
}

impl Capabilities {
    #[cfg(test)]
    pub fn with(graphics: Graphics, cell: CellSize) -> Self {
        Self { graphics: Some(graphics), cell: Some(cell), ..Self::default() }
    }
}

/// Collects what is known about the terminal. A reply is used however late it arrives.
///
/// A terminal that is started from another inherits its variables, so only a reply turns graphics on.
#[derive(Default)]
pub(super) struct Detector {
    capabilities: Capabilities,
    is_text_only: bool,
    expects_reply: bool,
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
        // Older versions of VS Code do not report their name, so the variable counts until `TERM` or
        // a reply contradicts it.
        let is_vs_code = program == "vscode"
            && !is_text_only
            && ["", "xterm", "xterm-256color"].contains(&term.as_str());
        let names = format!("{term} {program}").to_lowercase();
        Self {
            capabilities: Capabilities {
                lacks_braille: term == "linux",
                is_vs_code,
                ..Capabilities::default()
            },
            is_text_only,
            expects_reply: ["kitty", "ghostty", "iterm", "wezterm"]
                .iter()
                .any(|it| names.contains(it)),
            has_faulty_sixel: is_set("KONSOLE_VERSION"),
            from_window: None,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    /// Returns the queries to send, unless no reply could enable graphics.
    pub fn queries(&self) -> Option<String> {
        (!self.is_text_only).then(|| [VERSION_QUERY, CELL_SIZE_QUERY, ATTRIBUTES_QUERY].concat())
    }

    /// Whether the environment names a terminal that always replies.
    pub fn expects_reply(&self) -> bool {
        self.expects_reply
    }

    pub fn apply_reply(&mut self, reply: &Reply) {
        if self.is_text_only {
            return;
        }
        let Capabilities { graphics, cell, is_vs_code, .. } = &mut self.capabilities;
        match *reply {
            Reply::CellSize { width, height } => *cell = CellSize::new(width, height).or(*cell),
            Reply::Version(ref name) => {
                let name = name.to_lowercase();
                *graphics = protocol_of(&name).or(*graphics);
                *is_vs_code &= name.contains("xterm.js");
            }
            Reply::Attributes { has_sixel: true } if !self.has_faulty_sixel => {
                *graphics = graphics.or(Some(Graphics::Sixel));
            }
            Reply::Attributes { .. } => {}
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

/// Returns the graphics protocol of the terminal with this name and version, in lower case.
fn protocol_of(name: &str) -> Option<Graphics> {
    let version: Vec<u32> =
        name.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse).collect();
    let is_new_kitty = name.contains("kitty") && version[..] >= KITTY_WITH_PLACEHOLDERS[..];
    if is_new_kitty || name.contains("ghostty") {
        Some(Graphics::Kitty)
    } else if name.contains("iterm2") || name.contains("wezterm") {
        Some(Graphics::Iterm2)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIXEL: Reply = Reply::Attributes { has_sixel: true };

    const PLAIN: Reply = Reply::Attributes { has_sixel: false };

    fn named(name: &str) -> Reply {
        Reply::Version(name.into())
    }

    fn detect(variables: &[(&str, &str)], reply: Reply) -> Capabilities {
        let mut detector = Detector::new(|name| {
            let found = variables.iter().find(|variable| variable.0 == name);
            found.map_or("", |variable| variable.1).to_owned()
        });
        detector.apply_reply(&reply);
        detector.capabilities()
    }

    fn graphics(variables: &[(&str, &str)], reply: Reply) -> Option<Graphics> {
        detect(variables, reply).graphics
    }

    #[test]
    fn the_reply_decides_the_protocol_and_an_inherited_variable_does_not() {
        for (variable, name, protocol) in [
            (("TERM_PROGRAM", "iTerm.app"), "iTerm2 3.5.4", Graphics::Iterm2),
            (("TERM_PROGRAM", "WezTerm"), "WezTerm 20240203-110809", Graphics::Iterm2),
            (("TERM", "xterm-ghostty"), "ghostty 1.1.3", Graphics::Kitty),
        ] {
            assert_eq!(graphics(&[variable], named(name)), Some(protocol));
            assert_eq!(graphics(&[], named(name)), Some(protocol));
            assert_eq!(graphics(&[variable], named("XTerm(379)")), None);
            assert_eq!(graphics(&[variable], PLAIN), None);
            assert_eq!(graphics(&[variable], SIXEL), Some(Graphics::Sixel));
        }
    }

    #[test]
    fn a_terminal_started_from_vs_code_is_not_taken_for_it() {
        let is_vs_code =
            |term, reply| detect(&[("TERM_PROGRAM", "vscode"), ("TERM", term)], reply).is_vs_code;
        assert!(is_vs_code("xterm-256color", PLAIN));
        assert!(is_vs_code("xterm-256color", named("xterm.js(6.0.0)")));
        assert!(!is_vs_code("xterm-256color", named("XTerm(379)")));
        assert!(!is_vs_code("alacritty", PLAIN));
    }

    #[test]
    fn only_a_kitty_with_placeholders_gets_graphics() {
        let kitty = |name: &str| graphics(&[("TERM", "xterm-kitty")], named(name));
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
