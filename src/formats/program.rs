//! An input file of any kind.

use std::path::{Path, PathBuf};

use super::capture::DecodedText;
use super::cmos::{EntryPoint, first_65c02_instruction};
use super::debug_file::{self, DebugFile};
use super::image::MemoryImage;
use super::kind::{Kind, has_source_name};
use super::listing::ListingFile;
use super::source::{SourceFile, SourceOrigin};
use super::standard::{self, SourceOptions, StandardFile, Syntax};
use super::tape::{self, Audio};
use super::{
    Block, FileError, FileSpec, FormatError, LoadError, NO_PROGRESS, Progress, cffa1, dump, files,
    labels, warning,
};
use crate::diagnostic::Diagnostic;
use crate::krusader::symbols::Symbol;
use crate::krusader::tokens::Source;
use crate::machine::{Address, CpuModel};
use crate::standard::Assembly;

/// A larger recording is read as a stream, and its bytes are not kept.
const MAX_KEPT_RECORDING: u64 = 8 << 20;
/// How many lines at the start of a file usually show that it is not KRUSADER source. The short
/// sample is tried first, because it is quicker.
const SAMPLE_LINES: [usize; 2] = [30, 300];
/// The ProDOS file types that a name can carry.
const BINARY_TYPE: &str = "#06";
const BASIC_TYPE: &str = "#F1";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Program {
    pub path: PathBuf,
    /// The file as it was read. A macro that is being recorded keeps a copy.
    pub bytes: Vec<u8>,
    /// The address that the user gave as `FILE@ADDR`.
    pub address: Option<Address>,
    /// Whether it is one of k1's examples, which have a name but no file.
    pub is_built_in: bool,
    pub content: Content,
    /// What was skipped, shortened or guessed in reading the file.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Source(SourceFile),
    Standard(StandardFile),
    Listing(ListingFile),
    Memory(MemoryImage),
    Tape { image: MemoryImage, may_be_damaged: bool },
    Labels(Vec<Symbol>),
    DebugFile(DebugFile),
}

impl Program {
    /// Opens a file that is not the user's to give flags for, or that is not expected to be source.
    pub fn open(spec: &FileSpec) -> Result<Self, FileError> {
        Self::open_with(spec, &SourceOptions::default())
    }

    pub fn open_with(spec: &FileSpec, options: &SourceOptions) -> Result<Self, FileError> {
        Self::open_with_progress(spec, options, NO_PROGRESS)
    }

    /// Only a recording takes long enough to report its progress.
    pub fn open_with_progress(
        spec: &FileSpec,
        options: &SourceOptions,
        progress: Progress,
    ) -> Result<Self, FileError> {
        let FileSpec { path, address } = spec;
        let mut reader = Reader { progress, ..Reader::new(path, *address) };
        let is_large = path.metadata().is_ok_and(|it| it.len() > MAX_KEPT_RECORDING);
        let streamed = if is_large { Audio::in_file(path) } else { None };
        let Some(audio) = streamed else {
            return reader.into_program(files::read(path)?, options);
        };
        let read = reader.read_tape(audio);
        let (content, blocks) = read.map_err(|error| FileError::load(path, error))?;
        Ok(reader.finish(tape::small_copy(&blocks), content))
    }

    pub fn parse(bytes: &[u8], path: &Path, address: Option<Address>) -> Result<Self, FileError> {
        Self::parse_with(bytes, path, address, &SourceOptions::default())
    }

    pub fn parse_with(
        bytes: &[u8],
        path: &Path,
        address: Option<Address>,
        options: &SourceOptions,
    ) -> Result<Self, FileError> {
        Reader::new(path, address).into_program(bytes.to_vec(), options)
    }

    /// Wraps source whose edition is known, as if it had been read from a file of tokens.
    pub fn of_source(source: Source, path: &Path) -> Self {
        let bytes = source.tokens().to_vec();
        let file = SourceFile::new(path, source, SourceOrigin::Machine);
        Reader::new(path, None).finish(bytes, Content::Source(file))
    }

    /// Reads `text` as a BASIC listing, whatever it looks like.
    pub fn of_listing(text: &str, path: &Path) -> Result<Self, FileError> {
        let content = Content::Listing(ListingFile::of_text(text, path)?);
        Ok(Reader::new(path, None).finish(text.into(), content))
    }

    /// Returns a program that loads the good lines of a BASIC listing which has bad ones.
    pub fn forced(mut self) -> Self {
        if let Content::Listing(file) = &mut self.content {
            file.is_forced = true;
        }
        self
    }

