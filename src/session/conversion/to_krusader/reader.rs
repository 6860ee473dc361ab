//! From an assembly to a [`Program`]: its pieces, their labels, and the comments around them.

use std::collections::HashMap;

use super::comments::{Comments, code_from};
use super::pieces::{Opcodes, Splitter, is_quotable};
use super::program::{Content, Entry, Piece, Program, Symbol, Value};
use crate::firmware::KrusaderOptions;
use crate::formats::Block;
use crate::machine::cpu::Mode;
use crate::standard::{
    Assembly, Definition, FileId, Location, Statement, StatementKind, SymbolKind,
};

/// `blocks` are the assembly's bytes, merged.
pub(super) fn read(assembly: &Assembly, blocks: &[Block], krusader: &KrusaderOptions) -> Program {
    let mut reader = Reader {
        assembly,
        program: Program::default(),
        comments: Comments::new(assembly),
        stand_ins: Vec::new(),
        piece_at: HashMap::new(),
    };
    reader.add_symbols(blocks);
    reader.add_pieces(blocks, &Opcodes::of(krusader));
    reader.add_labels_and_comments(blocks);
    reader.program
}

struct Reader<'a> {
    assembly: &'a Assembly,
    program: Program,
    comments: Comments<'a>,
    /// For each definition, the symbol that is written in its place, if any is.
    stand_ins: Vec<Option<usize>>,
    /// The index of the piece at each address.
    piece_at: HashMap<u16, usize>,
}

