//! Plain-word explanations of the errors that the firmware reports. Only the firmware finds errors.

use super::errors::ErrorCode;
use super::operations::form_of;
use super::symbols::is_local;
use super::tokens::{LABEL_WIDTH, Line, Operation, Statement};
use crate::firmware::Edition;

const BYTE: &str = "$nn";
const WORD: &str = "$nnnn";
/// The text that each addressing mode puts before and after an expression.
const AFFIXES: [(&str, &str); 6] =
    [("#", ""), ("(", ",X)"), ("(", "),Y"), ("(", ")"), ("", ",X"), ("", ",Y")];

/// Explains an error that was found when a forward reference to `name` was resolved.
pub(super) fn forward_reference_cause(code: ErrorCode, name: &str) -> String {
    match code {
        ErrorCode::Symbol if name == "A" => {
            "A is never defined; for the accumulator, give no argument".to_owned()
        }
        ErrorCode::Symbol if is_a_bare_number(name) => {
            format!("{name} is read as a label; numbers are hex and start with $")
        }
        ErrorCode::Symbol if is_local(name) => format!("{name} is not defined in this module"),
        ErrorCode::Symbol => format!("{name} is never defined"),
        _ => format!("{name} is out of the branch's reach"),
    }
}

pub(super) fn refers_to(statement: Statement, name: &str) -> bool {
    term_of(statement.argument) == name
}

/// Explains the error `code` in `statement`, which follows the lines `earlier`.
pub(super) fn cause_in(
    code: ErrorCode,
    statement: Statement,
    earlier: &[Line],
    edition: Edition,
) -> String {
    let Statement { label, operation, argument, .. } = statement;
    let name = operation.name();
    if let Some(cause) = number_cause(term_of(argument), statement, earlier)
        .filter(|_| matches!(code, ErrorCode::Addressing | ErrorCode::Syntax))
    {
        return cause;
    }
    match code {
        ErrorCode::Symbol if !label.is_empty() => format!("{label} is already defined"),
        ErrorCode::Addressing if operation.is_branch() && !argument.is_empty() => {
            format!("{argument} is not an address within the branch's reach")
        }
        ErrorCode::Addressing
            if argument.is_empty()
                && edition == Edition::Cmos
                && ["INC", "DEC"].contains(&name) =>
        {
            format!("{name} needs an argument; for the accumulator, use {}A", &name[..2])
        }
        ErrorCode::Addressing if argument.is_empty() => format!("{name} needs an argument"),
        ErrorCode::Addressing if operation.never_has_an_argument() => {
            format!("{name} takes no argument")
        }
        ErrorCode::Addressing | ErrorCode::Syntax if ["#'", "'"].contains(&argument) => {
            "a space ends the argument, even between quotes; write $20 for it".to_owned()
        }
        ErrorCode::Addressing => argument_cause(statement, earlier, edition),
        ErrorCode::Syntax if operation.is_directive() => match name {
            ".=" => {
                ".= needs a global label, and a value whose labels are defined on earlier lines"
            }
            ".M" => ".M needs a global label, and either no argument or a plain address",
            ".B" => ".B needs one value up to $FF, whose labels are defined on earlier lines",
            ".W" => ".W needs one value, whose labels are defined on earlier lines",
            _ => ".S needs up to 13 characters between single quotes",
        }
        .to_owned(),
        ErrorCode::Overflow => {
            "there is no room: the code would overwrite memory that KRUSADER needs, \
            or there are more than 256 globals, 32 locals in a module or 85 open forward references"
                .to_owned()
        }
        _ => code.meaning().to_owned(),
    }
}

/// Explains a number that is written as other assemblers write it.
fn number_cause(term: &str, statement: Statement, earlier: &[Line]) -> Option<String> {
    if let Some(value) = term.strip_prefix('%').and_then(|bits| u16::from_str_radix(bits, 2).ok()) {
        return Some(format!("KRUSADER has no binary numbers; write ${value:X} for {term}"));
    }
    let is_in_directive =
        statement.operation.is_directive() && statement.operation != Operation::STRING;
    let value: u16 = term.parse().ok().filter(|_| is_in_directive && !is_defined(term, earlier))?;
    Some(format!(
        "{term} is read as a label; numbers are hex and start with $, so decimal {term} is ${value:X}"
    ))
}

fn argument_cause(statement: Statement, earlier: &[Line], edition: Edition) -> String {
    let Statement { operation, argument, .. } = statement;
    let (before, expression, after) = AFFIXES
        .into_iter()
        .find_map(|(before, after)| {
            Some((before, argument.strip_prefix(before)?.strip_suffix(after)?, after))
        })
        .unwrap_or(("", argument, ""));
    let has_form =
        |forms: &[&str], size| forms.contains(&format!("{before}{size}{after}").as_str());
    let forms = forms_of(operation, edition);
    let takes = |size| has_form(&forms, size);
    let (term, needs_a_byte) =
        (term_of(argument), !takes(WORD) || expression.starts_with(['<', '>']));

    let why = if !takes(BYTE) && !takes(WORD) {
        let on_a_65c02 = forms_of(operation, Edition::Cmos);
        let is_added = has_form(&on_a_65c02, BYTE) || has_form(&on_a_65c02, WORD);
        let flag = if is_added { "that needs --edition 65c02; on the 6502 " } else { "" };
        format!("{flag}its forms are {}", forms.join("  "))
    } else if is_a_bare_number(term) && !is_defined(term, earlier) {
        forward_reference_cause(ErrorCode::Symbol, term)
    } else if needs_a_byte && is_label(term) && !is_defined(term, earlier) {
        format!("to give one byte, {term} must be defined on an earlier line")
    } else if needs_a_byte {
        "it needs one byte: up to $FF, a 'C'haracter, or < or > before a word".to_owned()
    } else {
        "an address is a label, or $ and up to four hex digits; an offset is + or - and up to two"
            .to_owned()
    };
    format!("{} cannot take {argument}: {why}", operation.name())
}

fn forms_of(operation: Operation, edition: Edition) -> Vec<&'static str> {
    operation.opcodes(edition).into_iter().filter_map(|(_, mode)| form_of(mode)).collect()
}

/// Returns the argument's label or number. A label is cut to its significant characters.
fn term_of(argument: &str) -> &str {
    let rest = argument.trim_start_matches(['#', '(', '<', '>']);
    let term = &rest[..rest.find(['+', '-', ',', ')']).unwrap_or(rest.len())];
    if is_label(term) { &term[..term.len().min(LABEL_WIDTH)] } else { term }
}

fn is_a_bare_number(term: &str) -> bool {
    !term.is_empty() && term.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_label(term: &str) -> bool {
    let letters = term.strip_prefix('.').unwrap_or(term);
    !term.is_empty() && letters.bytes().all(|it| it.is_ascii_alphanumeric())
}

fn is_defined(name: &str, earlier: &[Line]) -> bool {
    let in_scope = |line: &&Line| !(is_local(name) && line.is(Operation::MODULE));
    earlier.iter().rev().take_while(in_scope).any(|line| line.label() == Some(name))
}
