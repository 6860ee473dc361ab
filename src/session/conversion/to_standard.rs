//! KRUSADER source as standard source, line for line and in the spelling that ca65 accepts.

use std::collections::{HashMap, HashSet};

use crate::formats::Block;
use crate::krusader::symbols::is_local;
use crate::krusader::text::{self, LineContent, ParsedLine, name_in, significant};
use crate::krusader::tokens::{Line, Operation, Statement};
use crate::machine::cpu::{Instruction, Mode};
use crate::machine::{Address, CpuModel};
use crate::session::language::Build;
use crate::standard;

const OPERATION_COLUMN: usize = 8;
const COMMENT_COLUMN: usize = 32;
/// ca65 reads these as registers or, before a colon, as address sizes.
const RESERVED_LETTERS: [&str; 6] = ["A", "X", "Y", "S", "Z", "F"];

/// `build` has no errors and no overlaps. `start` is where code goes unless a module says otherwise.
pub(super) fn translate(build: &Build, start: Address) -> String {
    let parsed = text::parse(build.text.lines());
    let mut lines = Vec::new();
    let mut module = 0;
    for (index, (written, read)) in build.text.lines().zip(&parsed.lines).enumerate() {
        if let LineContent::Tokens(tokens) = &read.content {
            module += usize::from(tokens.line().is(Operation::MODULE));
            let code = build.code_of(index);
            lines.push(SourceLine { written, read, tokens: tokens.line(), module, code });
        }
    }
    let mut writer = Writer {
        symbols: symbols(&lines, start.0),
        text: String::new(),
        address: start.0,
        has_origin: false,
        needs_65c02: lines.iter().any(SourceLine::needs_65c02),
    };
    for line in &lines {
        writer.line(line);
    }
    writer.text
}

struct SourceLine<'a> {
    written: &'a str,
    read: &'a ParsedLine,
    tokens: Line<'a>,
    /// The number of its module.
    module: usize,
    code: Option<Block>,
}

/// The module of a local or `None` for a global, and the characters of the name that count.
type Key<'a> = (Option<usize>, &'a str);

struct Symbol {
    name: String,
    value: u16,
}

type Symbols<'a> = HashMap<Key<'a>, Symbol>;

impl<'a> SourceLine<'a> {
    fn key(&self, name: &'a str) -> Key<'a> {
        (is_local(name).then_some(self.module), significant(name))
    }

    fn bytes(&self) -> &[u8] {
        self.code.as_ref().map_or(&[], |block| &block.bytes)
    }

    fn opcode(&self) -> Option<u8> {
        let is_instruction = !self.tokens.statement()?.operation.is_directive();
        self.bytes().first().copied().filter(|_| is_instruction)
    }

    fn needs_65c02(&self) -> bool {
        self.opcode().is_some_and(|it| !Instruction::decode(CpuModel::Nmos, it).documented)
    }
}

/// An argument in its parts. `(<TABLE+2),Y` has `(`, `<`, `TABLE`, 2 and `),Y`.
struct Argument<'a> {
    prefix: &'a str,
    part: &'a str,
    term: &'a str,
    offset: i32,
    suffix: &'a str,
}

impl<'a> Argument<'a> {
    /// The firmware has accepted `argument`, so this checks nothing.
    fn parse(argument: &'a str) -> Self {
        let split = |text: &'a str, length: usize| text.split_at(length.min(text.len()));
        let (prefix, rest) = split(argument, argument.starts_with(['#', '(']).into());
        let (part, rest) = split(rest, rest.starts_with(['<', '>']).into());
        let end = |text: &str, marks: &[char]| text.find(marks).unwrap_or(text.len());
        let length = if rest.starts_with('\'') { 3 } else { end(rest, &['+', '-', ',', ')']) };
        let (term, rest) = split(rest, length);
        let (offset, suffix) = split(rest, end(rest, &[',', ')']));
        let distance = i32::from_str_radix(offset, 16).unwrap_or(0);
        // After `*` an offset is a distance, and otherwise a signed byte.
        let offset = if term == "*" { distance } else { (distance as i8).into() };
        Self { prefix, part, term, offset, suffix }
    }

    fn term_value(&self, line: &SourceLine<'a>, here: u16, symbols: &Symbols) -> u16 {
        match self.term.as_bytes() {
            [b'*'] => here,
            [b'\'', character, ..] => (*character).into(),
            [b'$', ..] => u16::from_str_radix(&self.term[1..], 16).unwrap_or(0),
            _ => symbols.get(&line.key(self.term)).map_or(0, |symbol| symbol.value),
        }
    }

