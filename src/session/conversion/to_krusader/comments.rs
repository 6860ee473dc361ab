//! Collecting a source's comments and blank lines, each of them once.

use std::collections::{HashMap, HashSet};

use super::program::Entry;
use crate::standard::{Assembly, FileId, Location};

/// A comment above one of these belongs to the program. Above any other line that makes nothing, it
/// is probably about a macro or about lines that a condition leaves out.
const STRUCTURAL_WORDS: &str = "org * segment seg seg.u code rodata data bss zeropage setcpu cpu \
    processor include source src export feature scope block zone enum struct subroutine endproc pend \
    endscope bend endenum endstruct end";

pub(super) struct Comments<'a> {
    assembly: &'a Assembly,
    /// For each file, the first line that has not been passed yet.
    next_lines: HashMap<FileId, u32>,
    taken: HashSet<(FileId, u32)>,
}

impl<'a> Comments<'a> {
    pub fn new(assembly: &'a Assembly) -> Self {
        Self { assembly, next_lines: HashMap::new(), taken: HashSet::new() }
    }

    /// Takes the comments at the top of the main file.
    pub fn header(&mut self) -> Vec<Entry> {
        let file = self.assembly.file(FileId::ROOT);
        let mut lines = 0..file.line_count();
        let first_code = lines.find(|&line| !split(file.line(line)).0.trim().is_empty());
        self.above(FileId::ROOT, first_code.unwrap_or(0))
    }

    /// Takes the comments at the end of the main file.
    pub fn footer(&mut self) -> Vec<Entry> {
        self.above(FileId::ROOT, self.assembly.file(FileId::ROOT).line_count())
    }

    /// Takes the comments and blank lines between the last line that was passed and `line`.
    pub fn above(&mut self, file: FileId, line: u32) -> Vec<Entry> {
        let next = self.next_lines.entry(file).or_default();
        let (mut kept, mut pending) = (Vec::new(), Vec::new());
        for index in *next..line {
            let (code, comment) = split(self.assembly.file(file).line(index));
            match (code.split_whitespace().next(), comment) {
                (None, None) => pending.push(Entry::Blank),
                (None, Some(comment)) => pending.push(Entry::Comment(comment.to_owned())),
                (Some(word), _) if is_structural(word) => kept.append(&mut pending),
                (Some(_), _) => {
                    kept.extend(pending.drain(..).find(|entry| *entry == Entry::Blank));
                }
            }
        }
        *next = (line + 1).max(*next);
        kept.append(&mut pending);
        kept
    }

    /// Takes the comment at the end of a line. It is empty if there is none, or if it is taken.
    pub fn beside(&mut self, at: Location) -> String {
        let comment = split(self.assembly.file(at.file).line(at.line)).1;
        let is_new = comment.is_some() && self.taken.insert((at.file, at.line));
        comment.filter(|_| is_new).unwrap_or_default().to_owned()
    }
}

/// Returns the code of a line from `at` on, without its comment.
pub(super) fn code_from(assembly: &Assembly, at: Location) -> &str {
    let line = assembly.file(at.file).line(at.line);
    split(line.get(at.columns().start..).unwrap_or_default()).0.trim()
}

fn is_structural(word: &str) -> bool {
    let word = word.trim_start_matches(['.', '!']).split(['=', '"']).next().unwrap_or_default();
    STRUCTURAL_WORDS.split_whitespace().any(|known| known.eq_ignore_ascii_case(word))
}

/// Splits a line into its code and the text of its comment.
fn split(line: &str) -> (&str, Option<&str>) {
    let mut characters = line.char_indices().peekable();
    while let Some((at, character)) = characters.next() {
        match character {
            ';' => return (&line[..at], Some(line[at..].trim_start_matches(';').trim())),
            '"' => _ = characters.find(|&(_, it)| it == '"'),
            '\'' => {
                characters.next();
                characters.next_if(|&(_, it)| it == '\'');
            }
            _ => {}
        }
    }
    (line, None)
}
