//! The marks that the list of regions and the chart share.

use ratatui::text::Span;

use crate::machine;
use crate::session::map::Kind;
use crate::ui::style::Styles;
use crate::ui::view::View;

pub(super) fn swatch(kind: Kind, styles: &Styles) -> Span<'static> {
    match kind {
        Kind::Code => Span::styled("■", styles.accent),
        Kind::Source | Kind::Program => Span::styled("■", styles.label),
        Kind::Globals | Kind::Locals | Kind::Forwards | Kind::Variables => {
            Span::styled("▪", styles.number)
        }
        Kind::ZeroPage | Kind::Stack | Kind::Pia | Kind::Cassette => Span::styled("▪", styles.text),
        Kind::Krusader | Kind::Basic | Kind::Rom | Kind::Monitor => Span::styled("□", styles.dim),
        Kind::Free => Span::styled("·", styles.dim),
        Kind::EmptySocket | Kind::Label => Span::raw(" "),
    }
}

/// Returns the mark for the program counter in `span`, or else for a recent access in `touched`.
pub(super) fn activity(
    span: machine::Span,
    touched: machine::Span,
    view: &View,
) -> Option<Span<'static>> {
    if span.contains(view.session.machine().pc()) {
        return Some(Span::styled("►", view.styles.accent));
    }
    let (was_read, was_written) = view.session.debugger().traffic().within(touched);
    if was_written {
        Some(Span::styled("w", view.styles.warning))
    } else if was_read {
        Some(Span::styled("r", view.styles.accent))
    } else {
        None
    }
}