    /// Returns its own file, and then each file that its source includes or has looked for, or that
    /// its debug information names.
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        let included = self.standard().into_iter().flat_map(|file| &file.assembly.dependencies);
        let sources = match &self.content {
            Content::DebugFile(file) => &file.sources[..],
            _ => &[],
        };
        let named = sources.iter().map(|source| &source.path);
        std::iter::once(&self.path).chain(included).chain(named).map(PathBuf::as_path)
    }

    pub fn image(&self) -> Option<&MemoryImage> {
        match &self.content {
            Content::Memory(image) | Content::Tape { image, .. } => Some(image),
            _ => None,
        }
    }

    /// Returns the KRUSADER source, whether it is the whole file or a part of a memory image.
    pub fn source(&self) -> Option<&SourceFile> {
        match &self.content {
            Content::Source(file) => Some(file),
            _ => self.image()?.source.as_ref(),
        }
    }

    pub fn standard(&self) -> Option<&StandardFile> {
        if let Content::Standard(file) = &self.content { Some(file) } else { None }
    }

    pub fn listing(&self) -> Option<&ListingFile> {
        if let Content::Listing(file) = &self.content { Some(file) } else { None }
    }

    /// Returns the text of a file that can be edited: source or a BASIC listing.
    pub fn text(&self) -> Option<&DecodedText> {
        match &self.content {
            Content::Source(SourceFile { origin: SourceOrigin::Text { text, .. }, .. })
            | Content::Standard(StandardFile { text, .. })
            | Content::Listing(ListingFile { text, .. }) => Some(text),
            _ => None,
        }
    }

    /// Whether it becomes a document, as source or as a BASIC program.
    pub fn is_source(&self) -> bool {
        self.text().is_some() || self.source().is_some() || self.holds_basic()
    }

    pub fn is_debug_file(&self) -> bool {
        matches!(self.content, Content::DebugFile(_))
    }

    pub fn labels(&self) -> &[Symbol] {
        if let Content::Labels(labels) = &self.content { labels } else { &[] }
    }

    /// Returns the bytes that go into memory as they are.
    pub fn blocks(&self) -> &[Block] {
        match &self.content {
            Content::Listing(file) => &file.blocks,
            Content::Standard(file) => &file.blocks,
            _ => self.image().map_or(&[], |image| &image.blocks),
        }
    }

    pub fn run_address(&self) -> Option<Address> {
        self.image()?.run
    }

    /// Returns where machine code starts: where the file says, or else at its only block.
    pub fn start(&self) -> Option<Address> {
        if let Some(file) = self.standard() {
            return file.assembly.entry_point;
        }
        let image = self.image().filter(|_| !self.holds_basic())?;
        match Block::merged(&image.blocks).as_slice() {
            [only] => image.run.or(Some(only.address)),
            _ => image.run,
        }
    }

    /// Returns the keys to type after loading: what follows a dump's `280R`, or a listing's `RUN`.
    pub fn keys(&self) -> &str {
        match &self.content {
            Content::Listing(file) => &file.listing.run,
            _ => self.image().map_or("", |image| &image.keys),
        }
    }

    pub fn holds_basic(&self) -> bool {
        self.listing().is_some() || self.image().is_some_and(|image| image.basic.is_some())
    }

    /// Returns each warning as `FILE:LINE: message`.
    pub fn notices(&self) -> Vec<String> {
        self.all_warnings().map(Diagnostic::without_severity).collect()
    }

    /// Returns what reading the file, and assembling it if it is standard source, has to say.
    pub fn all_warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings
            .iter()
            .chain(self.standard().into_iter().flat_map(|file| &file.assembly.diagnostics))
    }

    /// Returns a warning if the code has an instruction that `cpu` lacks.
    pub fn cpu_warning(&self, cpu: CpuModel) -> Option<Diagnostic> {
        if cpu != CpuModel::Nmos || self.image().is_some_and(|image| image.basic.is_some()) {
            return None;
        }
        if let Some(StandardFile { assembly, .. }) = self.standard() {
            let at = assembly.first_65c02_instruction?;
            let warning = Diagnostic::warning(
                "this is for the 65C02, and the machine has a 6502; try --cpu 65c02",
            );
            return Some(warning.on_line(at.line as usize).in_file(&assembly.file(at.file).path));
        }
        let mut starts = Block::merged(self.blocks()).into_iter().map(|block| block.address);
        let above_the_stack = starts.find(|address| address.page() > 1).map(EntryPoint::Guessed);
        let entry = self.run_address().map(EntryPoint::Known).or(above_the_stack)?;
        let (address, mnemonic) = first_65c02_instruction(self.blocks(), entry)?;
        let message = format!(
            "the {mnemonic} at ${address} is for the 65C02, and this is a 6502; try --cpu 65c02"
        );
        Some(Diagnostic::warning(message).in_file(&self.path))
    }
}

