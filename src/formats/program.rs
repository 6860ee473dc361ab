//! Reading a program file of any kind.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::{Block, Cause, Fault, FileError, dump, files, intel, labels, plain_text};
use crate::krusader::symbols::Symbol;
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::machine::Address;

/// The pages at which source is kept by default, and the one that KRUSADER's manual moves it to.
const USUAL_SOURCE_PAGES: [u8; 3] = [0x20, 0x1D, 0x14];
const SOURCE_PAGE_POINTER: usize = 0xFF;

/// A file as the user names it: `FILE`, or `FILE@ADDR` for a raw image.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FileSpec {
    pub path: PathBuf,
    pub address: Option<Address>,
}

impl FileSpec {
    /// A file whose own name has an `@` in it is taken by that name.
    pub fn parse(text: impl Into<OsString>, folder: &Path) -> Result<Self, FileError> {
        let text = text.into();
        let whole = folder.join(&text);
        let split =
            text.to_str().and_then(|text| text.rsplit_once('@')).filter(|_| !whole.exists());
        let Some((name, address)) = split else { return Ok(Self { path: whole, address: None }) };
        let path = folder.join(name);
        match address.parse() {
            Ok(address) => Ok(Self { path, address: Some(address) }),
            Err(error) if path.is_file() => Err(Cause::Address(error).in_file(&path)),
            Err(_) => Ok(Self { path: whole, address: None }),
        }
    }
}

impl From<PathBuf> for FileSpec {
    fn from(path: PathBuf) -> Self {
        Self { path, address: None }
    }
}

/// What a file has for the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Program {
    pub path: PathBuf,
    /// The file as it was, for a recording to keep.
    pub content: Vec<u8>,
    /// The address that the user gave with a raw image.
    pub address: Option<Address>,
    pub blocks: Vec<Block>,
    pub source: Option<Source>,
    /// Where a dump held the source.
    pub source_home: Option<Address>,
    /// For source text, the line of the file that each source line came from.
    pub origins: Vec<usize>,
    /// The lines of the file whose comments were cut.
    pub shortened: Vec<usize>,
    pub run: Option<Address>,
    pub typed: String,
    pub labels: Vec<Symbol>,
}

impl Program {
    pub fn open(spec: &FileSpec) -> Result<Self, FileError> {
        Self::parse(&files::read(&spec.path)?, &spec.path, spec.address)
    }

    /// As if `source` had been read from a file of tokens.
    pub fn of_source(source: Source, path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            content: source.tokens().to_vec(),
            source: Some(source),
            ..Self::default()
        }
    }

    pub fn parse(bytes: &[u8], path: &Path, address: Option<Address>) -> Result<Self, FileError> {
        let mut program =
            Self { path: path.to_owned(), content: bytes.to_vec(), address, ..Self::default() };
        program.interpret(bytes).map_err(|fault| fault.in_file(path))?;
        Ok(program)
    }

    pub fn is_text_source(&self) -> bool {
        !self.origins.is_empty()
    }

    /// The line of the file, from 1, that holds source line `number`.
    pub fn line_in_file(&self, number: usize) -> usize {
        self.origins.get(number).copied().unwrap_or(number + 1)
    }

    /// The one notice about comments that did not fit.
    pub fn notice(&self) -> Option<String> {
        let (name, first) = (plain_text::name(&self.path), self.shortened.first()?);
        Some(match self.shortened.len() {
            1 => format!("{name}:{first}: a comment was shortened to fit the machine"),
            count => format!(
                "{name}:{first}: this and other comments, {count} in all, were shortened to fit \
                 the machine"
            ),
        })
    }

    fn interpret(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if bytes.is_empty() {
            return Err(Cause::Empty.into());
        }
        if let Some(address) = self.address.or_else(|| address_in_name(&name)) {
            self.blocks.push(Block::checked(address.index(), bytes.to_vec(), None)?);
        } else if let Some((source, _)) = split_off_source(bytes).filter(|it| is_padding(it.1)) {
            self.source = Some(source);
        } else {
            let text = plain_text::decode(bytes).filter(|text| is_mostly_ascii(text));
            self.interpret_text(&text.ok_or(Cause::NoAddress(name))?)?;
        }
        Ok(())
    }

    fn interpret_text(&mut self, text: &str) -> Result<(), Fault> {
        if text.trim().is_empty() {
            return Err(Cause::Empty.into());
        }
        if labels::is_label_file(text) {
            self.labels = labels::read(text)?;
        } else if dump::is_dump(text) {
            let dump = dump::read(text)?;
            (self.blocks, self.run, self.typed) = (dump.blocks, dump.run, dump.typed);
            self.find_source();
        } else if intel::is_intel_hex(text) {
            self.blocks = intel::read(text)?;
            self.find_source();
        } else {
            let reading = text::read(text).map_err(|(line, error)| Fault::at(line, error))?;
            (self.origins, self.shortened) = (reading.origins, reading.shortened);
            self.source = Some(reading.source);
        }
        Ok(())
    }

    /// Takes tokenised source out of the blocks, so that it can go where KRUSADER keeps its own.
    fn find_source(&mut self) {
        let merged = Block::merged(&self.blocks);
        let named_page = merged.iter().find_map(|block| {
            block.bytes.get(SOURCE_PAGE_POINTER.checked_sub(block.address.index())?).copied()
        });
        for page in named_page.into_iter().chain(USUAL_SOURCE_PAGES) {
            let block = merged.iter().find(|block| block.address == Address::of_page(page));
            let Some(block) = block else { continue };
            let Some((source, rest)) = split_off_source(&block.bytes) else { continue };
            let span = block.span();
            self.blocks.retain(|other| !span.is_some_and(|span| span.contains(other.address)));
            // A dump of whole rows or pages goes on with whatever a longer source left behind.
            if !is_padding(rest) {
                let end = block.address + source.tokens().len() as u16;
                self.blocks.push(Block::new(end, rest.to_vec()));
            }
            (self.source, self.source_home) = (Some(source), Some(block.address));
            return;
        }
    }
}

/// The source that `bytes` start with, and what follows it.
fn split_off_source(bytes: &[u8]) -> Option<(Source, &[u8])> {
    // Some tokenisers stop after the last line, and count on a zero being there.
    let source = Source::at_start_of(&[bytes, &[0]].concat())?;
    let rest = bytes.get(source.tokens().len()..).unwrap_or_default();
    // A table of data can pass for one line, but hardly for two.
    let is_certain =
        source.line_count() > 1 || is_padding(rest) && source.first_unknown_line().is_none();
    (is_certain && source.tokens().contains(&1)).then_some((source, rest))
}

fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| [0x00, 0x1A, 0xFF].contains(byte))
}

/// `NAME#06AAAA`: the Apple II's file type for a binary, then its load address.
fn address_in_name(name: &str) -> Option<Address> {
    let digits = name.rsplit_once("#06")?.1.split('.').next()?;
    digits.parse().ok().filter(|_| digits.len() == 4)
}

/// Machine code can decode as a legacy code page, but real files have little else than ASCII
/// outside comments.
fn is_mostly_ascii(text: &str) -> bool {
    let code = text.lines().flat_map(|line| line.split([';', '/', '#']).next());
    let (plain, other): (Vec<char>, Vec<char>) =
        code.flat_map(str::chars).partition(|&c| c.is_ascii_graphic() || c.is_ascii_whitespace());
    other.len() * 5 <= plain.len()
}
