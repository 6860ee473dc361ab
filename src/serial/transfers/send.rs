//! Sending an upload: back up what it replaces, store it, verify it, and start it.

use std::time::Duration;

use super::backup::{self, Backup, BackupSink};
use super::basic;
use super::cache::Cache;
use super::krusader::{self, Krusader};
use super::upload::Upload;
use crate::diagnostic::Diagnostic;
use crate::firmware::basic::WARM_START;
use crate::firmware::{BASIC_SOCKET, Edition, KrusaderBuild, KrusaderOptions, MONITOR_COMMANDS};
use crate::formats::{Block, SourceFile, plain_text};
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::krusader::workspace::Workspace;
use crate::machine::Address;
use crate::serial::error::{Result, TransferError};
use crate::serial::progress::{Stage, TransferStats};
use crate::serial::protocol::connection::{Channel, Connection};
use crate::serial::protocol::prompt::{self, Prompt};
use crate::serial::protocol::scratch::size_of;
use crate::serial::protocol::typing;

/// The result of sending an upload.
#[derive(Debug)]
pub(crate) struct Sent {
    bytes: usize,
    outcome: String,
    pub stats: TransferStats,
    pub notes: Vec<String>,
}

impl Sent {
    pub fn summary(&self) -> String {
        format!("Sent and verified {} bytes {}. {}", self.bytes, self.stats, self.outcome)
    }
}

/// Without `save_backup`, the board's memory is overwritten with no backup.
pub(crate) fn send(
    channel: Channel,
    upload: &Upload,
    save_backup: Option<BackupSink>,
    cache: &Cache,
) -> Result<Sent> {
    let mut sender = Sender { upload, save_backup, cache, notes: Vec::new() };
    let ((bytes, outcome), stats) = Connection::run(channel, |board| sender.deliver(board))?;
    Ok(Sent { bytes, outcome, stats, notes: sender.notes })
}

struct Sender<'a, 'k> {
    upload: &'a Upload,
    save_backup: Option<BackupSink<'k>>,
    cache: &'a Cache,
    notes: Vec<String>,
}

/// A source in the board's edition, with its address and the blocks that install it.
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
            board.set_return_address(WARM_START);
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
            None => self.back_up_overwritten_source(board, &Block::merged(&blocks))?,
        }
        blocks.extend(placed.iter().flat_map(|it| it.blocks.clone()));
        let blocks = Block::merged(&blocks);
        if self.save_backup.is_some()
            && let Some(program) = backup::overwritten_program(board, &blocks)?
        {
            self.keep(Backup::Basic(program))?;
        }

        if let Some(placed) = &placed {
            // The first byte is stored last, so a send that is cut off leaves an empty source.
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
        file: &SourceFile,
        blocks: &mut Vec<Block>,
    ) -> Result<Option<Placed>> {
        board.start_loader(Duration::ZERO)?;
        let pointers = krusader::read_pointers(board)?;
        let Some(krusader) = Krusader::find(board, pointers)? else {
            let home = file.address().ok_or(TransferError::NoKrusader)?;
            blocks.push(Block::new(home, file.source.tokens().to_vec()));
            return Ok(None);
        };
        let edition = krusader.edition(board, self.cache)?;
        let moved = krusader.workspace().changed_by(|at| byte_at(blocks, at));
        let workspace = if krusader::is_plausible(moved) { moved } else { krusader.workspace() };
        let source = self.source_for(file, workspace, edition)?;

        if self.save_backup.is_some()
            && let Some(old) = krusader.read_source(board, Stage::Backup, self.cache)?
            && old.tokens() != source.tokens()
        {
            self.keep(Backup::Source(old.taken_as(edition.unwrap_or_default())))?;
        }
        let is_overwritten = blocks.iter().any(|block| block.address.page() == 0);
        let blocks = krusader.blocks_for(&source, workspace, is_overwritten);
        Ok(Some(Placed { source, home: workspace.source, blocks, shell: krusader.entry }))
    }

    fn source_for(
        &mut self,
        file: &SourceFile,
        workspace: Workspace,
        edition: Option<Edition>,
    ) -> Result<Source> {
        let name = plain_text::name(&file.path);
        let edition = edition.ok_or(TransferError::ForeignTokens)?;
        let (whole, _) = file.assuming(edition);
        if let Err(error) = whole.in_edition(edition) {
            let line = file.line_in_text(error.line).unwrap_or(error.line) + 1;
            let mnemonic = error.operation.name();
            return Err(TransferError::NotInEdition { name, line, mnemonic, edition });
        }
        let room = workspace.source_room();
        let Ok((source, notes)) = file.fitted(room, edition) else {
            let size = text::without_comments(&whole).tokens().len();
            return Err(TransferError::NoRoom { name, size, room: room.size() });
        };
        self.notes.extend(notes.iter().map(Diagnostic::without_severity));
        Ok(source)
    }

    fn back_up_overwritten_source(
        &mut self,
        board: &mut Connection,
        blocks: &[Block],
    ) -> Result<()> {
        if self.save_backup.is_none() {
            return Ok(());
        }
        let pointers = krusader::read_pointers(board)?;
        let usual_home = KrusaderBuild::Ram.firmware().source_home(&KrusaderOptions::default());
        let lowest_home = pointers.map_or(usual_home, |it| it.source.min(usual_home));
        if blocks.iter().filter_map(Block::span).all(|span| span.last < lowest_home) {
            return Ok(());
        }
        let Some(krusader) = Krusader::find(board, pointers)? else { return Ok(()) };
        if let Some(source) = backup::overwritten_source(board, &krusader, blocks, self.cache)? {
            let edition = krusader.edition(board, self.cache)?;
            self.keep(Backup::Source(source.taken_as(edition.unwrap_or_default())))?;
        }
        Ok(())
    }

    fn keep(&mut self, backup: Backup) -> Result<()> {
        if let Some(save_backup) = &mut self.save_backup {
            save_backup(backup).map_err(TransferError::BackupFailed)?;
        }
        Ok(())
    }

    fn start(&mut self, board: &mut Connection, shell: Option<Address>) -> Result<String> {
        let Upload { start, typed, .. } = self.upload;
        let address = start.or(shell).unwrap_or(MONITOR_COMMANDS);
        board.exit_to(address)?;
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

/// Names the warm start, because the better-known cold start would clear the board's program.
fn at_the_monitor(found_at: Prompt) -> &'static str {
    match found_at {
        Prompt::Monitor => "The board is at the monitor.",
        Prompt::Krusader => "The board is at the monitor; F01CR returns to KRUSADER in ROM.",
        Prompt::Basic => "The board is at the monitor; E2B3R returns to BASIC.",
    }
}

/// Returns the byte that `blocks` leave at `address`.
fn byte_at(blocks: &[Block], address: Address) -> Option<u8> {
    blocks.iter().rev().find_map(|block| block.byte_at(address))
}
