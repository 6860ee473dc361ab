//! The debugger's registers, calls, variables and watches. Changes from the last step are marked.

use ratatui::text::{Line, Span};

use crate::basic::variables;
use crate::debug::condition::FLAG_LETTERS;
use crate::debug::data;
use crate::debug::watches::Watch;
use crate::machine::{self, Registers};
use crate::ui::view::View;
use crate::ui::widgets::wrap;

const MAX_CALLS: usize = 8;
const MAX_CALL_ROWS: usize = 3;
const MAX_CHANGED_BYTES: usize = 2;
const MAX_PROFILED_LABELS: usize = 8;
const MIN_NAME_WIDTH: usize = 7;
/// Only a longer name than this puts its value out of line.
const MAX_NAME_WIDTH: usize = 18;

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

/// Returns why the machine stopped, the operand of the next instruction, and what the step wrote.
pub(super) fn stop_details(reason: Option<&str>, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    let mut lines = wrap(reason.unwrap_or_default(), width, styles.warning);

    let (machine, info) = (view.session.machine(), view.session.debugger().info());
    if info.is_in_basic(machine) {
        return lines;
    }
    let operand = data::describe_operand(machine, info).filter(|_| view.is_paused());
    lines.extend(operand.map(|text| Line::styled(text, styles.accent)));

    let changed = view.changes.bytes(MAX_CHANGED_BYTES + 1);
    if !changed.is_empty() {
        let mut line = Line::default();
        for (at, old, new) in changed.iter().take(MAX_CHANGED_BYTES) {
            line.push_span(Span::styled(
                format!(
                    "{} {old:02X}→",
                    info.names.at(*at).map_or(format!("${at}"), str::to_owned)
                ),
                styles.dim,
            ));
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
    let (machine, info) = (view.session.machine(), view.session.debugger().info());
    let mut places = vec![info.describe(info.location(machine))];
    places.extend(info.calls(machine).into_iter().take(MAX_CALLS).map(|at| info.describe(at)));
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
pub(super) fn persistent_details(view: &View) -> Vec<Line<'static>> {
    let (session, styles) = (view.session, &view.styles);
    let mut lines = watches(view);
    if let Some(profile) = session.debugger().profile() {
        let total = profile.total().0.max(1) as f64;
        let busiest = profile.busiest(session.debugger().info());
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

pub(super) fn watches(view: &View) -> Vec<Line<'static>> {
    view.session.debugger().watches().iter().map(|it| watched_value(it, view)).collect()
}

fn watched_value(watch: &Watch, view: &View) -> Line<'static> {
    let name = watch.to_string();
    match watch.read(view.session.machine(), view.session.debugger().info()) {
        Some(reading) => {
            named_value(&name, 0, reading.text, has_changed(&reading.spans, view), view)
        }
        None => Line::from(vec![
            Span::raw(format!("{name:MIN_NAME_WIDTH$} ")),
            Span::styled("not defined", view.styles.dim),
        ]),
    }
}

/// Returns a line for each of the program's variables, and whether the last step has changed it.
pub(super) fn variables(view: &View) -> Vec<(Line<'static>, bool)> {
    let (machine, info) = (view.session.machine(), view.session.debugger().info());
    let variables: Vec<_> = match info.basic_lines {
        Some(_) => variables::read(machine)
            .into_iter()
            .map(|it| (it.value.to_string(), it.name, it.span))
            .collect(),
        None => data::variables(info, machine)
            .into_iter()
            .map(|it| (it.value(machine), it.name, it.span))
            .collect(),
    };
    let width = variables.iter().map(|(_, name, _)| name.len()).max().unwrap_or(0);
    let line = |(value, name, span): (String, String, machine::Span)| {
        let has_changed = has_changed(&[span], view);
        (named_value(&name, width, value, has_changed, view), has_changed)
    };
    variables.into_iter().map(line).collect()
}

fn has_changed(spans: &[machine::Span], view: &View) -> bool {
    spans.iter().flat_map(|span| span.addresses()).any(|address| view.changes.has_changed(address))
}

/// A changed value has a mark as well as its style, so that it shows without colour too.
fn named_value(
    name: &str,
    width: usize,
    value: String,
    has_changed: bool,
    view: &View,
) -> Line<'static> {
    let width = width.clamp(MIN_NAME_WIDTH, MAX_NAME_WIDTH);
    let (mark, style) =
        if has_changed { ('*', view.styles.changed) } else { (' ', view.styles.accent) };
    Line::from(vec![Span::raw(format!("{name:width$}{mark}")), Span::styled(value, style)])
}
