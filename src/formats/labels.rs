//! Label files in the format of the VICE monitor, which `ld65 -Ln` also writes.

use super::{Cause, Fault};
use crate::krusader::symbols::Symbol;
use crate::machine::Address;

fn label(line: &str) -> Option<Symbol> {
    let [command, address, name] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let digits = address.split_once(':').map_or(address, |(_memory_space, digits)| digits);
    let value: Address = digits.parse().ok()?;
    let name = name.strip_prefix('.').filter(|name| name.bytes().all(|c| c.is_ascii_graphic()))?;
    (command.eq_ignore_ascii_case("al") && !name.is_empty())
        .then(|| Symbol { name: name.to_owned(), value })
}

fn entries(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with([';', '#']))
}

pub(super) fn is_label_file(text: &str) -> bool {
    entries(text).next().is_some_and(|(_, line)| label(line).is_some())
}

pub(super) fn read(text: &str) -> Result<Vec<Symbol>, Fault> {
    entries(text).map(|(number, line)| label(line).ok_or(Fault::at(number, Cause::Label))).collect()
}

/// VICE allows no dot inside a name, so `MAIN.LOOP` becomes `MAIN_LOOP`.
pub(crate) fn write(symbols: &[Symbol]) -> String {
    let line =
        |symbol: &Symbol| format!("al C:{} .{}\n", symbol.value, symbol.name.replace('.', "_"));
    symbols.iter().map(line).collect()
}
