//! The foot of the pane, which explains the instruction under the cursor.

use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::basic;
use super::caret::column_at;
use super::explain::Explanation;
use super::reported::Reported;
use crate::formats::plain_text;
use crate::krusader::tokens::Operation;
use crate::ui::style::Styles;
use crate::ui::view::View;
use crate::ui::widgets::wrap;

const ADVICE: &str =
    "A label starts its line, and Tab goes on to the instruction. A comment starts with ;";
const SEPARATOR: &str = " · ";

/// Returns the line and column of `offset`, counted as other editors and `k1 asm` count them.
pub(super) fn place(offset: usize, view: &View) -> String {
    let text = view.text();
    format!("{}:{}", text.line_at(offset) + 1, column_at(text, offset) + 1)
}

/// Returns the rows of the foot, for the cursor at `offset`. What is wrong with the whole comes first.
pub(super) fn rows(offset: usize, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    if let Some(problem) = view.report.errors().find(|problem| problem.line.is_none()) {
        return wrap(&plain_text::printable(&problem.cause), width, styles.error);
    }
    let reported = Reported::of(view);
    let text = view.text();
    let line = text.line_at(offset);
    let written = text.line(line);
    if view.session.is_in_basic() {
        return basic::foot(written, offset - text.line_start(line), width, styles);
    }
    let mnemonic = written[reported.fields(line).mnemonic.clone()].to_ascii_uppercase();
    let edition = view.session.tracked().edition();
    let Some(operation) = Operation::all_in(edition).find(|it| it.name() == mnemonic) else {
        return wrap(ADVICE, width, styles.dim);
    };
    let opcode = reported.code(line).map(|code| code.bytes[0]);
    let cpu = view.session.settings().cpu;
    rows_of(Explanation::of(operation, opcode, edition, cpu), width, styles)
}

fn rows_of(explanation: Explanation, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let Explanation { name, facts, forms } = explanation;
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
