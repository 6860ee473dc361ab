//! Sending an upload: keep what it replaces, store it, check it, and start it.

use std::time::Duration;

use super::backup::{self, Keeper, Work};
use super::basic;
use super::cache::Cache;
use super::krusader::{self, Krusader};
use super::upload::Upload;
use crate::firmware::basic::WARM_START;
use crate::firmware::{BASIC_SOCKET, Edition, KrusaderBuild, KrusaderOptions, MONITOR_COMMANDS};
use crate::formats::{Block, Program, plain_text};
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::krusader::workspace::Workspace;
use crate::machine::Address;
use crate::serial::error::{Result, TransferError};
use crate::serial::progress::{Effort, Stage};
use crate::serial::protocol::connection::{Channel, Connection};
use crate::serial::protocol::prompt::{self, Prompt};
use crate::serial::protocol::scratch::size_of;
use crate::serial::protocol::typing;

/// What a send has done.
#[derive(Debug)]
pub(crate) struct Sent {
    bytes: usize,
    outcome: String,
    pub effort: Effort,
    pub notes: Vec<String>,
}

impl Sent {
    pub fn summary(&self) -> String {
        format!("Sent and verified {} bytes {}. {}", self.bytes, self.effort, self.outcome)
    }
}

/// Without a `keeper`, whatever the board holds is overwritten unread.
pub(crate) fn send(
    channel: Channel,
    upload: &Upload,
    keeper: Option<Keeper>,
    cache: &Cache,
) -> Result<Sent> {
    let mut sender = Sender { upload, keeper, cache, notes: Vec::new() };
    let ((bytes, outcome), effort) = Connection::run(channel, |board| sender.deliver(board))?;
    Ok(Sent { bytes, outcome, effort, notes: sender.notes })
}

struct Sender<'a, 'k> {
    upload: &'a Upload,
    keeper: Option<Keeper<'k>>,
    cache: &'a Cache,
    notes: Vec<String>,
}

/// Source as the board is to have it.
struct Placed {
    source: Source,
    home: Address,
    blocks: Vec<Block>,
    shell: Address,
}

impl Sender<'_, '_> {
    /// Returns how many bytes were stored, and a sentence on where the board is left.
    fn deliver(&mut self, board: &mut Connection) -> Result<(usize, String)> {
        let upload = self.upload;
        if board.found_at() == Prompt::Basic {
            board.set_way_back(WARM_START);
        }
        board.prepare_to_write(&upload.blocks)?;
        let mut blocks = Vec::new();
        if upload.has_basic {
            if !upload.blocks.iter().filter_map(Block::span).any(|it| it.overlaps(BASIC_SOCKET)) {
                basic::check_present(board)?;
            }
            blocks = basic::warm_start_state(board)?;
        }
        blocks.extend(upload.blocks.iter().cloned());

        let mut placed = None;
        match &upload.source {
            Some(program) => placed = self.place_source(board, program, &mut blocks)?,
            None => self.keep_source_under(board, &Block::merged(&blocks))?,
        }
        blocks.extend(placed.iter().flat_map(|it| it.blocks.clone()));
        let blocks = Block::merged(&blocks);
        if self.keeper.is_some()
            && let Some(program) = backup::program_under(board, &blocks)?
        {
            self.keep(Work::Basic(program))?;
        }

        if let Some(placed) = &placed {
            // Its first byte goes last, so a send that is cut off leaves no splice of two sources.
            board.clear_byte(placed.home)?;
        }
        board.write(&blocks)?;
        if let Some(placed) = &placed {
            krusader::note_sent(&placed.source, self.cache);
        }
        Ok((size_of(&blocks), self.start(board, placed.map(|it| it.shell))?))
    }

    /// Without a KRUSADER, a dump of source is added to `blocks` as the plain bytes that it is.
    fn place_source(
        &mut self,
        board: &mut Connection,
        program: &Program,
        blocks: &mut Vec<Block>,
    ) -> Result<Option<Placed>> {
        board.start_loader(Duration::ZERO)?;
        let pointers = krusader::read_pointers(board)?;
        let Some(krusader) = Krusader::find(board, pointers)? else {
            let dumped = program.source_home.zip(program.source.as_ref());
            let (home, source) = dumped.ok_or(TransferError::NoKrusader)?;
            blocks.push(Block::new(home, source.tokens().to_vec()));
            return Ok(None);
        };
        let edition = krusader.edition(board, self.cache)?;
        let moved = krusader.workspace().changed_by(|at| byte_at(blocks, at));
        let workspace = if krusader::makes_sense(moved) { moved } else { krusader.workspace() };
        let source = self.source_for(program, workspace, edition)?;

        if self.keeper.is_some()
            && let Some(old) = krusader.read_source(board, Stage::Backup, self.cache)?
            && old.tokens() != source.tokens()
        {
            self.keep(Work::Source(old.taken_as(edition.unwrap_or_default())))?;
        }
        let is_overwritten = blocks.iter().any(|block| block.address.page() == 0);
        let blocks = krusader.blocks_for(&source, workspace, is_overwritten);
        Ok(Some(Placed { source, home: workspace.source, blocks, shell: krusader.entry }))
    }

