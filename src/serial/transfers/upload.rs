//! The data to send to a board, prepared from files before the port is opened.

use crate::basic::program::BOARD_CEILINGS;
use crate::basic::tokeniser::Tokeniser;
use crate::diagnostic::Diagnostic;
use crate::firmware::MONITOR;
use crate::firmware::basic::WARM_START;
use crate::formats::{Block, FileError, Program, SourceFile, plain_text};
use crate::machine::{Address, Span, pia};
use crate::serial::protocol::scratch::{self, LINE_BUFFER, LOADER_ROOM, STACK, VARIABLES};

#[derive(Debug, thiserror::Error)]
pub(crate) enum UploadError {
    #[error("{0}")]
    Nothing(String),
    #[error("{0}: has bytes for ${1}, where a board has its {2}")]
    NotMemory(String, Address, &'static str),
    #[error("nothing is left to send: {0}")]
    OnlyScratchMemory(String),
    #[error(transparent)]
    File(#[from] FileError),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Upload {
    /// The blocks are sorted and disjoint, and avoid the monitor's own memory.
    pub(super) blocks: Vec<Block>,
    /// The last file with KRUSADER source. Its tokens and its place depend on the board.
    pub(super) source: Option<SourceFile>,
    pub(super) has_basic: bool,
    pub(super) start: Option<Address>,
    /// The text to type at the program once it has started.
    pub(super) typed: String,
    pub notes: Vec<String>,
}

impl Upload {
    /// Later files overwrite earlier ones. `start` replaces a file's closing `280R` and the text
    /// after it, and `no_run` drops them.
    pub fn of(
        programs: &[Program],
        start: Option<Address>,
        no_run: bool,
    ) -> Result<Self, UploadError> {
        let mut upload = Self::default();
        for program in programs {
            upload.add(program, !no_run && start.is_none())?;
        }
        if start.is_some() {
            upload.start = start;
            upload.typed.clear();
        }
        if upload.blocks.is_empty() && upload.source.is_none() && upload.start.is_none() {
            return Err(UploadError::Nothing(upload.notes.join("; ")));
        }
        upload.blocks = Block::merged(&upload.blocks);
        upload.leave_out_scratch()?;
        Ok(upload)
    }

    fn add(&mut self, program: &Program, may_run: bool) -> Result<(), UploadError> {
        let name = plain_text::name(&program.path);
        let mut blocks = program.blocks().to_vec();
        let mut statements = String::new();
        self.notes.extend(program.notices());
        if let Some(listing) = program.listing() {
            let typed = listing.tokenise(&Tokeniser::new(), &BOARD_CEILINGS)?;
            blocks.extend(typed.program.memory().map(|(at, bytes)| Block::new(at, bytes)));
            statements = typed.statements;
            self.notes.extend(typed.warnings.iter().map(Diagnostic::without_severity));
        }
        if let Some((address, part)) = first_reserved_address(&blocks) {
            return Err(UploadError::NotMemory(name, address, part));
        }
        if blocks.is_empty() && program.source().is_none() && program.run_address().is_none() {
            self.notes.push(format!("{name}: holds nothing for a board"));
        }
        self.blocks.extend(blocks);

        if let Some(source) = program.source()
            && let Some(earlier) = self.source.replace(source.clone())
        {
            let earlier = plain_text::name(&earlier.path);
            self.notes.push(format!("KRUSADER holds one source, so {name} replaces {earlier}"));
        }
        let run = if may_run { program.run_address() } else { None };
        if program.holds_basic() || run.is_some() {
            self.has_basic |= program.holds_basic();
            self.start = run.or(Some(WARM_START));
            self.typed = statements + if may_run { program.keys() } else { "" };
        }
        Ok(())
    }

    /// Drops the bytes in the monitor's variables and stack, which it would overwrite. Only the
    /// monitor can fill the stack page, so sending bytes there rules out its line buffer too.
    fn leave_out_scratch(&mut self) -> Result<(), UploadError> {
        let (in_stack_page, _) = scratch::split(&self.blocks, LOADER_ROOM);
        let line_buffer = (!in_stack_page.is_empty()).then_some(LINE_BUFFER);
        let mut left_out: Vec<Block> = Vec::new();
        for span in [VARIABLES, STACK].into_iter().chain(line_buffer) {
            let (within, outside) = scratch::split(&self.blocks, span);
            left_out.extend(within);
            self.blocks = outside;
        }
        if left_out.is_empty() {
            return Ok(());
        }
        let spans = Block::merged(&left_out).into_iter().filter_map(|block| block.span());
        let spans = spans.map(|span| span.to_string()).collect::<Vec<_>>().join(" and ");
        let reason = format!("the monitor itself uses {spans}");
        if self.blocks.is_empty() && self.source.is_none() {
            return Err(UploadError::OnlyScratchMemory(reason));
        }
        self.notes.push(format!("{reason}, so those bytes are not sent"));
        Ok(())
    }
}

/// Returns the first address in the PIA or the monitor, where a store would break the transfer.
fn first_reserved_address(blocks: &[Block]) -> Option<(Address, &'static str)> {
    let mut addresses = blocks.iter().filter_map(Block::span).flat_map(Span::addresses);
    let address = addresses.find(|&at| pia::selects(at.0) || MONITOR.contains(at))?;
    Some((address, if MONITOR.contains(address) { "monitor" } else { "keyboard and display" }))
}
