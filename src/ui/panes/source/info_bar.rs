//! The bar at the bottom of the pane, which explains the instruction under the cursor.

use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::caret::column_at;
use crate::formats::plain_text;
use crate::session::{Explanation, Instruction};
use crate::ui::style::Styles;
use crate::ui::view::View;
use crate::ui::widgets::wrap;

const SEPARATOR: &str = " · ";

/// Returns the line and column of `offset`, counted as other editors and `k1 asm` count them.
pub(super) fn place(offset: usize, view: &View) -> String {
    let text = view.text();
    format!("{}:{}", text.line_at(offset) + 1, column_at(text, offset) + 1)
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
