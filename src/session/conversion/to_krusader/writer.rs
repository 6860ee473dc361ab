//! Writing a planned program in the editor's columns.

use super::plan::Plan;
use super::program::{Content, Entry, Notation, Opcode, Order, Piece, Program, Value};
use crate::krusader::operations::form_of;
use crate::krusader::text::{COMMENT_WIDTH, WHOLE_LINE_COMMENT_WIDTH, is_typable, normalise_char};
use crate::krusader::tokens::{Line, Operation, Source, Statement};
use crate::machine::cpu::Mode;
use crate::standard::Part;

const EARLY_NAMES_HEADING: &str = "Addresses that are needed before their lines. Update them when \
    the code moves.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comments {
    /// One that is too long for its field goes above its line.
    All,
    /// Only what fits beside a statement is kept.
    Short,
    None,
}

/// What is given up to make a source smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Style {
    pub comments: Comments,
    /// Whether two bytes of data share a `.W`.
    pub pairs_bytes: bool,
    pub name_width: usize,
}

#[derive(Debug, Default)]
pub(super) struct Written {
    pub source: Source,
    /// For each line, the address of the piece that it belongs to.
    pub addresses: Vec<u16>,
    /// How many operands hold a label's address in a form that does not follow the label.
    pub fixed_addresses: usize,
}

pub(super) fn write(program: &Program, plan: &Plan, style: Style) -> Written {
    let written = Written::default();
    let mut writer = Writer { program, plan, style, written, index: 0, owes_blank: false };
    writer.entries(&program.preamble);
    writer.early_names();
    while let Some(piece) = program.pieces.get(writer.index) {
        writer.piece(piece);
        writer.index += 1;
    }
    writer.entries(&program.epilogue);
    writer.written
}

struct Writer<'a> {
    program: &'a Program,
    plan: &'a Plan,
    style: Style,
    written: Written,
    /// The index of the piece that is being written.
    index: usize,
    /// Blank lines wait for the next line, so that there are never two, nor one at the end.
    owes_blank: bool,
}

impl<'a> Writer<'a> {
    fn entries(&mut self, entries: &[Entry]) {
        for entry in entries {
            match entry {
                Entry::Blank => self.owes_blank = true,
                Entry::Comment(text) => self.comment(text),
                Entry::Constant(index) => {
                    let symbol = &self.program.symbols[*index];
                    if let Some(name) = &self.plan.names[*index] {
                        self.entries(&symbol.before);
                        let value = hex(symbol.value);
                        self.statement(name, Operation::CONSTANT, &value, &symbol.comment);
                    }
                }
            }
        }
    }

    fn early_names(&mut self) {
        let Plan { early_names, names, .. } = self.plan;
        if early_names.iter().all(Option::is_none) {
            return;
        }
        self.owes_blank = true;
        self.comment(EARLY_NAMES_HEADING);
        for (index, early_name) in early_names.iter().enumerate() {
            if let Some(early_name) = early_name {
                let symbol = &self.program.symbols[index];
                let label = names[index].as_ref().unwrap_or(&symbol.name);
                self.statement(early_name, Operation::CONSTANT, &hex(symbol.value), label);
            }
        }
    }

    fn piece(&mut self, piece: &'a Piece) {
        let is_module = self.plan.module_starts.contains(&self.index);
        self.owes_blank |= is_module && !piece.before.contains(&Entry::Blank);
        self.entries(&piece.before);
        let plan = self.plan;
        let mut labels = piece.labels.iter().filter_map(|&label| plan.names[label].as_deref());
        if is_module && let Some(name) = labels.next() {
            let address = if piece.starts_block { hex(piece.address) } else { String::new() };
            self.statement(name, Operation::MODULE, &address, "");
        }
        let label = if piece.is_end() { None } else { labels.next_back() }.unwrap_or_default();
        for other in labels {
            self.statement(other, Operation::CONSTANT, "*", "");
        }

        let comment = self.comment_for(piece);
        match piece.content {
            Content::Instruction(opcode, None) => {
                self.statement(label, opcode.operation, "", comment);
            }
            Content::Instruction(opcode, Some(value)) => {
                self.instruction(label, opcode, value, comment);
            }
            Content::Byte(value) => match self.paired_with_next(value) {
                Some(word) => {
                    self.statement(label, Operation::WORD, &hex(word), comment);
                    self.index += 1;
                }
                None => self.data(label, Operation::BYTE, value, comment),
            },
            Content::Word(value) => self.data(label, Operation::WORD, value, comment),
            Content::Text(ref text) => {
                self.statement(label, Operation::STRING, &format!("'{text}'"), comment);
            }
            Content::End => {}
        }
    }

