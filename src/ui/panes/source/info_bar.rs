//! The bar at the bottom of the pane, which explains the instruction under the cursor.

use std::ops::Range;

use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::annotations::Annotations;
use super::caret::column_at;
use super::line_edits::Lines;
use crate::debug::timing;
use crate::formats::plain_text::{self, counted};
use crate::machine::cpu;
use crate::session::{Explanation, Instruction};
use crate::ui::style::Styles;
use crate::ui::view::View;
use crate::ui::widgets::wrap;

const SEPARATOR: &str = " · ";

/// Returns the line and the column of `offset`. The line has the number that the pane shows.
pub(super) fn place(offset: usize, view: &View) -> String {
    let text = view.text();
    let column = column_at(text, offset) + 1;
    match view.line_name(text.line_at(offset)) {
        name if name.is_empty() => format!("column {column}"),
        name => format!("{name}:{column}"),
    }
}

/// Returns the size of the selected lines, and the cycles of running each instruction in them once.
pub(super) fn totals(selection: Range<usize>, view: &View) -> Vec<Line<'static>> {
    let (lines, annotations) = (Lines::of(view.text(), selection).indices(), Annotations::of(view));
    let info = view.session.debugger().info();
    let (cpu, mut bytes, mut fewest, mut most) = (view.session.settings().cpu, 0, 0, 0);
    for line in lines.clone() {
        let stored = info.basic_lines.as_ref().and_then(|it| it.get(it.number_of(line)?)?.code);
        bytes += stored.map_or(0, |span| span.size());
        let Some(code) = annotations.code(line) else { continue };
        bytes += code.bytes.len();
        let is_data = annotations.source_line(line).is_none_or(|it| it.is_data);
        let mut at = if is_data { code.bytes.len() } else { 0 };
        while let Some(&opcode) = code.bytes.get(at) {
            let cycles = timing::cycles(cpu, opcode);
            (fewest, most) =
                (fewest + usize::from(*cycles.start()), most + usize::from(*cycles.end()));
            at += usize::from(cpu::Instruction::decode(cpu, opcode).mode.length());
        }
    }
    let mut totals = vec![counted(lines.len(), "line"), counted(bytes, "byte")];
    match (fewest, most) {
        (0, _) => {}
        _ if fewest == most => totals.push(format!("{fewest} cycles")),
        _ => totals.push(format!("{fewest} to {most} cycles")),
    }
    vec![Line::styled(totals.join(SEPARATOR), view.styles.text)]
}

/// Returns the bar's rows for the cursor at `offset`, or an error about the whole text.
pub(super) fn rows(offset: usize, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    if let Some(error) = view.build.errors().find(|error| error.line().is_none()) {
        return wrap(&plain_text::printable(&error.message), width, styles.error);
    }
    match view.language().explain(view.context(), offset) {
        Explanation::Instruction(instruction) => rows_of(instruction, width, styles),
        Explanation::Usage(usage) => wrap(usage, width, styles.text),
        Explanation::Advice(advice) => wrap(advice, width, styles.dim),
    }
}

fn rows_of(instruction: Instruction, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let Instruction { name, facts, forms } = instruction;
    let name = Span::styled(format!("{name} "), styles.accent.add_modifier(Modifier::BOLD));
    let mut rows = vec![Line::from(name)];
    for (index, fact) in facts.into_iter().enumerate() {
        let gap = if index == 0 { "" } else { SEPARATOR };
        flow(&mut rows, Span::styled(gap, styles.dim), Span::styled(fact, styles.text), width);
    }
    for (index, (form, is_in_use)) in forms.into_iter().enumerate() {
        let form = Span::styled(form, if is_in_use { styles.number } else { styles.dim });
        match index {
            0 if rows.len() == 1 => rows.push(form.into()),
            0 => flow(&mut rows, Span::styled(SEPARATOR, styles.dim), form, width),
            _ => flow(&mut rows, Span::raw("  "), form, width),
        }
    }
    rows
}

/// Adds `piece` to the last of `rows` after `gap`, or starts a row with it if it does not fit.
fn flow(rows: &mut Vec<Line<'static>>, gap: Span<'static>, piece: Span<'static>, width: u16) {
    match rows.last_mut() {
        Some(row) if row.width() + gap.width() + piece.width() <= width.into() => {
            row.extend([gap, piece])
        }
        _ => rows.push(piece.into()),
    }
}