/// Passes one file to the reader for its kind, and collects the warnings.
struct Reader<'a> {
    path: &'a Path,
    address: Option<Address>,
    progress: Progress<'a>,
    warnings: Vec<Diagnostic>,
    /// What the file came to as standard source, if that was tried and did not settle its kind.
    assembly: Option<Assembly>,
}

impl<'a> Reader<'a> {
    fn new(path: &'a Path, address: Option<Address>) -> Self {
        Self { path, address, progress: NO_PROGRESS, warnings: Vec::new(), assembly: None }
    }

    fn into_program(
        mut self,
        bytes: Vec<u8>,
        options: &SourceOptions,
    ) -> Result<Program, FileError> {
        let content =
            self.read(&bytes, options).map_err(|error| FileError::load(self.path, error))?;
        Ok(self.finish(bytes, content))
    }

    fn finish(self, bytes: Vec<u8>, content: Content) -> Program {
        let Self { path, address, warnings, .. } = self;
        let warnings = warnings.into_iter().map(|warning| warning.in_file(path)).collect();
        Program { path: path.to_owned(), bytes, address, is_built_in: false, content, warnings }
    }

    fn read(&mut self, bytes: &[u8], options: &SourceOptions) -> Result<Content, LoadError> {
        let path = self.path;
        if bytes.is_empty() {
            return Err(FormatError::Empty.into());
        }
        if tape::is_audio(bytes, path) {
            return Ok(self.read_tape(Audio::Bytes(bytes))?.0);
        }
        if let Some(address) = self.address.or_else(|| address_in_name(path, BINARY_TYPE)) {
            return self.read_raw(address, bytes);
        }
        if debug_file::is_debug_file(bytes, path) {
            let file = debug_file::read(bytes, path, &mut self.warnings);
            return Ok(Content::DebugFile(file.map_err(LoadError::DebugFile)?));
        }
        if let Some(address) = address_in_name(path, BASIC_TYPE) {
            return Ok(Content::Memory(cffa1::read(bytes, address, &mut self.warnings)?));
        }
        if let Some(image) = cffa1::detect(bytes) {
            return Ok(Content::Memory(image));
        }
        if let Some(file) = self.read_evident_standard(bytes, options) {
            return Ok(Content::Standard(file));
        }
        let content = Kind::detect(bytes, path)
            .map_err(LoadError::from)
            .and_then(|kind| self.read_kind(kind, bytes, options));
        let is_other_kind =
            !matches!(content, Ok(_) | Err(LoadError::Source(_) | LoadError::Standard(_)));
        // Standard source can look like a broken dump or listing.
        if is_other_kind
            && let Some(text) = DecodedText::decode(bytes)
            && let Some(file) = self.standard_with_code(text, options)
        {
            self.warnings.clear();
            return Ok(Content::Standard(file));
        }
        content
    }