    fn value(&self, line: &SourceLine<'a>, here: u16, symbols: &Symbols) -> u16 {
        let sum = self.term_value(line, here, symbols).wrapping_add(self.offset as u16);
        match self.part {
            "<" => sum & 0xFF,
            ">" => sum >> 8,
            _ => sum,
        }
    }
}

/// Returns the value and the new name of every label.
fn symbols<'a>(lines: &[SourceLine<'a>], mut address: u16) -> Symbols<'a> {
    let cheap = cheap_locals(lines);
    let (mut symbols, mut taken, mut module_name) = (Symbols::new(), HashSet::new(), "START");
    for line in lines {
        let Some(Statement { label, operation, argument, .. }) = line.tokens.statement() else {
            continue;
        };
        let written = &line.written[line.read.fields.label.clone()];
        // An invisible character in a label is not part of its name.
        let written = if written.is_ascii() { written } else { label };
        let mut value = address;
        if [Operation::MODULE, Operation::CONSTANT].contains(&operation) && !argument.is_empty() {
            value = Argument::parse(argument).value(line, address, &symbols);
        }
        if operation == Operation::MODULE {
            (address, module_name) = (value, written);
        }
        address = address.wrapping_add(line.bytes().len() as u16);
        if label.is_empty() {
            continue;
        }
        let name = match written.strip_prefix('.') {
            Some(name) if cheap.contains(&line.key(label)) => format!("@{name}"),
            Some(name) => unique_name(format!("{module_name}_{name}"), &mut taken),
            None => unique_name(written.to_owned(), &mut taken),
        };
        symbols.insert(line.key(label), Symbol { name, value });
    }
    symbols
}

/// KRUSADER's names have no `_`, so a name that is changed here cannot take the place of another.
fn unique_name(mut name: String, taken: &mut HashSet<String>) -> String {
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        name.insert_str(0, "L_");
    }
    let upper = name.to_ascii_uppercase();
    if RESERVED_LETTERS.contains(&upper.as_str()) || standard::is_mnemonic(&name) {
        name.push('_');
    }
    while !taken.insert(name.to_ascii_uppercase()) {
        name.push('_');
    }
    name
}

/// Returns the locals that can be written with `@`. Such a name lasts only from one global to the
/// next, whereas KRUSADER's last for a whole module.
fn cheap_locals<'a>(lines: &[SourceLine<'a>]) -> HashSet<Key<'a>> {
    let mut stretches = HashMap::<Key, HashSet<usize>>::new();
    let mut globals = 0;
    for line in lines {
        let Some(Statement { label, operation, argument, .. }) = line.tokens.statement() else {
            continue;
        };
        let used = &argument[name_in(argument)];
        let mut note = |name: &'a str, stretch: usize| {
            if is_local(name) {
                stretches.entry(line.key(name)).or_default().insert(stretch);
            }
        };
        let defines_global = !label.is_empty() && !is_local(label);
        // Assemblers differ on which stretch a constant's own value is in.
        if defines_global && operation == Operation::CONSTANT {
            note(used, globals);
        }
        globals += usize::from(defines_global);
        note(label, globals);
        note(used, globals);
    }
    let is_cheap = |stretches: &HashSet<usize>| stretches.len() == 1 && !stretches.contains(&0);
    stretches.into_iter().filter(|(_, it)| is_cheap(it)).map(|(key, _)| key).collect()
}

struct Writer<'a> {
    symbols: Symbols<'a>,
    text: String,
    address: u16,
    has_origin: bool,
    /// Whether `.setcpu` is still to be written.
    needs_65c02: bool,
}

