//! The directives that change how the source is read, and those that give messages.

use super::blocks;
use crate::diagnostic::{Severity, excerpt};
use crate::standard::deferred::Check;
use crate::standard::encoding::InstructionSet;
use crate::standard::keywords::Setting;
use crate::standard::lexer::Mark;
use crate::standard::parser::{Cursor, expression};
use crate::standard::pass::Pass;
use crate::standard::report::{Message, Result, error};

const MAX_MESSAGE_LENGTH: usize = 300;
/// What these features of ca65 turn on is always on here.
#[rustfmt::skip]
const ALWAYS_ON: [&str; 10] = [
    "at_in_identifiers", "dollar_is_pc", "labels_without_colons", "leading_dot_in_identifiers",
    "loose_char_term", "loose_string_term", "org_per_seg", "pc_assignment",
    "ubiquitous_idents", "underline_in_numbers",
];

pub(in crate::standard) fn run(pass: &mut Pass, directive: Setting, line: &mut Cursor) -> Result {
    match directive {
        Setting::Processor => pass.settings.set = processor(pass, line)?,
        Setting::DasmProcessor => {
            // DASM always has the undocumented instructions.
            pass.settings.set = match processor(pass, line)? {
                InstructionSet::Nmos => InstructionSet::NmosUndocumented,
                other => other,
            };
            pass.input.lexer.has_open_characters = true;
            pass.input.lexer.has_c_comments = true;
        }
        Setting::Case => pass.settings.ignores_case = !is_switched_on(pass, line),
        Setting::Nmos => pass.settings.set = InstructionSet::Nmos,
        Setting::Cmos => pass.settings.set = InstructionSet::Cmos,
        Setting::Feature => features(pass, line)?,
        Setting::LineContinuation => pass.input.continues_lines = is_switched_on(pass, line),
        Setting::Assert => {
            let test = expression::parse(pass, line)?.tree;
            line.expect(Mark::Comma, "a comma and then error or warning")?;
            let is_warning =
                line.eat_word("warning", pass.names) || line.eat_word("ldwarning", pass.names);
            if !is_warning
                && !line.eat_word("error", pass.names)
                && !line.eat_word("lderror", pass.names)
            {
                return Err(line.expected("error or warning"));
            }
            line.eat(Mark::Comma);
            let message =
                message(pass, if is_warning { Severity::Warning } else { Severity::Error }, line)?;
            pass.defer_check(Check::Assertion { test, fails_if_zero: true, message });
        }
        Setting::ErrorIf | Setting::WarningIf => {
            let test = expression::parse(pass, line)?.tree;
            line.eat(Mark::Comma);
            let severity =
                if directive == Setting::ErrorIf { Severity::Error } else { Severity::Warning };
            let message = message(pass, severity, line)?;
            pass.defer_check(Check::Assertion { test, fails_if_zero: false, message });
        }
        Setting::Error => return Err(message(pass, Severity::Error, line)?),
        Setting::Warning => return Err(message(pass, Severity::Warning, line)?),
        Setting::Note => return Err(message(pass, Severity::Note, line)?),
        Setting::Ignored => _ = line.take_rest(),
    }
    Ok(())
}

fn processor(pass: &Pass, line: &mut Cursor) -> Result<InstructionSet> {
    let at = line.location();
    let name = blocks::string_or_word(pass, line)?;
    Ok(match name.to_ascii_lowercase().as_str() {
        "6502" | "default" => InstructionSet::Nmos,
        "6502x" | "6502i" | "6510" | "nmos6502" => InstructionSet::NmosUndocumented,
        "65c02" | "65sc02" | "r65c02" | "w65c02" => InstructionSet::Cmos,
        _ => {
            return Err(error(at, format!("k1 does not assemble for the {name}"))
                .help("it has 6502, 6502X and 65C02"));
        }
    })
}

/// Takes `+`, `-`, `on` or `off`, if there is one.
fn is_switched_on(pass: &Pass, line: &mut Cursor) -> bool {
    let is_off = line.eat(Mark::Minus) || line.eat_word("off", pass.names);
    _ = line.eat(Mark::Plus) || line.eat_word("on", pass.names);
    !is_off
}

fn features(pass: &mut Pass, line: &mut Cursor) -> Result {
    loop {
        let name = pass.names.lower_case(line.expect_name()?);
        let (at, is_on) = (line.previous(), is_switched_on(pass, line));
        match pass.names.text(name) {
            "string_escapes" => pass.input.lexer.has_escapes = is_on,
            "c_comments" => pass.input.lexer.has_c_comments = is_on,
            "dollar_in_identifiers" => pass.input.lexer.has_dollars_in_names = is_on,
            "missing_char_term" => pass.input.lexer.has_open_characters = is_on,
            "force_range" => pass.settings.forces_range = is_on,
            "line_continuations" => pass.input.continues_lines = is_on,
            name if ALWAYS_ON.contains(&name) => {}
            name => return Err(error(at, format!("k1 does not have the feature {name}"))),
        }
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

/// Reads the strings and the values of a message.
fn message(pass: &mut Pass, severity: Severity, line: &mut Cursor) -> Result<Box<Message>> {
    let mut text = String::new();
    while !line.is_at_end() {
        let part = match line.eat_string() {
            Some(string) => pass.names.string(string).to_string(),
            None => {
                let tree = expression::parse(pass, line)?.tree;
                pass.value(tree).map_or("?".to_owned(), |value| format!(" ${value:X} "))
            }
        };
        pass.input.spend(8 + part.len() / 4, pass.statement_at)?;
        text += if text.ends_with(' ') { part.trim_start() } else { &part };
        if !line.eat(Mark::Comma) {
            break;
        }
    }
    let text = if text.is_empty() { "this check has failed" } else { text.trim() };
    Ok(Message::new(severity, pass.statement_at, excerpt(text, MAX_MESSAGE_LENGTH)))
}
