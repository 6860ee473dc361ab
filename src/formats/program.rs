//! Reading a program file of any kind.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::basic::{self, ListingFile, TypedListing};
use super::kind::{Kind, is_padding, split_off_source};
use super::notice::{Notice, Topic};
use super::tape::{self, Audio, Recording};
use super::{
    Block, Cause, Entry, Fault, FileError, dump, files, first_65c02_instruction, labels, plain_text,
};
use crate::basic::listing::Listing;
use crate::basic::program::BasicProgram;
use crate::basic::tokeniser::Tokeniser;
use crate::firmware::Edition;
use crate::firmware::basic::{COLD_START, WARM_START};
use crate::krusader::symbols::Symbol;
use crate::krusader::text::{self, Reading};
use crate::krusader::tokens::Source;
use crate::machine::{Address, CpuModel, Span};

/// The pages at which source is kept by default, and the one that KRUSADER's manual moves it to.
const USUAL_SOURCE_PAGES: [u8; 3] = [0x20, 0x1D, 0x14];
const SOURCE_PAGE_POINTER: Address = Address(0xFF);
/// Source any lower would leave no room for code at $0300.
const LOWEST_SOURCE_PAGE: u8 = 0x04;
/// A recording of more bytes than this is read as a stream, and not kept.
const LARGEST_KEPT_RECORDING: u64 = 8 << 20;
/// After this many lines that were read with a doubt, the rest are only counted.
const MOST_DOUBTS: usize = 5;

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
        if whole.exists() {
            return Ok(whole.into());
        }
        let Some((name, address)) = text.to_str().and_then(|text| text.rsplit_once('@')) else {
            return Ok(whole.into());
        };
        let path = folder.join(name);
        match address.parse() {
            Ok(address) => Ok(Self { path, address: Some(address) }),
            Err(error) if path.is_file() => Err(Cause::Address(error).in_file(&path)),
            Err(_) => Ok(whole.into()),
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
    /// BASIC as text. Its closing `RUN` is in `typed`.
    pub listing: Option<Listing>,
    /// The BASIC program that the blocks hold.
    pub basic: Option<BasicProgram>,
    pub run: Option<Address>,
    pub typed: String,
    pub labels: Vec<Symbol>,
    /// Whether the source came with word of its edition, so that its tokens need not tell.
    knows_its_edition: bool,
    /// Whether it is one of k1's examples, whose path is no file's.
    pub is_built_in: bool,
    has_shortened_comments: bool,
    /// Whether it came from a tape, on which a block is doubtful.
    is_doubtful: bool,
    notices: Vec<Notice>,
}

impl Program {
    pub fn open(spec: &FileSpec) -> Result<Self, FileError> {
        let FileSpec { path, address } = spec;
        let is_large = path.metadata().is_ok_and(|it| it.len() > LARGEST_KEPT_RECORDING);
        let streamed = if is_large { Audio::in_file(path) } else { None };
        let Some(audio) = streamed else {
            return Self::parse(&files::read(path)?, path, *address);
        };
        let mut program = Self { path: path.clone(), address: *address, ..Self::default() };
        let blocks = program.read_tape(audio).map_err(|fault| fault.in_file(path))?;
        program.content = tape::small_copy(&blocks);
        program.find_basic();
        Ok(program)
    }

