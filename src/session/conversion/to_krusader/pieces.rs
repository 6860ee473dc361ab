//! Splitting a statement's bytes into pieces that KRUSADER can write.

use super::program::{Content, Notation, Opcode, Piece, Value};
use crate::firmware::{BrkBytes, KrusaderOptions};
use crate::krusader::tokens::Operation;
use crate::machine::cpu::{BRK, Mode};
use crate::standard::{NamedValue, Part, Statement, StatementKind};

const MAX_STRING_LENGTH: usize = 13;

/// The instructions that one KRUSADER can assemble, indexed by opcode.
pub(super) struct Opcodes([Option<Opcode>; 256]);

impl Opcodes {
    pub fn of(krusader: &KrusaderOptions) -> Self {
        let mut table = [None; 256];
        for operation in Operation::all_in(krusader.edition) {
            let forms = operation.opcodes(krusader.edition);
            for &(byte, mode) in &forms {
                let shorter = match mode {
                    Mode::Absolute => Some(Mode::ZeroPage),
                    Mode::AbsoluteX => Some(Mode::ZeroPageX),
                    Mode::AbsoluteY => Some(Mode::ZeroPageY),
                    _ => None,
                };
                let has_shorter_form = forms.iter().any(|form| Some(form.1) == shorter);
                table[usize::from(byte)] = Some(Opcode { byte, operation, mode, has_shorter_form });
            }
        }
        if krusader.brk_bytes != BrkBytes::One {
            table[usize::from(BRK)] = None;
        }
        Self(table)
    }
}

/// One statement, with what is needed to write it again.
pub(super) struct Splitter<'a> {
    pub statement: &'a Statement,
    pub bytes: &'a [u8],
    /// Its source after the mnemonic or the directive, without the comment.
    pub written: &'a str,
    /// Returns the symbol that stands for a definition, and its value.
    pub symbol_of: &'a dyn Fn(usize) -> Option<(usize, u16)>,
}

impl Splitter<'_> {
    pub fn split(&self, opcodes: &Opcodes) -> Vec<Piece> {
        if self.statement.kind != StatementKind::Instruction {
            return self.data();
        }
        let opcode = opcodes.0[usize::from(self.bytes[0])];
        match opcode.filter(|it| usize::from(it.mode.length()) == self.bytes.len()) {
            Some(opcode) => vec![self.piece(0, Content::Instruction(opcode, self.operand(opcode)))],
            None => self.data(),
        }
    }

    fn operand(&self, opcode: Opcode) -> Option<Value> {
        let next = self.statement.span.last.0.wrapping_add(1);
        match self.bytes[1..] {
            [] => None,
            [offset] if opcode.mode == Mode::Relative => {
                Some(self.value(1, next.wrapping_add_signed((offset as i8).into())))
            }
            [byte] => Some(self.value(1, byte.into())),
            [low, high, ..] => Some(self.value(1, u16::from_le_bytes([low, high]))),
        }
    }

    fn data(&self) -> Vec<Piece> {
        let has_string = self.written.contains(['"', '\'']) && !self.statement.has_words;
        let has_words = self.statement.has_words || self.statement.kind == StatementKind::Reserved;
        let mut pieces = Vec::new();
        let mut offset = 0;
        while let Some(&byte) = self.bytes.get(offset) {
            let word = self.bytes.get(offset + 1).map(|&high| u16::from_le_bytes([byte, high]));
            let word = word.map(|word| self.value(offset, word));
            let is_named_word = self.operand_at(offset).is_some_and(|(size, _)| size == 2);
            let text = if has_string { self.text_at(offset) } else { String::new() };
            let (size, content) = match word {
                Some(word) if has_words || is_named_word => (2, Content::Word(word)),
                _ if text.len() > 1 => (text.len(), Content::Text(text)),
                _ => {
                    let mut value = self.value(offset, byte.into());
                    if !text.is_empty() {
                        value.notation = Notation::Character;
                    }
                    (1, Content::Byte(value))
                }
            };
            pieces.push(self.piece(offset, content));
            offset += size;
        }
        pieces
    }

    /// Returns as many characters from `start` on as one `.S` can hold.
    fn text_at(&self, start: usize) -> String {
        let characters = self.bytes.iter().enumerate().skip(start).take(MAX_STRING_LENGTH);
        characters
            .take_while(|&(offset, &byte)| is_quotable(byte) && self.operand_at(offset).is_none())
            .map(|(_, &byte)| char::from(byte))
            .collect()
    }

    fn operand_at(&self, offset: usize) -> Option<(usize, NamedValue)> {
        let operand = self.statement.operands.iter().find(|it| it.offset == offset)?;
        Some((operand.size, operand.value))
    }

    fn value(&self, offset: usize, number: u16) -> Value {
        let name = self.operand_at(offset).and_then(|(_, name)| self.expressible(name, number));
        let is_character = u8::try_from(number).is_ok_and(|byte| {
            let quoted = |quote| self.written.contains(&format!("{quote}{}", char::from(byte)));
            is_quotable(byte) && self.written.contains(['\'', '"']) && (quoted('\'') || quoted('"'))
        });
        let distance = number.abs_diff(self.statement.span.first.0);
        let notation = if is_character {
            Notation::Character
        } else if self.written.starts_with('*') && number > 0xFF && distance <= 0xFF && offset <= 1
        {
            Notation::Relative
        } else {
            Notation::Number
        };
        Value { number, name, notation }
    }

    /// Returns `name` if KRUSADER can write it and would get `number` from it.
    fn expressible(&self, name: NamedValue, number: u16) -> Option<NamedValue> {
        let (definition, value) = (self.symbol_of)(name.definition)?;
        let sum = value.wrapping_add_signed(i8::try_from(name.offset).ok()?.into());
        let result = match name.part {
            Part::Whole => sum,
            Part::LowByte => sum & 0xFF,
            Part::HighByte => sum >> 8,
        };
        (result == number).then_some(NamedValue { definition, ..name })
    }

    fn piece(&self, offset: usize, content: Content) -> Piece {
        let address = self.statement.span.first.0 + offset as u16;
        Piece::new(address, content, self.statement.kind == StatementKind::Instruction)
    }
}

/// Whether the keyboard has this character, and it may stand between KRUSADER's quotes.
pub(super) fn is_quotable(byte: u8) -> bool {
    (b'!'..=b'_').contains(&byte) && byte != b'\''
}