impl Reader<'_> {
    fn add_symbols(&mut self, blocks: &[Block]) {
        let Assembly { definitions, statements, .. } = self.assembly;
        let mut is_used = vec![false; definitions.len()];
        for operand in statements.iter().flat_map(|it| &it.operands) {
            is_used[operand.value.definition] = true;
        }
        let mut is_boundary = vec![false; 0x1_0001];
        for statement in statements.iter().filter(|it| it.is_loaded) {
            is_boundary[statement.span.first.index()] = true;
        }
        for block in blocks {
            is_boundary[block.address.index() + block.bytes.len()] = true;
        }

        let mut local_at = HashMap::new();
        for (index, definition) in definitions.iter().enumerate() {
            let value = definition.value.and_then(|value| u16::try_from(value).ok());
            let is_label = value.is_some_and(|value| {
                is_boundary[usize::from(value)] && self.names_loaded_bytes(definition, value)
            });
            let is_local = definition.owner.is_some()
                || definition.full_name.as_ref().is_none_or(|name| name.contains("::"));
            // A library's unused constants would only fill the table.
            let is_worth_keeping = is_used[index]
                || definition.full_name.is_some()
                    && (is_label || definition.at.file == FileId::ROOT);
            let stand_in = match value {
                _ if definition.kind == SymbolKind::Variable || !is_worth_keeping => None,
                // A line has room for one local label.
                Some(value) if is_label && is_local => {
                    Some(*local_at.entry(value).or_insert(index))
                }
                Some(_) => Some(index),
                None => None,
            };
            self.stand_ins.push(stand_in);
            let (name, value) = (definition.name.clone(), value.unwrap_or_default());
            let symbol = Symbol { name, value, is_label, is_local, ..Symbol::default() };
            self.program.symbols.push(symbol);
        }
    }

    /// A label in reserved space, or in code that runs elsewhere, becomes a constant.
    fn names_loaded_bytes(&self, definition: &Definition, value: u16) -> bool {
        let next = self.assembly.statements.get(definition.next_statement);
        let is_elsewhere = next.is_some_and(|it| {
            it.run_address.0 == value && !(it.is_loaded && it.run_address == it.span.first)
        });
        let is_here = || code_from(self.assembly, definition.at).ends_with('*');
        !is_elsewhere && (definition.kind == SymbolKind::Label || is_here())
    }

    /// Blocks are in the order in which the source begins them, and their pieces in that of memory.
    fn add_pieces(&mut self, blocks: &[Block], opcodes: &Opcodes) {
        let mut members: Vec<Vec<(usize, &Statement)>> = vec![Vec::new(); blocks.len()];
        for (index, statement) in self.assembly.statements.iter().enumerate() {
            if let Some(block) = block_of(blocks, statement) {
                members[block].push((index, statement));
            }
        }
        let mut ordered: Vec<_> = blocks.iter().zip(members).collect();
        ordered.sort_by_key(|(_, members)| members.first().map(|&(index, _)| index));
        for (block, mut members) in ordered {
            members.sort_by_key(|(_, statement)| statement.span.first);
            let first = self.program.pieces.len();
            // A list such as `?, 1` starts outside the block, so no statement has its bytes.
            let start = block.address.index();
            let stray =
                members.first().map_or(block.bytes.len(), |it| it.1.span.first.index() - start);
            for (offset, &byte) in block.bytes[..stray].iter().enumerate() {
                let content = Content::Byte(Value::plain(byte.into()));
                self.program.pieces.push(Piece::new((start + offset) as u16, content, false));
            }
            for (_, statement) in members {
                self.add_statement(statement, bytes_of(block, statement), opcodes);
            }
            let end = block.address.0.wrapping_add(block.bytes.len() as u16);
            self.piece_at.entry(end).or_insert(self.program.pieces.len());
            self.program.pieces.push(Piece::new(end, Content::End, false));
            self.program.pieces[first].starts_block = true;
        }
    }

    fn add_statement(&mut self, statement: &Statement, bytes: &[u8], opcodes: &Opcodes) {
        let code = code_from(self.assembly, statement.at);
        let written = code.get(statement.at.columns().len()..).unwrap_or_default().trim();
        let symbol_of = |definition: usize| {
            let symbol = self.stand_ins[definition]?;
            Some((symbol, self.program.symbols[symbol].value))
        };
        let mut pieces =
            Splitter { statement, bytes, written, symbol_of: &symbol_of }.split(opcodes);

        // Where the result no longer shows what was meant, the comment does.
        let is_macro = statement.credited != statement.at;
        let is_named = pieces.iter().any(|piece| piece.reference().is_some());
        let is_relative = pieces[0].opcode().is_some_and(|it| it.mode == Mode::Relative);
        if pieces[0].is_code && pieces[0].opcode().is_none() {
            self.program.unknown_instructions += 1;
            pieces[0].comment = code.to_owned();
        } else if statement.kind != StatementKind::Reserved && !is_named && has_name(written) {
            self.program.evaluated_operands += usize::from(!is_relative);
            if !is_macro && bytes.len() <= 3 {
                pieces[0].comment = written.trim_start_matches('#').replace(' ', "");
            }
        }
        self.piece_at.insert(statement.span.first.0, self.program.pieces.len());
        self.program.pieces.append(&mut pieces);
    }

    /// Goes through the definitions and the statements in the order of the source.
    fn add_labels_and_comments(&mut self, blocks: &[Block]) {
        let Assembly { definitions, statements, .. } = self.assembly;
        self.program.preamble = self.comments.header();
        let mut definitions = definitions.iter().enumerate().peekable();
        let (mut constants, mut has_code, mut last_call) = (Vec::new(), false, None);
        for index in 0..=statements.len() {
            let statement = statements.get(index);
            while let Some((symbol, it)) = definitions.next_if(|it| it.1.next_statement <= index) {
                if self.stand_ins[symbol] == Some(symbol) {
                    constants.extend(self.add_definition(symbol, it.at, statement));
                }
            }
            let Some(statement) = statement else { break };
            let Some(block) = block_of(blocks, statement) else { continue };
            let piece = self.piece_at[&statement.span.first.0];
            if has_code {
                self.program.pieces[piece].before.splice(0..0, constants.drain(..));
            } else {
                self.program.preamble.append(&mut constants);
            }
            has_code = true;
            let is_new_line = last_call.replace(statement.credited) != Some(statement.credited);
            self.comment_on(statement, bytes_of(&blocks[block], statement), is_new_line);
        }
        self.program.epilogue = [constants, self.comments.footer()].concat();
        for piece in &mut self.program.pieces {
            piece.labels.sort_by_key(|&label| self.program.symbols[label].is_local);
        }
    }

    /// Attaches a label to its piece, or returns the entry for a constant.
    fn add_definition(
        &mut self,
        index: usize,
        at: Location,
        next: Option<&Statement>,
    ) -> Option<Entry> {
        let symbol = &mut self.program.symbols[index];
        let is_in_macro = self.assembly.definitions[index].full_name.is_none()
            && !symbol.name.starts_with([':', '+', '-']);
        let before = if is_in_macro { Vec::new() } else { self.comments.above(at.file, at.line) };
        if !symbol.is_label {
            (symbol.before, symbol.comment) = (before, self.comments.beside(at));
            return Some(Entry::Constant(index));
        }
        let piece = &mut self.program.pieces[self.piece_at[&symbol.value]];
        piece.labels.push(index);
        piece.before.extend(before);
        let is_on_line = |other: Location| (other.file, other.line) == (at.file, at.line);
        if !next.is_some_and(|it| is_on_line(it.at) || is_on_line(it.credited)) {
            let comment = self.comments.beside(at);
            piece.before.extend((!comment.is_empty()).then_some(Entry::Comment(comment)));
        }
        None
    }

    fn comment_on(&mut self, statement: &Statement, bytes: &[u8], is_new_line: bool) {
        let Statement { at, credited, root_line, .. } = *statement;
        let piece = &mut self.program.pieces[self.piece_at[&statement.span.first.0]];
        piece.before.extend(self.comments.above(FileId::ROOT, root_line));
        piece.before.extend(self.comments.above(credited.file, credited.line));
        let code = code_from(self.assembly, credited);
        if is_new_line && credited != at {
            let call = format!("{code} {}", self.comments.beside(credited));
            piece.before.push(Entry::Comment(call));
        } else if is_new_line && code.contains('"') && is_hard_to_read(bytes) {
            let text = &code[credited.columns().len().min(code.len())..];
            piece.before.push(Entry::Comment(text.trim().to_owned()));
        }
        let comment = self.comments.beside(at);
        if !comment.is_empty() {
            let displaced = std::mem::replace(&mut piece.comment, comment);
            piece.before.extend((!displaced.is_empty()).then_some(Entry::Comment(displaced)));
        }
    }
}

/// Returns the index of the block that a statement's bytes are loaded in.
fn block_of(blocks: &[Block], statement: &Statement) -> Option<usize> {
    let following = blocks.partition_point(|block| block.address <= statement.span.first);
    following.checked_sub(1).filter(|_| statement.is_loaded)
}

/// Space that is skipped at the end of a block is not loaded, and is left out.
fn bytes_of<'a>(block: &'a Block, statement: &Statement) -> &'a [u8] {
    let rest = &block.bytes[statement.span.first.index() - block.address.index()..];
    &rest[..rest.len().min(statement.span.indices().count())]
}

/// Whether a string has letters that `.S` cannot hold: lower case, or with the high bit set.
fn is_hard_to_read(bytes: &[u8]) -> bool {
    bytes.iter().any(|&byte| (byte & 0x7F).is_ascii_alphabetic() && !is_quotable(byte))
}

/// Whether an operand has a name in it, other than a register's.
fn has_name(operand: &str) -> bool {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || "_$%".contains(c);
    let mut words = operand.split(|c| !is_in_word(c));
    !operand.contains(['"', '\''])
        && words.any(|word| {
            word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && !["a", "x", "y", "z"].contains(&word.to_ascii_lowercase().as_str())
        })
}