    fn read_kind(
        &mut self,
        kind: Kind,
        bytes: &[u8],
        options: &SourceOptions,
    ) -> Result<Content, LoadError> {
        let (path, warnings) = (self.path, &mut self.warnings);
        let memory = |image: MemoryImage| Content::Memory(image.with_source_extracted(path));
        Ok(match kind {
            Kind::Tokens(source) => {
                Content::Source(SourceFile::new(path, source, SourceOrigin::Tokens))
            }
            Kind::Prg => {
                let [low, high, _, ..] = *bytes else { return Err(FormatError::ShortPrg.into()) };
                let address = u16::from_le_bytes([low, high]);
                let block = Block::checked(address.into(), bytes[2..].to_vec())?;
                memory(MemoryImage::new(vec![block], None))
            }
            Kind::Labels(text) => {
                Content::Labels(labels::read(&text, warnings).map_err(LoadError::Labels)?)
            }
            Kind::Dump(text) => {
                let dump = dump::read(&text, warnings).map_err(LoadError::Dump)?;
                warnings.extend(warning::for_text_after_end_mark(&text));
                memory(MemoryImage { keys: dump.keys, ..MemoryImage::new(dump.blocks, dump.run) })
            }
            Kind::BareHex(error) => return Err(LoadError::Dump(error)),
            Kind::Records(format, text) => {
                let blocks = format.read(&text, warnings).map_err(LoadError::Records)?;
                memory(MemoryImage::new(blocks, None))
            }
            Kind::Listing(text) => Content::Listing(ListingFile::read(path, text, warnings)?),
            Kind::SourceText(text) => {
                // This saves parsing a correct KRUSADER text twice.
                if options.syntax != Some(Syntax::Standard)
                    && !standard::has_standard_name(path)
                    && let Ok(file) = SourceFile::read(path, text.clone(), warnings)
                {
                    return Ok(Content::Source(file));
                }
                let earlier = self.assembly.take();
                let assemble =
                    || earlier.unwrap_or_else(|| standard::assemble(&text.text, path, options));
                match standard::detect_with(&text.text, path, options.syntax, assemble) {
                    Some(assembly) => Content::Standard(StandardFile::new(text, assembly)?),
                    None => Content::Source(SourceFile::read(path, text, warnings)?),
                }
            }
        })
    }

    /// Also returns the blocks as they were on the tape.
    fn read_tape(&mut self, audio: Audio) -> Result<(Content, Vec<Block>), LoadError> {
        let placed = tape::load(audio, self.path, self.address, self.progress)?;
        let may_be_damaged = !placed.warnings.is_empty();
        let messages = placed.notices.into_iter().chain(placed.warnings);
        self.warnings.extend(messages.map(Diagnostic::warning));
        let image = MemoryImage::new(placed.blocks.clone(), placed.run);
        let image = image.with_source_extracted(self.path);
        Ok((Content::Tape { image, may_be_damaged }, placed.blocks))
    }

    fn read_raw(&mut self, address: Address, bytes: &[u8]) -> Result<Content, LoadError> {
        let block = Block::checked(address.index(), bytes.to_vec())?;
        let advice = match self.address.map(|_| Kind::detect(bytes, self.path)) {
            Some(Ok(Kind::Dump(_) | Kind::Records(..) | Kind::Prg)) => {
                Some("seems to have its own address; to load it there")
            }
            Some(Ok(Kind::BareHex(_))) => Some("is hex as text; to load the bytes that it spells"),
            _ => None,
        };
        if let Some(advice) = advice {
            self.warnings.push(Diagnostic::warning(format!(
                "was loaded byte for byte, as a raw image, but {advice}, leave out the @"
            )));
        }
        Ok(Content::Memory(MemoryImage::new(vec![block], None)))
    }

    /// Reads a file that is named as source and that only the standard assembler can take. Deciding
    /// this from its start saves trying every other format on the whole of a large file.
    fn read_evident_standard(
        &mut self,
        bytes: &[u8],
        options: &SourceOptions,
    ) -> Option<StandardFile> {
        if !has_source_name(self.path) {
            return None;
        }
        let text = DecodedText::decode(bytes)?;
        let is_foreign = |lines| {
            let start = String::from_iter(text.text.split_inclusive('\n').take(lines));
            standard::is_foreign_to_krusader(&start)
        };
        let is_evident =
            options.syntax == Some(Syntax::Standard) || SAMPLE_LINES.into_iter().any(is_foreign);
        if is_evident { self.standard_with_code(text, options) } else { None }
    }

    /// Returns the file if it assembles without errors, and to at least one byte.
    fn standard_with_code(
        &mut self,
        text: DecodedText,
        options: &SourceOptions,
    ) -> Option<StandardFile> {
        if options.syntax == Some(Syntax::Krusader) {
            return None;
        }
        let earlier = self.assembly.take();
        let assembly =
            earlier.unwrap_or_else(|| standard::assemble(&text.text, self.path, options));
        if assembly.errors().next().is_some() || assembly.loaded().next().is_none() {
            self.assembly = Some(assembly);
            return None;
        }
        StandardFile::new(text, assembly).ok()
    }
}

/// Reads a name such as `NAME#06AAAA`, which has a ProDOS file type and then the load address.
fn address_in_name(path: &Path, file_type: &str) -> Option<Address> {
    let name = path.file_name()?.to_string_lossy().to_ascii_uppercase();
    let digits = name.rsplit_once(file_type)?.1.split('.').next()?;
    if digits.len() == 4 { digits.parse().ok() } else { None }
}