    fn source_for(
        &mut self,
        program: &Program,
        workspace: Workspace,
        edition: Option<Edition>,
    ) -> Result<Source> {
        let name = plain_text::name(&program.path);
        let edition = edition.ok_or(TransferError::ForeignTokens)?;
        let (whole, _) = program.source_assuming(edition);
        if let Err(error) = whole.in_edition(edition) {
            let line = program.origins.get(error.line).copied().unwrap_or(error.line + 1);
            let mnemonic = error.operation.name();
            return Err(TransferError::NotInEdition { name, line, mnemonic, edition });
        }
        let room = workspace.source_room();
        let Ok((source, notes)) = program.source_for(room, edition) else {
            let size = text::without_comments(&whole).tokens().len();
            return Err(TransferError::NoRoom { name, size, room: room.size() });
        };
        self.notes.extend(notes);
        Ok(source)
    }

    fn keep_source_under(&mut self, board: &mut Connection, blocks: &[Block]) -> Result<()> {
        if self.keeper.is_none() {
            return Ok(());
        }
        let pointers = krusader::read_pointers(board)?;
        let usual_home = KrusaderBuild::Ram.firmware().source_home(&KrusaderOptions::default());
        let lowest_home = pointers.map_or(usual_home, |it| it.source.min(usual_home));
        if blocks.iter().filter_map(Block::span).all(|span| span.last < lowest_home) {
            return Ok(());
        }
        let Some(krusader) = Krusader::find(board, pointers)? else { return Ok(()) };
        if let Some(source) = backup::source_under(board, &krusader, blocks, self.cache)? {
            let edition = krusader.edition(board, self.cache)?;
            self.keep(Work::Source(source.taken_as(edition.unwrap_or_default())))?;
        }
        Ok(())
    }

    fn keep(&mut self, work: Work) -> Result<()> {
        if let Some(keeper) = &mut self.keeper {
            keeper(work).map_err(TransferError::NotKept)?;
        }
        Ok(())
    }

    fn start(&mut self, board: &mut Connection, shell: Option<Address>) -> Result<String> {
        let Upload { start, typed, .. } = self.upload;
        let address = start.or(shell).unwrap_or(MONITOR_COMMANDS);
        board.leave_for(address)?;
        let (awaited, outcome) = match address {
            MONITOR_COMMANDS => (None, at_the_monitor(board.found_at()).to_owned()),
            WARM_START => (Some(Prompt::Basic), "The board is in BASIC.".to_owned()),
            _ if Some(address) == shell => {
                (Some(Prompt::Krusader), "KRUSADER is ready for L and A.".to_owned())
            }
            _ => (None, format!("Started at ${address}.")),
        };
        if let Some(awaited) = awaited
            && !prompt::appears(board.line(), awaited)?
        {
            return Ok(format!(
                "No prompt was seen after ${address} was started; look at the board."
            ));
        }
        if BASIC_SOCKET.contains(address) {
            typing::type_at_basic(board.line(), typed)?;
        } else if !typed.trim().is_empty() {
            typing::type_at_program(board.line(), typed)?;
            self.notes.push("the text after the dump was typed, which cannot be checked".into());
        }
        Ok(outcome)
    }
}

/// A cold start, which is what an owner knows by heart, would clear what was typed on the board.
fn at_the_monitor(found_at: Prompt) -> &'static str {
    match found_at {
        Prompt::Monitor => "The board is at the monitor.",
        Prompt::Krusader => "The board is at the monitor; F01CR returns to KRUSADER in ROM.",
        Prompt::Basic => "The board is at the monitor; E2B3R returns to BASIC.",
    }
}

/// The byte that `blocks` leave at `address`.
fn byte_at(blocks: &[Block], address: Address) -> Option<u8> {
    blocks.iter().rev().find_map(|block| block.byte_at(address))
}
