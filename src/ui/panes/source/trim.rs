//! What stands round the text: the title, the verdict, and the foot that explains an instruction.

use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::basic;
use super::caret;
use super::explain::Explanation;
use super::reported::Reported;
use crate::config::command::Command;
use crate::formats::plain_text::{self, counted};
use crate::krusader::tokens::Operation;
use crate::ui::view::View;
use crate::ui::widgets::{Canvas, wrap};

const SEPARATOR: &str = " · ";

/// Returns the name of the file, with a dot while it has changes that are not saved.
pub(super) fn title(view: &View) -> String {
    let contents = view.session.document().contents();
    let name = plain_text::excerpt(&contents.name().unwrap_or("untitled".to_owned()), 32);
    if contents.is_saved() { name } else { format!("{name} ●") }
}

/// Writes how the text has assembled into the top edge of the box at `area`.
pub(super) fn draw_verdict(canvas: &mut Canvas, area: Rect, view: &View) {
    let (report, styles) = (view.report, &view.styles);
    let size: usize = report.code.iter().flatten().map(|span| span.size()).sum();
    let verdict = match report.errors().count() {
        0 if size == 0 => return,
        0 => Span::styled(format!(" {} ", counted(size, "byte")), styles.dim),
        count => Span::styled(format!(" {} ", counted(count, "error")), styles.error),
    };
    let width = verdict.width() as u16;
    if usize::from(area.width) >= title(view).chars().count() + verdict.width() + 6 {
        let place = Rect { x: area.right() - width - 1, y: area.y, width, height: 1 };
        canvas.lines(place, [verdict.into()]);
    }
}

/// Returns the line and column of `offset`, counted as other editors and `k1 asm` count them.
pub(super) fn place(offset: usize, view: &View) -> String {
    let text = view.session.document().text();
    let line = text.line_at(offset);
    let column = caret::width(&text.as_str()[text.line_start(line)..offset]);
    format!("{}:{}", line + 1, column + 1)
}

/// Returns the rows of the foot, for the cursor at `offset`. What is wrong with the whole comes first.
pub(super) fn foot(offset: usize, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    if let Some(problem) = view.report.errors().find(|problem| problem.line.is_none()) {
        return wrap(&plain_text::printable(&problem.cause), width, styles.error);
    }
    let reported = Reported::of(view);
    let text = view.session.document().text();
    let line = text.line_at(offset);
    let written = text.line(line);
    if view.session.is_in_basic() {
        return basic::foot(written, offset - text.line_start(line), width, styles);
    }
    let mnemonic = written[reported.fields(line).mnemonic.clone()].to_ascii_uppercase();
    let edition = view.session.tracked().edition();
    let Some(operation) = Operation::all_in(edition).find(|it| it.name() == mnemonic) else {
        let advice =
            "A label starts its line, and Tab goes on to the instruction. A comment starts with ;";
        return wrap(advice, width, styles.dim);
    };
    let opcode = reported.code(line).map(|code| code.bytes[0]);
    let Explanation { name, facts, forms } =
        Explanation::of(operation, opcode, edition, view.session.settings().cpu);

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

/// Returns what an empty pane says while it has no focus.
pub(super) fn invitation(width: u16, view: &View) -> Vec<Line<'static>> {
    let text = format!(
        "{} writes a program here. What you type at {} shows here too.",
        view.key(Command::Edit),
        if view.session.is_in_basic() { "BASIC" } else { "KRUSADER" }
    );
    wrap(&text, width, view.styles.dim)
}
