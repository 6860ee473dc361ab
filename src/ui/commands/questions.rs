//! The plan for the answer to each question.

use super::{archive, debugger, editing, exports, files, language, macros, settings, tape};
use crate::debug::condition::{self, Register};
use crate::debug::watches::Watch;
use crate::formats::FileSpec;
use crate::machine::Address;
use crate::session::{Action, Rewind};
use crate::ui::intent::{CommandError, Export, Intent, PaneId, Plan, Question};
use crate::ui::view::View;

/// Returns the plan for `text` as the answer to `question`, or why it is not a valid answer.
pub(in crate::ui) fn answer(question: Question, text: &str, view: &View) -> Plan {
    let names = view.session.debugger().names();
    let in_debugger = |intent: Intent| Ok(intent.then(Intent::Open(PaneId::Debugger)));
    match question {
        Question::Save(export) => exports::save_as(export, text, view),
        Question::Range => Ok(exports::ask_for_name(Export::Memory(text.parse()?), view)),
        Question::RawAddress(path) => {
            Ok(files::open_file(FileSpec { path, address: Some(text.parse()?) }, view))
        }
        Question::Tape => tape::insert(text, view),
        Question::SnapshotName => archive::save_snapshot(text, view),
        Question::MacroName(path) => macros::rename(&path, text, view),
        Question::MacroKey(name) => settings::bind_macro(&name, text, view),
        Question::GoTo => Ok(Intent::ShowMemory(names.address(text)?)),
        Question::Search => Ok(Intent::FindBytes(bytes_to_find(text)?)),
        Question::LastWrite => debugger::rewind(Rewind::ToWrite(names.address(text)?), view),
        Question::Breakpoint => in_debugger(Intent::Act(Action::AddBreakpoint(text.parse()?))),
        Question::Watch => in_debugger(Action::AddWatch(watch(text, view)?).into()),
        Question::GoToLine => editing::go_to_line(text, view),
        Question::Rename(word) => editing::rename(word, text.trim(), view),
        Question::Renumber => language::renumber(text, view),
        Question::Register => set_registers(text, view),
    }
}

/// Reads a watch. A name in the text may be watched before the machine has its code.
fn watch(text: &str, view: &View) -> Result<Watch, CommandError> {
    let watch: Watch = text.parse()?;
    let info = view.session.debugger().info();
    let is_variable = info.basic_lines.is_some() && watch.as_variable().is_some();
    if !is_variable && view.build.debug_info.names.address(watch.place()).is_err() {
        info.names.address(watch.place())?;
    }
    Ok(watch)
}

/// Reads bytes in hex, or text in quotes.
fn bytes_to_find(text: &str) -> Result<Vec<u8>, &'static str> {
    const ADVICE: &str = "Give bytes in hex, such as 20 EF FF, or \"TEXT\" in quotes";
    let byte = |word: &str| match word.parse() {
        Ok(Address(value)) => u8::try_from(value).map_err(|_| ADVICE),
        Err(_) => Err(ADVICE),
    };
    let bytes = match text.strip_prefix(['"', '\'']) {
        Some(rest) => rest.trim_end_matches(['"', '\'']).to_ascii_uppercase().into_bytes(),
        None => text.split_whitespace().map(byte).collect::<Result<_, _>>()?,
    };
    if bytes.is_empty() { Err(ADVICE) } else { Ok(bytes) }
}

fn set_registers(text: &str, view: &View) -> Plan {
    let mut registers = view.session.machine().cpu().registers();
    let words: Vec<&str> = text.split(['=', ' ']).filter(|word| !word.is_empty()).collect();
    let (pairs, remainder) = words.as_chunks();
    if pairs.is_empty() || !remainder.is_empty() {
        return Err("write it as REGISTER=VALUE".into());
    }
    for [name, value] in pairs {
        let register: Register = name.parse()?;
        let value = if register == Register::Pc {
            view.session.debugger().names().address(value)?.0
        } else {
            condition::value(value)?
        };
        registers = register.set(registers, value)?;
    }
    Ok(Action::Registers(registers).into())
}
