//! A program as pieces that each become one line of KRUSADER source, and the names that they use.

use crate::krusader::tokens::Operation;
use crate::machine::cpu::Mode;
use crate::standard::{NamedValue, Part};

#[derive(Debug, Default)]
pub(super) struct Program {
    /// What comes before the first piece.
    pub preamble: Vec<Entry>,
    /// They are in the order in which they are written.
    pub pieces: Vec<Piece>,
    pub epilogue: Vec<Entry>,
    /// The first are the assembly's definitions, with the same indices.
    pub symbols: Vec<Symbol>,
    /// The label at which the program starts.
    pub entry_label: Option<usize>,
    /// How many operands have an expression that was replaced by its value.
    pub evaluated_operands: usize,
    /// How many instructions became bytes because the edition lacks them.
    pub unknown_instructions: usize,
}

/// A line that makes no bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    Blank,
    Comment(String),
    /// The definition of the symbol with this index.
    Constant(usize),
}

#[derive(Debug, Default)]
pub(super) struct Symbol {
    pub name: String,
    pub value: u16,
    /// Whether it names a piece. Any other symbol is a constant.
    pub is_label: bool,
    /// Whether the source made it local to a label, a procedure or a macro call.
    pub is_local: bool,
    /// The comments and blank lines above a constant, which move with it.
    pub before: Vec<Entry>,
    pub comment: String,
}

#[derive(Debug)]
pub(super) struct Piece {
    pub address: u16,
    pub content: Content,
    /// Whether it is an instruction or a part of one, even if it is written as bytes.
    pub is_code: bool,
    /// Whether its address has to be stated.
    pub starts_block: bool,
    pub before: Vec<Entry>,
    /// Indices of symbols. At most one is local, and it comes last.
    pub labels: Vec<usize>,
    pub comment: String,
}

#[derive(Debug)]
pub(super) enum Content {
    Instruction(Opcode, Option<Value>),
    Byte(Value),
    Word(Value),
    Text(String),
    /// The address after a block, which may have labels too.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Opcode {
    pub byte: u8,
    pub operation: Operation,
    pub mode: Mode,
    /// Whether KRUSADER would choose another opcode for an address in zero page.
    pub has_shorter_form: bool,
}

/// An operand or an item of data. That of a branch is its target.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub number: u16,
    pub name: Option<NamedValue>,
    pub notation: Notation,
}

/// How the source writes a value that has no name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Number,
    Character,
    /// As a distance from `*`.
    Relative,
}

/// Where a name must be defined for a piece to use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Earlier,
    Anywhere,
    /// Only a forward reference gives the absolute form of an address in zero page.
    Later,
}

impl Value {
    pub fn plain(number: u16) -> Self {
        Self { number, name: None, notation: Notation::Number }
    }
}

impl Piece {
    pub fn new(address: u16, content: Content, is_code: bool) -> Self {
        let (starts_block, before, labels, comment) = Default::default();
        Self { address, content, is_code, starts_block, before, labels, comment }
    }

    pub fn is_end(&self) -> bool {
        matches!(self.content, Content::End)
    }

    /// Returns the symbol that it uses, and where that must be defined.
    pub fn reference(&self) -> Option<(usize, Order)> {
        match self.content {
            Content::Byte(value) | Content::Word(value) => {
                Some((value.name?.definition, Order::Earlier))
            }
            Content::Instruction(opcode, Some(value)) => {
                let name = value.name?;
                let takes_word = opcode.mode == Mode::Relative || opcode.mode.length() == 3;
                let order = if !takes_word || name.part != Part::Whole {
                    Order::Earlier
                } else if opcode.would_be_shortened(value) {
                    Order::Later
                } else {
                    Order::Anywhere
                };
                Some((name.definition, order))
            }
            _ => None,
        }
    }

    pub fn opcode(&self) -> Option<Opcode> {
        match self.content {
            Content::Instruction(opcode, _) => Some(opcode),
            _ => None,
        }
    }
}

impl Opcode {
    pub fn would_be_shortened(self, value: Value) -> bool {
        self.has_shorter_form && value.number <= 0xFF
    }
}