    /// As if `source` had been read from a file of tokens.
    pub fn of_source(source: Source, path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            content: source.tokens().to_vec(),
            source: Some(source),
            knows_its_edition: true,
            ..Self::default()
        }
    }

    pub fn parse(bytes: &[u8], path: &Path, address: Option<Address>) -> Result<Self, FileError> {
        let mut program =
            Self { path: path.to_owned(), content: bytes.to_vec(), address, ..Self::default() };
        program.interpret(bytes).map_err(|fault| fault.in_file(path))?;
        program.find_basic();
        Ok(program)
    }

    /// Takes `text` for a BASIC listing, whatever it looks like.
    pub fn of_listing(text: &str, path: &Path) -> Result<Self, FileError> {
        let mut program = Self { path: path.to_owned(), content: text.into(), ..Self::default() };
        program
            .read_listing(&plain_text::straightened(text))
            .map_err(|fault| fault.in_file(path))?;
        Ok(program)
    }

    /// Has BASIC tokenise the listing. HIMEM may be raised to one of `ceilings`.
    pub fn type_listing(
        &self,
        tokeniser: &Tokeniser,
        ceilings: &[Address],
    ) -> Result<TypedListing, FileError> {
        let typed = self.type_past_refusals(tokeniser, ceilings)?;
        typed.refusal(&self.path).map_or(Ok(typed), Err)
    }

    /// As [`type_listing`](Self::type_listing), but a line that BASIC refuses is only left out.
    pub fn type_past_refusals(
        &self,
        tokeniser: &Tokeniser,
        ceilings: &[Address],
    ) -> Result<TypedListing, FileError> {
        let no_listing = Listing::default();
        let listing = self.listing.as_ref().unwrap_or(&no_listing);
        basic::type_listing(listing, &self.blocks, tokeniser, ceilings, &self.path)
            .map_err(|fault| fault.in_file(&self.path))
    }

    pub fn holds_basic(&self) -> bool {
        self.listing.is_some() || self.basic.is_some()
    }

    pub fn is_text_source(&self) -> bool {
        !self.origins.is_empty()
    }

    pub fn is_doubtful(&self) -> bool {
        self.is_doubtful
    }

    pub fn has_shortened_comments(&self) -> bool {
        self.has_shortened_comments
    }

    /// What was passed over, shortened or guessed in reading the file, each with its name and line.
    pub fn notices(&self) -> Vec<String> {
        self.notices.iter().map(|notice| notice.in_file(&self.path)).collect()
    }

    /// A notice if the code has an instruction that `cpu` lacks.
    pub fn cpu_notice(&self, cpu: CpuModel) -> Option<String> {
        if cpu != CpuModel::Nmos || self.basic.is_some() {
            return None;
        }
        let mut starts = Block::merged(&self.blocks).into_iter().map(|block| block.address);
        let above_the_stack = starts.find(|address| address.page() > 1);
        let entry = self.run.map(Entry::Known).or(above_the_stack.map(Entry::Guessed))?;
        let (address, mnemonic) = first_65c02_instruction(&self.blocks, entry)?;
        let text = format!(
            "the {mnemonic} at ${address} is for the 65C02, and this is a 6502; try --cpu 65c02"
        );
        Some(Notice::whole_file(text).in_file(&self.path))
    }

    /// The source, and a notice if its tokens do not tell their edition and `usual` was assumed.
    pub fn source_assuming(&self, usual: Edition) -> (Source, Option<String>) {
        let source = self.source.clone().unwrap_or_default();
        if self.knows_its_edition || self.is_text_source() || source.evident_edition().is_some() {
            return (source, None);
        }
        let text = format!(
            "the tokens do not tell which edition of KRUSADER made them, so the {usual} edition \
             was assumed; --edition {} would read them as other mnemonics",
            usual.other()
        );
        (source.taken_as(usual), Some(Notice::whole_file(text).in_file(&self.path)))
    }

    /// The source in the tokens of `edition`, and a notice if that took a guess or a conversion.
    pub fn source_in(&self, edition: Edition) -> Result<(Source, Option<String>), FileError> {
        let (source, assumption) = self.source_assuming(edition);
        let converted = source.in_edition(edition).map_err(|error| {
            let line = self.origins.get(error.line).copied();
            Fault { line, cause: error.into() }.in_file(&self.path)
        })?;
        if self.is_text_source() || converted.tokens() == source.tokens() {
            return Ok((converted, assumption));
        }
        let text =
            format!("the {} edition's tokens were converted to the {edition}'s", source.edition());
        Ok((converted, Some(Notice::whole_file(text).in_file(&self.path))))
    }

    /// The source as it goes into `room` under `edition`, and notices of what that took.
    pub fn source_for(
        &self,
        room: Span,
        edition: Edition,
    ) -> Result<(Source, Vec<String>), FileError> {
        let (whole, about_edition) = self.source_in(edition)?;
        let fitted = text::fit(&whole, room.size());
        let Some(fitted) = fitted.and_then(|source| source.in_edition(edition).ok()) else {
            return Err(no_room(&whole, room).in_file(&self.path));
        };
        let text = "the source fits only without its comments, so it was loaded without them; the \
            file keeps them";
        let about_room = (fitted != whole).then(|| Notice::whole_file(text).in_file(&self.path));
        Ok((fitted, about_edition.into_iter().chain(about_room).collect()))
    }

    fn interpret(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if bytes.is_empty() {
            return Err(Cause::Empty.into());
        }
        if tape::is_audio(bytes, &self.path) {
            return self.read_tape(Audio::of_bytes(bytes)).map(drop);
        }
        if let Some(address) = self.address.or_else(|| address_in_name(&name)) {
            return self.read_raw(address, bytes);
        }
        match Kind::of(bytes, &self.path)? {
            Kind::Tokens(source) => self.source = Some(source),
            Kind::Prg => {
                let [low, high, _, ..] = *bytes else { return Err(Cause::ShortPrg.into()) };
                let address = u16::from_le_bytes([low, high]);
                self.blocks.push(Block::checked(address.into(), bytes[2..].to_vec(), None)?);
                self.find_source();
            }
            Kind::Labels(text) => {
                let (labels, passed_over) = labels::read(&text);
                if labels.is_empty() {
                    return Err(Cause::NoLabels.into());
                }
                self.labels = labels;
                self.notices.extend(Notice::about(Topic::NotALabel, &passed_over));
            }
            Kind::Dump(text) => {
                let dump::Dump { blocks, run, typed, notices } = dump::read(&text)?;
                self.blocks = blocks;
                self.run = run;
                self.typed = typed;
                self.notices = notices;
                self.note_ends_of_file(&text);
                self.find_source();
            }
            Kind::Records(format, text) => {
                let (blocks, passed_over) = format.read(&text)?;
                self.blocks = blocks;
                self.notices.extend(Notice::about(Topic::NotARecord, &passed_over));
                self.find_source();
            }
            // These two become a document, which then differs from its file.
            Kind::Listing(shown) => {
                self.read_listing(&shown.text)?;
                self.notices.extend(Notice::about(Topic::Captured, &shown.changed_lines));
            }
            Kind::SourceText(shown) => {
                self.take_source(&text::read(shown.text.trim_end().lines()))?;
                self.notices.extend(Notice::about(Topic::Captured, &shown.changed_lines));
            }
        }
        Ok(())
    }

    /// Returns the blocks as they were on the tape.
    fn read_tape(&mut self, audio: Audio) -> Result<Vec<Block>, Fault> {
        let recording = Recording::decode(audio).map_err(Cause::Tape)?;
        let placed = tape::place(&recording, &self.path, self.address)?;
        self.blocks = placed.blocks.clone();
        self.run = placed.run;
        self.is_doubtful = !placed.doubts.is_empty();
        self.notices
            .extend(placed.notices.into_iter().chain(placed.doubts).map(Notice::whole_file));
        self.find_source();
        Ok(placed.blocks)
    }

    fn read_raw(&mut self, address: Address, bytes: &[u8]) -> Result<(), Fault> {
        self.blocks.push(Block::checked(address.index(), bytes.to_vec(), None)?);
        if self.address.is_none() {
            return Ok(());
        }
        let advice = match Kind::of(bytes, &self.path) {
            Ok(Kind::Dump(_) | Kind::Records(..) | Kind::Prg) => {
                "seems to have its own address; to load it there, leave out the @"
            }
            Err(Fault { cause: Cause::Dump(_), .. }) => {
                "is hex as text; to load the bytes that it spells, leave out the @"
            }
            _ => return Ok(()),
        };
        let text = format!("was loaded byte for byte, as a raw image, but {advice}");
        self.notices.push(Notice::whole_file(text));
        Ok(())
    }

    fn take_source(&mut self, reading: &Reading) -> Result<(), Fault> {
        if let Some((line, error)) = reading.errors().next() {
            return Err(Fault::at(line, error.clone()));
        }
        self.source = Some(reading.source());
        self.origins = reading.tokens().map(|(line, _)| line).collect();

        let mut doubts = reading.doubts();
        for (line, doubt) in doubts.by_ref().take(MOST_DOUBTS) {
            self.notices.push(Notice { line: Some(line), text: doubt.to_string() });
        }
        if let Some((line, doubt)) = doubts.next() {
            let text = match doubts.count() {
                0 => doubt.to_string(),
                more => format!("{doubt}. Later lines have such doubts too: {more} more"),
            };
            self.notices.push(Notice { line: Some(line), text });
        }
        let shortened = reading.tokens().filter(|(_, tokens)| tokens.is_shortened);
        let shortened: Vec<usize> = shortened.map(|(line, _)| line).collect();
        self.has_shortened_comments = !shortened.is_empty();
        self.notices.extend(Notice::about(Topic::ShortenedComment, &shortened));
        Ok(())
    }

    fn read_listing(&mut self, text: &str) -> Result<(), Fault> {
        let ListingFile { blocks, notices, listing } = basic::read(text)?;
        self.blocks = blocks;
        self.notices = notices;
        self.note_ends_of_file(text);
        self.typed = listing.run.clone();
        self.listing = Some(listing);
        Ok(())
    }

    /// The monitor and BASIC skip the mark. What follows may be another file, or an old buffer.
    fn note_ends_of_file(&mut self, text: &str) {
        let marked = (1..).zip(text.lines()).filter(|(_, line)| line.starts_with('\x1A'));
        let lines: Vec<usize> = marked.map(|(number, _)| number).collect();
        self.notices.extend(Notice::about(Topic::AfterTheEnd, &lines));
    }

    fn find_basic(&mut self) {
        self.basic = basic::program_in(&self.blocks);
        // A cold start would empty the program that the dump has just loaded.
        if self.basic.is_some() && self.run == Some(COLD_START) {
            self.run = Some(WARM_START);
        }
    }

    /// Takes tokenised source out of the blocks, so that it can go where KRUSADER keeps its own.
    fn find_source(&mut self) {
        let merged = Block::merged(&self.blocks);
        let named_page = Block::byte_in(&merged, SOURCE_PAGE_POINTER);
        for page in named_page.into_iter().chain(USUAL_SOURCE_PAGES) {
            let block = merged.iter().find(|block| block.address == Address::of_page(page));
            let Some(block) = block else { continue };
            let Some((source, rest)) = split_off_source(&block.bytes) else { continue };
            self.blocks.retain(|other| block.byte_at(other.address).is_none());
            // A dump of whole rows or pages goes on with whatever a longer source left behind.
            if !is_padding(rest) {
                let end = block.address + source.tokens().len() as u16;
                self.blocks.push(Block::new(end, rest.to_vec()));
            }
            self.source = Some(source);
            self.source_home = Some(block.address);
            return;
        }
    }
}

/// With the highest page from which the source and its symbols would fit.
fn no_room(source: &Source, room: Span) -> Cause {
    let bare = text::without_comments(source);
    let start = (room.last.index() + 1).checked_sub(text::room_needed(&bare));
    let page = start.map(|start| (start >> 8) as u8).filter(|&page| page >= LOWEST_SOURCE_PAGE);
    Cause::NoRoom {
        size: source.tokens().len(),
        bare: bare.tokens().len(),
        room: room.size(),
        page,
    }
}

/// `NAME#06AAAA`: the Apple II's file type for a binary, then its load address.
fn address_in_name(name: &str) -> Option<Address> {
    let digits = name.rsplit_once("#06")?.1.split('.').next()?;
    if digits.len() == 4 { digits.parse().ok() } else { None }
}
