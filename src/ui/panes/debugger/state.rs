//! What the debug view says about the machine beside its code.

use ratatui::text::{Line, Span};

use super::DebugPane;
use crate::debug::breakpoints::Breakpoint;
use crate::debug::condition::FLAG_LETTERS;
use crate::debug::stack;
use crate::formats::hex;
use crate::machine::{Cycles, Registers};
use crate::session::Session;
use crate::ui::style::Styles;
use crate::ui::widgets::wrap;

const MOST_CALLS: usize = 8;
const MOST_PROFILED_LABELS: usize = 8;

pub(super) fn registers(session: &Session, styles: &Styles) -> Vec<Line<'static>> {
    let Registers { pc, a, x, y, s, p } = session.machine().cpu().registers();
    let field = |name: &'static str, value: String| {
        [Span::styled(name, styles.dim), Span::styled(value, styles.text)]
    };
    let bytes = [("  A ", a), ("  X ", x), ("  Y ", y), ("  S ", s)]
        .map(|(name, value)| field(name, hex(&[value])));
    // A set flag is a capital, so that it shows without colour too.
    let flag = |(place, letter): (usize, char)| match p << place & 0x80 {
        0 => Span::styled(letter.to_ascii_lowercase().to_string(), styles.dim),
        _ => {
            Span::styled(letter.to_string(), if letter == '-' { styles.dim } else { styles.accent })
        }
    };
    let time = match session.last_run_cycles() {
        Some(cycles) => field("  last R ", format!("{cycles} cycles")),
        None => field("  cycle ", session.machine().cycles().to_string()),
    };
    vec![
        field("PC ", pc.to_string()).into_iter().chain(bytes.into_iter().flatten()).collect(),
        FLAG_LETTERS.char_indices().map(flag).chain(time).collect(),
        Line::default(),
    ]
}

/// Most important first, as the end may not fit.
pub(super) fn details(
    pane: &DebugPane,
    session: &Session,
    styles: &Styles,
    width: u16,
) -> Vec<Line<'static>> {
    let (machine, names) = (session.machine(), session.names());
    let mut lines =
        pane.reason.as_ref().map(|it| wrap(it, width, styles.warning)).unwrap_or_default();

    let calls = [machine.pc()].into_iter().chain(stack::calls(machine)).take(MOST_CALLS);
    let chain = calls.map(|at| names.describe(at)).collect::<Vec<_>>().join(" ‹ ");
    // A running program's calls change with every frame, and the view would jump with their length.
    lines.extend(
        wrap(&format!("in {chain}"), width, styles.text).into_iter().take(if session.is_paused() {
            3
        } else {
            1
        }),
    );

    for name in &pane.watched {
        let value = names.address(name).map(|at| {
            let (byte, word) = (machine.peek(at), machine.peek_word(at));
            format!("{at}: {byte:02X} ({byte})  word {word}")
        });
        let value = Span::styled(value.unwrap_or_else(|_| "not defined".to_owned()), styles.accent);
        lines.push(Line::from(vec![Span::raw(format!("{name:7} ")), value]));
    }
    if let Some(profile) = session.profile() {
        let total = profile.total().0.max(1) as f64;
        let row = |(name, cycles): (String, Cycles)| {
            Line::styled(
                format!("{:5.1}% {cycles:>12} {name}", 100.0 * cycles.0 as f64 / total),
                styles.dim,
            )
        };
        lines.extend(profile.by_label(names).into_iter().take(MOST_PROFILED_LABELS).map(row));
    }
    let breakpoint = |it: &Breakpoint| {
        Line::styled(format!("● {it}"), if it.spans.is_empty() { styles.dim } else { styles.error })
    };
    lines.extend(session.breakpoints().iter().map(breakpoint));
    lines
}
