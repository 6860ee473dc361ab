//! Label files: VICE's, which ld65, ACME and 64tass can write, and the `NAME = $0300` lists of the
//! last two.

use super::warning;
use crate::diagnostic::Diagnostic;
use crate::krusader::symbols::Symbol;
use crate::krusader::text::is_statement;
use crate::machine::Address;

enum Value<'a> {
    Hex(&'a str),
    /// It is decimal unless it has a prefix. It can also be a string or a list.
    Expression(&'a str),
}

/// Parses `al C:0300 .NAME`.
fn vice_entry(line: &str) -> Option<(&str, Value<'_>)> {
    let [command, address, name] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let digits = address.split_once(':').map_or(address, |(_memory_space, digits)| digits);
    let is_add_label = ["al", "add_label"].iter().any(|it| command.eq_ignore_ascii_case(it));
    is_add_label.then_some((name.strip_prefix('.')?, Value::Hex(digits)))
}

/// Parses `NAME = $0300`, also with `:=` or after ACME's `!addr`.
fn assignment(line: &str) -> Option<(&str, Value<'_>)> {
    let line = line.strip_prefix("!addr").or(line.strip_prefix("!ADDR")).unwrap_or(line);
    let (name, value) = line.split_once('=')?;
    let name = name.strip_suffix(':').unwrap_or(name).trim();
    let is_name = name.chars().all(|c| c.is_alphanumeric() || "_.@".contains(c))
        && !name.is_empty()
        && !name.ends_with('.');
    is_name.then_some((name, Value::Expression(value.trim())))
}

fn symbol(line: &str) -> Option<Symbol> {
    let (name, value) = vice_entry(line).or_else(|| assignment(line))?;
    let value = match value {
        Value::Hex(digits) => digits.parse().ok()?,
        Value::Expression(text) if ["$", "0x", "0X"].iter().any(|it| text.starts_with(it)) => {
            text.parse().ok()?
        }
        Value::Expression(text) => match text.strip_prefix('%') {
            Some(bits) => Address(u16::from_str_radix(bits, 2).ok()?),
            None => Address(text.parse().ok()?),
        },
    };
    let is_plain = !name.is_empty() && name.bytes().all(|c| c.is_ascii_graphic());
    is_plain.then(|| Symbol { name: name.to_owned(), value })
}

/// Returns the lines that are not blank, with their indices and without their comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().map(|line| line.split(';').next().unwrap_or_default().trim());
    lines.enumerate().filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Another assembler's source has assignments too, but it also has code or directives.
pub(super) fn is_label_file(text: &str) -> bool {
    let (mut has_vice_label, mut assignments, mut others) = (false, 0, 0);
    for (_, line) in lines(text) {
        if assignment(line).is_some() {
            assignments += 1;
        } else if is_statement(line) || line.starts_with(['.', '!', '*']) {
            return false;
        } else if vice_entry(line).is_some() {
            has_vice_label = true;
        } else {
            others += 1;
        }
    }
    has_vice_label || assignments > others
}

/// Lines that are not labels, or whose value does not fit 16 bits, are skipped with a warning.
pub(super) fn read(text: &str, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Symbol>, Diagnostic> {
    let (mut symbols, mut skipped) = (Vec::new(), Vec::new());
    for (index, line) in lines(text) {
        match symbol(line) {
            Some(symbol) => symbols.push(symbol),
            None => skipped.push(index),
        }
    }
    if symbols.is_empty() {
        let message = "holds no label with a 16-bit value, such as al C:0300 .NAME or NAME = $0300";
        return Err(Diagnostic::error(message));
    }
    warnings.extend(warning::for_lines(&skipped, "a line that is no 16-bit label was passed over"));
    Ok(symbols)
}

/// VICE allows only plain names, so `MAIN.LOOP`, `MAIN::LOOP` and `MAIN@LOOP` become `MAIN_LOOP`.
pub(crate) fn write(symbols: &[Symbol]) -> String {
    let line = |symbol: &Symbol| {
        format!(
            "al C:{} .{}\n",
            symbol.value,
            symbol.name.replace("::", "_").replace(['.', '@'], "_")
        )
    };
    symbols.iter().map(line).collect()
}
