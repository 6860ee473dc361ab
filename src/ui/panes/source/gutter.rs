//! The gutter to the left of a line: its marks, number, address, bytes and cycles.

use ratatui::text::Span;

use crate::debug::timing;
use crate::formats::Block;
use crate::ui::panes::listing;
use crate::ui::view::View;

/// The text keeps this many columns, if a narrower gutter can give them to it.
const MIN_TEXT_WIDTH: u16 = 28;
const ROOMY_TEXT: u16 = 48;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Gutter {
    /// Everything except the bytes.
    #[default]
    Narrow,
    /// Everything, with no spaces between the bytes.
    Compact,
    Roomy,
    /// The marks alone, for a language that makes no code.
    Marks,
}

/// What the gutter shows for one line.
pub(super) struct LineInfo {
    pub has_breakpoint: bool,
    pub has_error: bool,
    pub is_current: bool,
    pub has_cursor: bool,
    pub number: Option<usize>,
    pub code: Option<Block>,
    pub is_instruction: bool,
}

impl Gutter {
    pub fn for_width(width: u16) -> Self {
        if width >= Self::Roomy.width() + ROOMY_TEXT {
            Self::Roomy
        } else if width >= Self::Compact.width() + MIN_TEXT_WIDTH {
            Self::Compact
        } else {
            Self::Narrow
        }
    }

    pub fn width(self) -> u16 {
        match self {
            Self::Narrow => 14,
            Self::Compact => 20,
            Self::Roomy => 24,
            Self::Marks => 2,
        }
    }

    pub fn spans(self, info: &LineInfo, view: &View) -> Vec<Span<'static>> {
        let styles = &view.styles;
        let lit = if info.has_cursor || info.is_current { styles.accent } else { styles.dim };
        let [breakpoint, mut pointer] =
            listing::margin(info.has_breakpoint, info.is_current, styles);
        if info.has_error && !info.is_current {
            pointer = Span::styled("×", styles.error);
        }
        let mut spans = vec![breakpoint, pointer];
        if self == Self::Marks {
            return spans;
        }
        let number = info.number.map(|number| format!("{number:03X}")).unwrap_or_default();
        spans.push(Span::styled(format!("{number:4}"), lit));
        let Some(code) = &info.code else { return spans };

        let address = Span::styled(format!("{} ", code.address), lit);
        if let Some(spent) = code.span().and_then(|span| listing::profiled(span, view)) {
            // The profile takes the place of the bytes, or of the address where there are none.
            if self != Self::Narrow {
                spans.push(address);
            }
            spans.push(spent);
            return spans;
        }
        spans.push(address);
        match self {
            Self::Roomy => spans.push(listing::pad(listing::bytes(&code.bytes, " ", styles), 9)),
            Self::Compact => spans.push(listing::pad(listing::bytes(&code.bytes, "", styles), 7)),
            Self::Narrow | Self::Marks => {}
        }
        if info.is_instruction {
            let cycles = timing::cycles(view.session.settings().cpu, code.bytes[0]);
            let has_room_for_plus = self != Self::Compact;
            let plus = if has_room_for_plus && cycles.start() != cycles.end() { "+" } else { "" };
            spans.push(Span::styled(format!("{}{plus}", cycles.start()), styles.number));
        }
        spans
    }
}
