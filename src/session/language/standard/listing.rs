//! The listing of `k1 asm`: each line with its address and bytes, in the order of assembly.

use std::fmt::Write;

use crate::diagnostic::path_name;
use crate::formats::standard::blocks_of;
use crate::formats::{Block, hex};
use crate::standard::{Assembly, FileId, Statement};

const BYTES_PER_ROW: usize = 3;

struct Listing<'a> {
    assembly: &'a Assembly,
    blocks: Vec<Block>,
    text: String,
    /// For each file, the first line that has not been listed.
    next_lines: Vec<u32>,
    file: FileId,
}

/// A macro's bytes are listed with its call. Of an included file, the lines up to its last bytes
/// are listed, under its name.
pub(crate) fn listing(assembly: &Assembly) -> String {
    let (blocks, next_lines) = (blocks_of(assembly), vec![0; assembly.files.len()]);
    let mut listing =
        Listing { assembly, blocks, text: String::new(), next_lines, file: FileId::ROOT };
    for statement in &assembly.statements {
        if statement.credited.file != FileId::ROOT {
            listing.add_lines(FileId::ROOT, statement.root_line + 1);
        }
        listing.add_lines(statement.credited.file, statement.credited.line);
        listing.add_statement(statement);
    }
    let root = assembly.file(FileId::ROOT);
    let last = root.line_count() - 1;
    listing.add_lines(FileId::ROOT, last + u32::from(!root.line(last).is_empty()));
    listing.text
}

impl Listing<'_> {
    /// Lists the lines of `file` before `end` that have not been listed.
    fn add_lines(&mut self, file: FileId, end: u32) {
        while self.next_lines[usize::from(file.0)] < end {
            self.add_row(file, "", true);
        }
    }

    fn add_statement(&mut self, statement: &Statement) {
        let (file, span) = (statement.credited.file, statement.span);
        let mut is_new_line = self.next_lines[usize::from(file.0)] == statement.credited.line;
        if !statement.is_loaded {
            return self.add_row(file, &span.first.to_string(), is_new_line);
        }
        let bytes: Vec<u8> =
            span.addresses().filter_map(|at| Block::byte_in(&self.blocks, at)).collect();
        for (address, bytes) in
            span.addresses().step_by(BYTES_PER_ROW).zip(bytes.chunks(BYTES_PER_ROW))
        {
            self.add_row(
                file,
                &format!("{address}  {}", hex(bytes)),
                std::mem::take(&mut is_new_line),
            );
        }
    }

    /// Adds a row with `code`, and with the file's next line if `has_line`.
    fn add_row(&mut self, file: FileId, code: &str, has_line: bool) {
        let source = self.assembly.file(file);
        if std::mem::replace(&mut self.file, file) != file {
            writeln!(self.text, "{:23}; in {}", "", path_name(&source.path)).ok();
        }
        let next = &mut self.next_lines[usize::from(file.0)];
        let row = if has_line {
            format!("{:5}  {code:16}{}", *next + 1, source.line(*next))
        } else {
            format!("{:7}{code}", "")
        };
        *next += u32::from(has_line);
        writeln!(self.text, "{}", row.trim_end()).ok();
    }
}