    /// A line that has lost its name has that for a comment, unless it has a better one.
    fn comment_for(&self, piece: &'a Piece) -> &'a str {
        match piece.reference() {
            Some((symbol, order))
                if piece.comment.is_empty() && self.name(symbol, order).is_none() =>
            {
                &self.program.symbols[symbol].name
            }
            _ => &piece.comment,
        }
    }

    fn paired_with_next(&self, low: Value) -> Option<u16> {
        let next = self.program.pieces.get(self.index + 1).filter(|_| self.style.pairs_bytes)?;
        let Content::Byte(high) = next.content else { return None };
        let has_constant = next.before.iter().any(|entry| matches!(entry, Entry::Constant(_)));
        let is_plain = low.name.is_none() && high.name.is_none() && next.labels.is_empty();
        (is_plain && !has_constant).then_some(high.number << 8 | low.number)
    }

    fn data(&mut self, label: &str, directive: Operation, value: Value, comment: &str) {
        let argument =
            self.expression(value, Order::Earlier).unwrap_or_else(|| self.literal(value));
        self.statement(label, directive, &argument, comment);
    }

    fn instruction(&mut self, label: &str, opcode: Opcode, value: Value, comment: &str) {
        let piece = &self.program.pieces[self.index];
        let reference = piece.reference();
        let is_forward = reference.is_some_and(|(it, order)| self.refers_forward(it, order));
        let form = form_of(opcode.mode).unwrap_or("$nn").replace("$nnnn", "$nn");
        if opcode.would_be_shortened(value) && !is_forward {
            let mnemonic = format!("{} {}", opcode.operation.name(), form.replace("$nn", "ABS"));
            self.statement(label, Operation::BYTE, &hex(opcode.byte.into()), &mnemonic);
            return self.data("", Operation::WORD, value, comment);
        }
        let named = reference.and_then(|(_, order)| self.expression(value, order));
        let expression = match named {
            Some(expression) => expression,
            None if opcode.mode == Mode::Relative => {
                self.literal(Value { notation: Notation::Relative, ..value })
            }
            None => self.literal(value),
        };
        self.statement(label, opcode.operation, &form.replace("$nn", &expression), comment);
    }

    fn literal(&self, value: Value) -> String {
        let distance = value.number.wrapping_sub(self.program.pieces[self.index].address) as i16;
        match value.notation {
            Notation::Number => hex(value.number),
            Notation::Character => format!("'{}'", char::from(value.number as u8)),
            Notation::Relative => format!("*{}", offset(distance.into())),
        }
    }

    fn refers_forward(&self, symbol: usize, order: Order) -> bool {
        let Plan { names, positions, may_refer_forward, .. } = self.plan;
        let is_later = names[symbol].is_some() && positions[symbol] > Some(self.index);
        is_later && order != Order::Earlier && may_refer_forward[symbol]
    }

    /// Returns the name by which the present piece can use a symbol.
    fn name(&self, symbol: usize, order: Order) -> Option<&'a str> {
        let is_known = self.plan.positions[symbol] <= Some(self.index);
        let is_usable = is_known || self.refers_forward(symbol, order);
        if is_usable { &self.plan.names[symbol] } else { &self.plan.early_names[symbol] }.as_deref()
    }

    fn expression(&mut self, value: Value, order: Order) -> Option<String> {
        let named = value.name?;
        let name = self.name(named.definition, order);
        let is_own_name = name.is_some() && name == self.plan.names[named.definition].as_deref();
        let is_fixed = self.program.symbols[named.definition].is_label && !is_own_name;
        self.written.fixed_addresses += usize::from(is_fixed);
        let part = match named.part {
            Part::Whole => "",
            Part::LowByte => "<",
            Part::HighByte => ">",
        };
        Some(format!("{part}{}{}", name?, offset(named.offset)))
    }

    fn statement(&mut self, label: &str, operation: Operation, argument: &str, comment: &str) {
        let mut comment = typable(comment);
        match self.style.comments {
            Comments::All if comment.len() > COMMENT_WIDTH => {
                self.comment(&std::mem::take(&mut comment));
            }
            Comments::All | Comments::Short => comment.truncate(COMMENT_WIDTH),
            Comments::None => comment.clear(),
        }
        let comment = comment.trim_end();
        self.push(Line::Statement(Statement { label, operation, argument, comment }));
    }

    fn comment(&mut self, text: &str) {
        if self.style.comments != Comments::All {
            return;
        }
        let mut text = typable(text);
        // A rule of dashes or stars is cut, not wrapped.
        if !text.contains(|c: char| c.is_ascii_alphanumeric()) {
            text.truncate(WHOLE_LINE_COMMENT_WIDTH);
        }
        for line in textwrap::wrap(&text, WHOLE_LINE_COMMENT_WIDTH) {
            self.push(Line::Comment(&line));
        }
    }

    fn push(&mut self, line: Line) {
        let wants_blank = self.style.comments != Comments::None && !self.written.source.is_empty();
        let blank = (std::mem::take(&mut self.owes_blank) && wants_blank).then_some(Line::Blank);
        let address = self.program.pieces.get(self.index).map_or(0, |piece| piece.address);
        for line in blank.into_iter().chain([line]) {
            self.written.source.push(line);
            self.written.addresses.push(address);
        }
    }
}

fn hex(number: u16) -> String {
    format!("${number:X}")
}

fn offset(offset: i64) -> String {
    match offset {
        0 => String::new(),
        1.. => format!("+{offset:X}"),
        _ => format!("-{:X}", -offset),
    }
}

/// Returns a comment in the characters that the machine has, with one space between its words.
fn typable(text: &str) -> String {
    let character = |character: char| match character.to_ascii_uppercase() {
        '{' => '(',
        '}' => ')',
        '|' => '!',
        '`' => '\'',
        '~' | '\u{2500}'..='\u{257F}' => '-',
        other if is_typable(other) || other.is_whitespace() => other,
        _ => '?',
    };
    let plain: String = text.chars().filter_map(normalise_char).map(character).collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}