impl<'a> Writer<'a> {
    fn line(&mut self, line: &SourceLine<'a>) {
        let fields = &line.read.fields;
        let comment = &line.written[fields.comment.clone()];
        let comment = match comment {
            _ if comment.is_empty() || comment.starts_with(';') => comment.to_owned(),
            _ => format!("; {comment}"),
        };
        let Some(statement) = line.tokens.statement() else {
            let is_indented = line.written.starts_with(char::is_whitespace);
            let indent = if is_indented { OPERATION_COLUMN } else { 0 };
            self.text += format!("{:indent$}{comment}", "").trim_end();
            return self.text.push('\n');
        };
        let Statement { label, operation, argument, .. } = statement;
        let symbol = self.symbols.get(&line.key(label));
        let (name, value) = symbol.map(|it| (it.name.clone(), it.value)).unwrap_or_default();
        let label = if name.is_empty() { String::new() } else { format!("{name}:") };
        let operand = self.operand(line, &Argument::parse(argument));

        if std::mem::take(&mut self.needs_65c02) {
            self.row("", ".setcpu \"65C02\"", "");
        }
        let is_origin = operation == Operation::MODULE && !argument.is_empty();
        let uses_address = operation != Operation::CONSTANT && !is_origin || argument.contains('*');
        if uses_address && !self.has_origin {
            self.row("", &format!(".org ${:04X}", self.address), "");
        }
        self.has_origin |= uses_address || is_origin;
        if is_origin {
            self.row("", &format!(".org {operand}"), "");
            self.address = value;
        }
        match operation.name() {
            ".=" => self.row(&name, &format!("= {operand}"), &comment),
            ".M" => self.row(&label, "", &comment),
            ".B" => self.row(&label, &format!(".byte {operand}"), &comment),
            ".W" => self.row(&label, &format!(".word {operand}"), &comment),
            ".S" => self.row(&label, &string(line.bytes()), &comment),
            mnemonic => {
                let written = &line.written[fields.mnemonic.clone()];
                let mnemonic = if written.is_ascii() { written } else { mnemonic };
                self.row(&label, &format!("{mnemonic} {operand}"), &comment);
                if line.bytes() == [0, 0] {
                    self.row("", ".byte 0", "; KRUSADER is set to make BRK two bytes");
                }
            }
        }
        self.address = self.address.wrapping_add(line.bytes().len() as u16);
    }

    fn operand(&self, line: &SourceLine<'a>, argument: &Argument<'a>) -> String {
        let Argument { prefix, part, term, suffix, .. } = *argument;
        let mode = line.opcode().map(|opcode| Instruction::decode(CpuModel::Cmos, opcode).mode);
        let base = argument.term_value(line, self.address, &self.symbols);
        // KRUSADER's sums wrap round, and a branch reads its offset in whichever way is in reach.
        let sum = match (mode, line.bytes()) {
            (Some(Mode::Relative), &[_, distance]) if part.is_empty() => {
                self.address.wrapping_add(2).wrapping_add_signed((distance as i8).into())
            }
            _ => base.wrapping_add(argument.offset as u16),
        };
        let term = match self.symbols.get(&line.key(term)) {
            Some(symbol) => symbol.name.clone(),
            None if ["'''", "'\\'"].contains(&term) => format!("${base:02X}"),
            None => term.to_owned(),
        };
        let expression = match i32::from(sum) - i32::from(base) {
            0 => term,
            offset if part.is_empty() => term + &signed(offset),
            offset => format!("({term}{})", signed(offset)),
        };
        let is_absolute = matches!(mode, Some(Mode::Absolute | Mode::AbsoluteX | Mode::AbsoluteY));
        let is_jump =
            line.tokens.statement().is_some_and(|it| it.operation.name().starts_with('J'));
        let size = if is_absolute && !is_jump && line.bytes().ends_with(&[0]) { "a:" } else { "" };
        format!("{size}{prefix}{part}{expression}{suffix}")
    }

    fn row(&mut self, label: &str, code: &str, comment: &str) {
        let code = format!("{:OPERATION_COLUMN$}{code}", format!("{label} "));
        let row = format!("{:COMMENT_COLUMN$}{comment}", format!("{} ", code.trim_end()));
        self.text += row.trim_end();
        self.text.push('\n');
    }
}

fn signed(offset: i32) -> String {
    let sign = if offset < 0 { '-' } else { '+' };
    match offset.abs() {
        small @ ..10 => format!("{sign}{small}"),
        large => format!("{sign}${large:X}"),
    }
}

/// A quote cannot stand in a string, and some assemblers read a backslash as an escape.
fn string(bytes: &[u8]) -> String {
    let is_plain = |byte: &u8| !b"\"\\".contains(byte);
    let item = |run: &[u8]| match run {
        [byte] if !is_plain(byte) => format!("${byte:02X}"),
        _ => format!("\"{}\"", String::from_utf8_lossy(run)),
    };
    let runs = bytes.chunk_by(|one, next| is_plain(one) && is_plain(next));
    let items: Vec<String> = runs.map(item).collect();
    if items.is_empty() { String::new() } else { format!(".byte {}", items.join(", ")) }
}
