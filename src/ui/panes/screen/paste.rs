//! Decides whether a paste at the machine is keys to type, or source for the document.
//!
//! If source were typed, it would land in the wrong fields of KRUSADER's editor, and after the
//! first error the rest would run as commands.

use crate::formats::plain_text::counted;
use crate::krusader::prompt::{Field, Prompt};
use crate::krusader::text::{self, ParsedSource};
use crate::machine::ascii::ESCAPE;
use crate::session::{Action, Edit, LanguageId, Reader};
use crate::ui::documents::{paste_if_standard, show_document};
use crate::ui::intent::Intent;
use crate::ui::messages::Circumstance;
use crate::ui::view::View;

/// The editor starts each line with its number, in this many hex digits.
const NUMBER_WIDTH: usize = 3;

pub(super) fn intent_for(pasted: &str, view: &View) -> Intent {
    let are_keys_ahead = view.session.key_queue().progress().is_some();
    let is_at_krusader =
        matches!(view.session.board().reader(), Reader::Krusader(_)) && !are_keys_ahead;
    let is_free = view.text().is_blank()
        || view.session.documents().active_language() == LanguageId::Standard;
    if is_at_krusader
        && is_free
        && !has_esc(pasted)
        && !starts_with_command(pasted)
        && let Some(intent) = paste_if_standard(pasted, view)
    {
        return intent;
    }
    match view.session.board().reader() {
        Reader::Krusader(prompt) if !are_keys_ahead && is_source(pasted, prompt) => {
            let line = match prompt {
                Prompt::Editor(_) => editors_line(view),
                Prompt::Shell | Prompt::Pager => None,
            };
            insert(pasted, line, view)
        }
        _ => Action::Type(pasted.to_owned()).into(),
    }
}

/// Splits a command that opens the editor from the source after it, if that is in columns. A script
/// of keys never is, because in the editor each space moves to the next field.
pub(in crate::ui) fn split_off_command(pasted: &str) -> Option<(&str, &str)> {
    let (command, rest) = pasted.split_at(pasted.find('\n')? + 1);
    let opens_editor =
        matches!(command.split_whitespace().next()?, "N" | "n" | "I" | "i" | "E" | "e");
    let has_columns = rest.lines().any(|line| line.contains("  ") && text::is_statement(line));
    let is_source = has_columns && !has_esc(rest) && !text::is_statement(command.trim_end());
    (opens_editor && is_source).then_some((command, rest))
}

fn has_esc(text: &str) -> bool {
    text.as_bytes().contains(&ESCAPE)
}

fn starts_with_command(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default().trim();
    let is_one_letter = first.split_whitespace().next().is_some_and(|word| word.len() == 1);
    is_one_letter
        && !first.starts_with([';', '?', '*'])
        && !text::is_statement(first)
        && !first.contains('=')
}

/// Whether `text` is source, and not a script of keys, which has an Esc or starts with a command.
fn is_source(text: &str, prompt: Prompt) -> bool {
    if has_esc(text) {
        return false;
    }
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let Some(first) = lines.next() else { return false };
    match prompt {
        Prompt::Editor(_) if lines.next().is_some() => true,
        // One line may be meant for the field that the cursor is in.
        Prompt::Editor(field) => {
            matches!(field, None | Some(Field::Label)) && text::is_statement(first)
        }
        Prompt::Shell | Prompt::Pager => {
            !starts_with_command(text)
                && text::parse(text.lines()).source().lines().any(|it| it.statement().is_some())
        }
    }
}

/// Returns the number of the line that KRUSADER's editor asks for, as the screen shows it.
fn editors_line(view: &View) -> Option<usize> {
    let display = view.session.machine().display();
    let (_, cursor_row) = display.cursor();
    let row = display.rows().nth(cursor_row)?;
    let digits = str::from_utf8(&row[..NUMBER_WIDTH]).ok()?;
    usize::from_str_radix(digits, 16).ok()
}

/// Inserts before `line` and starts the editor again after the new lines, or else appends.
fn insert(pasted: &str, line: Option<usize>, view: &View) -> Intent {
    let document = view.session.documents().get(LanguageId::Krusader);
    let reading = text::parse(pasted.lines());
    let lines = document.language().lines(document.text());
    let after_the_last = lines.all().last().map_or(0, |last| last.line + 1);
    let index = line.and_then(|number| lines.get(number)).map_or(after_the_last, |it| it.line);
    let at = document.text().line_start(index);
    let before = &document.text().as_str()[..at];
    let line_end = if before.is_empty() || before.ends_with('\n') { "" } else { "\n" };
    let new = format!("{line_end}{}\n", without_line_numbers(pasted, &reading).trim_end());

    let is_shown = view.session.documents().active_language() == LanguageId::Krusader;
    let show = if is_shown { Intent::Nothing } else { show_document(LanguageId::Krusader, view) };
    let edit = show.then(Action::StartKrusader).then(Action::Edit(Edit::new(at..at, new)));
    if reading.has_errors() {
        return edit.then(Intent::ShowFirstError).then(Intent::SayWhile(
            "The pasted source has mistakes, which are marked".to_owned(),
            Circumstance::Errors,
        ));
    }
    let count = reading.tokens().count();
    let editor = match line {
        Some(line) => Action::Type(format!("I {:X}\n", line + count)).into(),
        None => Intent::Nothing,
    };
    edit.then(editor).then(Intent::Say(format!("Pasted {} of source", counted(count, "line"))))
}

/// Removes a listing's line numbers, which would be wrong at the new position.
fn without_line_numbers(pasted: &str, reading: &ParsedSource) -> String {
    if reading.is_listing && !reading.has_errors() {
        text::write(&reading.source())
    } else {
        pasted.to_owned()
    }
}
