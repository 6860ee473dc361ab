//! The editor's commands that concern the whole text.

use std::ops::Range;

use crate::firmware::COMMON_ADDRESSES;
use crate::formats::plain_text::counted;
use crate::machine::Address;
use crate::session::{Build, Edit, Text};
use crate::ui::intent::{Intent, Item, Menu, PaneId, Plan, Question};
use crate::ui::task::Task;
use crate::ui::view::View;

pub(super) fn go_to_line(answer: &str, view: &View) -> Plan {
    let line =
        view.line_named(answer.trim()).ok_or_else(|| format!("there is no line {answer}"))?;
    Ok(Intent::Focus(PaneId::Source).then(Intent::GoToLine(line)))
}

pub(super) fn list_uses(word: Range<usize>, view: &View) -> Intent {
    let text = view.text();
    let uses = match view.language().uses(view.context(), word) {
        Ok(uses) => uses,
        Err(advice) => return Intent::Say(advice),
    };
    let mut lines = Vec::from_iter(uses.iter().map(|range| text.line_at(range.start)));
    lines.dedup();
    let item = |&line: &usize| {
        Item::new(text.line(line).trim(), view.line_name(line), Intent::GoToLine(line))
    };
    let name = uses.first().map_or("", |range| &text.as_str()[range.clone()]);
    let title = format!("{name} is on {}", counted(lines.len(), "line"));
    Intent::Menu(Menu::new(&title, lines.iter().map(item).collect()))
}

pub(super) fn ask_for_new_name(word: Range<usize>, view: &View) -> Intent {
    match view.language().uses(view.context(), word.clone()) {
        Ok(uses) => {
            let at_cursor =
                uses.iter().find(|range| range.start <= word.end && word.start < range.end);
            let name = at_cursor.map_or("", |range| &view.text().as_str()[range.clone()]);
            Intent::Ask(Question::Rename(word), name.to_owned())
        }
        Err(advice) => Intent::Say(advice),
    }
}

pub(super) fn rename(word: Range<usize>, name: &str, view: &View) -> Plan {
    let language = view.language();
    let uses = language.uses(view.context(), word)?;
    let mut text = view.text().as_str().to_owned();
    let old_name = uses.first().map_or("", |range| &text[range.clone()]);
    language.check_new_name(view.context(), old_name, name)?;
    for range in uses.iter().rev() {
        text.replace_range(range.clone(), name);
    }
    replace_text(&text, format!("Renamed in {}", counted(uses.len(), "place")), "not renamed", view)
}

pub(super) fn format(view: &View) -> Plan {
    let format_line = |line| view.language().formatted_line(view.context(), line);
    let text = Vec::from_iter((0..view.text().line_count()).map(format_line)).join("\n");
    if text == view.text().as_str() {
        return Ok(Intent::say("The text is formatted already"));
    }
    replace_text(&text, "Formatted".to_owned(), "not formatted", view)
}

/// Makes `text` the document's, but only if it builds to the same program.
fn replace_text(text: &str, done: String, refusal: &'static str, view: &View) -> Plan {
    let builder = view.session.documents().builder(view.session.board())?;
    let (old, new) = (view.text().clone(), Text::new(text));
    Ok(Intent::Task(Task::new("Checking", move |_| {
        if let Some(difference) =
            difference(&builder.build(old.clone()), &builder.build(new.clone()))
        {
            return Err(format!("{refusal}: {difference}").into());
        }
        Ok(Intent::Rewrite(old.edit_to(new.as_str())).then(Intent::Say(done.clone())))
    })))
}

fn difference(old: &Build, new: &Build) -> Option<String> {
    if new.errors().count() > old.errors().count() {
        let is_new = |error: &&_| old.errors().all(|known| known != *error);
        return new.errors().find(is_new).map(|error| error.message.clone());
    }
    let has_other_code = old.errors().next().is_none() && old.blocks != new.blocks;
    has_other_code.then(|| "the program would have other bytes".to_owned())
}

/// Returns an item for each of the machine's common addresses, which defines it in the text.
pub(super) fn addresses(view: &View) -> Vec<Item> {
    let item = |(name, address, purpose)| {
        Item::new(
            format!("Define {name}"),
            format!("${address:04X}, {purpose}"),
            define(name, Address(address), view),
        )
    };
    COMMON_ADDRESSES.map(item).into()
}

/// Inserts the definition of `name` below the comments at the top of the text.
fn define(name: &str, address: Address, view: &View) -> Intent {
    let Some(definition) = view.language().constant(name, address) else {
        return Intent::Say(format!(
            "BASIC has no names for addresses. This one is {}",
            address.0 as i16
        ));
    };
    if view.build.debug_info.globals().any(|known| known.name.eq_ignore_ascii_case(name)) {
        return Intent::Say(format!("{name} is defined already"));
    }
    let text = view.text();
    let comments = text.lines().take_while(|line| line.starts_with(';')).count();
    let at = text.line_start(comments.min(text.line_count() - 1));
    let edit = Intent::Rewrite(Edit::new(at..at, format!("{definition}\n")));
    edit.then(Intent::Open(PaneId::Source)).then(Intent::Say(format!("Added {definition}")))
}
