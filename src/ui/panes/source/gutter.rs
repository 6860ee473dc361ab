//! The gutter to the left of a line: its marks, number, address, bytes and cycles.

use ratatui::text::Span;

use crate::debug::lines::Numbering;
use crate::debug::timing;
use crate::formats::Block;
use crate::machine::Cycles;
use crate::machine::cpu::Instruction;
use crate::ui::intent::PaneId;
use crate::ui::panes::listing;
use crate::ui::view::View;

/// The text keeps this many columns, if a narrower gutter can give them to it.
const MIN_TEXT_WIDTH: u16 = 28;
const ROOMY_TEXT: u16 = 48;
const PROFILE_WIDTH: u16 = 7;

/// KRUSADER's line numbers have this many digits, and no others have fewer.
const MIN_DIGITS: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct Gutter {
    detail: Detail,
    /// How much wider than usual the line numbers are.
    extra_digits: u16,
    /// The columns for the profile, where it cannot take the place of an address.
    profile_width: u16,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Detail {
    /// Everything except the bytes.
    #[default]
    Narrow,
    /// Everything, with no spaces between the bytes.
    Compact,
    Roomy,
    /// The marks and the number, for C, and where the debugger leaves little room.
    Numbers,
    /// The marks alone, for a language whose lines start with their numbers.
    Marks,
}

/// What the gutter shows for one line.
pub(super) struct LineInfo {
    pub has_breakpoint: bool,
    pub has_error: bool,
    pub is_current: bool,
    pub has_cursor: bool,
    pub number: String,
    pub code: Option<Block>,
    pub is_instruction: bool,
    /// Its cycles in the profile, while there is one.
    pub cycles: Option<Cycles>,
}

impl Detail {
    fn width(self) -> u16 {
        match self {
            Self::Narrow => 14,
            Self::Compact => 20,
            Self::Roomy => 24,
            Self::Numbers => 6,
            Self::Marks => 2,
        }
    }
}

impl Gutter {
    /// Returns the gutter for the document, in a pane of this width.
    pub fn for_document(width: u16, view: &View) -> Self {
        if !view.language().makes_code() {
            return Self::with_detail(Detail::Marks, 0, view);
        }
        Self::new(
            width,
            view.language().line_number(view.text().line_count() - 1).len(),
            true,
            view,
        )
    }

    /// `digits` is the length of the last line's number.
    pub fn new(width: u16, digits: usize, has_addresses: bool, view: &View) -> Self {
        // KRUSADER's lines are short enough for the narrow gutter. Other source is not.
        let is_cramped = width < Detail::Narrow.width() + MIN_TEXT_WIDTH
            && view.open_panes.is_open(PaneId::Debugger)
            && view.session.debugger().info().lines.numbering == Numbering::File;
        let detail = if !has_addresses || is_cramped {
            Detail::Numbers
        } else if width >= Detail::Roomy.width() + ROOMY_TEXT {
            Detail::Roomy
        } else if width >= Detail::Compact.width() + MIN_TEXT_WIDTH {
            Detail::Compact
        } else {
            Detail::Narrow
        };
        Self::with_detail(detail, digits, view)
    }

    fn with_detail(detail: Detail, digits: usize, view: &View) -> Self {
        let needs_room = matches!(detail, Detail::Marks | Detail::Numbers)
            && view.session.debugger().profile().is_some();
        let extra_digits = digits.saturating_sub(MIN_DIGITS) as u16;
        Self { detail, extra_digits, profile_width: if needs_room { PROFILE_WIDTH } else { 0 } }
    }

    pub fn width(self) -> u16 {
        self.detail.width() + self.extra_digits + self.profile_width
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
        if self.detail != Detail::Marks {
            let digits = MIN_DIGITS + usize::from(self.extra_digits);
            spans.push(Span::styled(format!("{:>digits$} ", info.number), lit));
        }
        let spent = info.cycles.map(|cycles| listing::profiled(cycles, styles));
        if matches!(self.detail, Detail::Marks | Detail::Numbers) {
            spans.extend(spent);
            return spans;
        }
        let Some(code) = &info.code else { return spans };

        let address = Span::styled(format!("{} ", code.address), lit);
        if let Some(spent) = spent {
            // The profile takes the place of the bytes, or of the address where there are none.
            if self.detail != Detail::Narrow {
                spans.push(address);
            }
            spans.push(spent);
            return spans;
        }
        spans.push(address);
        match self.detail {
            Detail::Roomy => spans.push(listing::pad(listing::bytes(&code.bytes, " ", styles), 9)),
            Detail::Compact => spans.push(listing::pad(listing::bytes(&code.bytes, "", styles), 7)),
            Detail::Narrow | Detail::Numbers | Detail::Marks => {}
        }
        let cpu = view.session.settings().cpu;
        // A macro call may be several instructions.
        let is_single =
            usize::from(Instruction::decode(cpu, code.bytes[0]).mode.length()) == code.bytes.len();
        if info.is_instruction && is_single {
            let cycles = timing::cycles(cpu, code.bytes[0]);
            let has_room_for_plus = self.detail != Detail::Compact;
            let plus = if has_room_for_plus && cycles.start() != cycles.end() { "+" } else { "" };
            spans.push(Span::styled(format!("{}{plus}", cycles.start()), styles.number));
        }
        spans
    }
}
