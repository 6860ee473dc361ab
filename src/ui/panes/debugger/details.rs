//! The debugger's registers, calls and watched values. Changes from the last step are marked.

use ratatui::text::{Line, Span};

use crate::debug::condition::FLAG_LETTERS;
use crate::debug::stack;
use crate::machine::Registers;
use crate::ui::view::View;
use crate::ui::widgets::wrap;

const MAX_CALLS: usize = 8;
const MAX_CALL_ROWS: usize = 3;
const MAX_CHANGED_BYTES: usize = 2;
const MAX_PROFILED_LABELS: usize = 8;

pub(super) fn registers(view: &View) -> [Line<'static>; 2] {
    let (session, styles) = (view.session, &view.styles);
    let now = session.machine().cpu().registers();
    let before = view.changes.registers_before().unwrap_or(now);
    let named_bytes = |it: Registers| [("A", it.a), ("X", it.x), ("Y", it.y), ("S", it.s)];

    let mut first = Line::from(vec![Span::styled("PC ", styles.dim), now.pc.to_string().into()]);
    for ((name, value), (_, old)) in named_bytes(now).into_iter().zip(named_bytes(before)) {
        let style = if value == old { styles.text } else { styles.changed };
        first.push_span(Span::styled(format!("  {name} "), styles.dim));
        first.push_span(Span::styled(format!("{value:02X}"), style));
    }

    let mut second = Line::default();
    for (place, letter) in FLAG_LETTERS.char_indices() {
        let mask = 0x80 >> place;
        let is_set = now.p & mask != 0;
        let style = match letter {
            '-' => styles.dim,
            _ if (now.p ^ before.p) & mask != 0 => styles.changed,
            _ if is_set => styles.accent,
            _ => styles.dim,
        };
        // A set flag is a capital, so that it shows without colour too.
        let shown = if is_set { letter } else { letter.to_ascii_lowercase() };
        second.push_span(Span::styled(shown.to_string(), style));
    }
    let (name, time) = match session.board().last_run_cycles() {
        Some(cycles) => ("  last R ", format!("{cycles} cycles")),
        None => ("  cycle ", session.machine().cycles().to_string()),
    };
    second.extend([Span::styled(name, styles.dim), time.into()]);
    [first, second]
}

/// Returns why the machine stopped, and what the step wrote.
pub(super) fn stop_details(reason: Option<&str>, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    let mut lines = wrap(reason.unwrap_or_default(), width, styles.warning);

    let changed = view.changes.bytes(MAX_CHANGED_BYTES + 1);
    if !changed.is_empty() {
        let mut line = Line::default();
        for (at, old, new) in changed.iter().take(MAX_CHANGED_BYTES) {
            line.push_span(Span::styled(format!("${at} {old:02X}→"), styles.dim));
            line.extend([Span::styled(format!("{new:02X}"), styles.changed), "  ".into()]);
        }
        if changed.len() > MAX_CHANGED_BYTES {
            line.push_span(Span::styled("and more", styles.dim));
        }
        lines.push(line);
    }
    lines
}

/// Returns where the machine is and the calls that led there, innermost first. They take one row,
/// or more of `spare_rows`, and end in `…` if that leaves some out.
pub(super) fn calls(width: u16, spare_rows: usize, view: &View) -> Vec<Line<'static>> {
    let (machine, names) = (view.session.machine(), view.session.debugger().names());
    let mut places = vec![names.describe(machine.pc())];
    places.extend(stack::calls(machine).take(MAX_CALLS).map(|at| names.describe(at)));
    // A running program's calls change with every frame, and the view would jump with their length.
    let max_rows = if view.is_paused() { spare_rows.clamp(1, MAX_CALL_ROWS) } else { 1 };
    let mut shown = places.len().min(MAX_CALLS);
    loop {
        let more = if shown < places.len() { " ‹ …" } else { "" };
        let text = format!("in {}{more}", places[..shown].join(" ‹ "));
        let lines = wrap(&text, width, view.styles.text);
        if lines.len() <= max_rows || shown == 1 {
            return lines;
        }
        shown -= 1;
    }
}

/// Returns the watched values, the profile and the breakpoints.
pub(super) fn persistent_details(watched: &[String], view: &View) -> Vec<Line<'static>> {
    let (session, styles) = (view.session, &view.styles);
    let mut lines: Vec<Line> = watched.iter().map(|name| watched_value(name, view)).collect();
    if let Some(profile) = session.debugger().profile() {
        let total = profile.total().0.max(1) as f64;
        let busiest = profile.by_label(session.debugger().names());
        for (name, cycles) in busiest.into_iter().take(MAX_PROFILED_LABELS) {
            let share = 100.0 * cycles.0 as f64 / total;
            lines.push(Line::styled(format!("{share:5.1}% {cycles:>12} {name}"), styles.dim));
        }
    }
    for breakpoint in session.debugger().breakpoints() {
        let style = if breakpoint.spans.is_empty() { styles.dim } else { styles.error };
        lines.push(Line::styled(format!("● {breakpoint}"), style));
    }
    lines
}

fn watched_value(name: &str, view: &View) -> Line<'static> {
    let (machine, styles) = (view.session.machine(), &view.styles);
    let value = match view.session.debugger().names().address(name) {
        Ok(at) => {
            let (byte, word) = (machine.peek(at), machine.peek_word(at));
            let style = if view.changes.has_changed(at) { styles.changed } else { styles.accent };
            Span::styled(format!("{at}: {byte:02X} ({byte})  word {word}"), style)
        }
        Err(_) => Span::styled("not defined", styles.dim),
    };
    Line::from(vec![Span::raw(format!("{name:7} ")), value])
}
