//! Reading what a board holds before an upload replaces it.

use super::basic::Extent;
use super::cache::Cache;
use super::krusader::Krusader;
use crate::basic::program::BasicProgram;
use crate::firmware::basic::{LOMEM, PROGRAM};
use crate::formats::Block;
use crate::krusader::tokens::Source;
use crate::machine::Span;
use crate::serial::error::{Result, TransferError};
use crate::serial::progress::Stage;
use crate::serial::protocol::connection::Connection;

/// A program that was read from a board before it was overwritten.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Backup {
    Source(Source),
    Basic(BasicProgram),
}

/// Saves a backup to disk before it returns, or else returns the reason why it could not.
pub(crate) type BackupSink<'a> = &'a mut dyn FnMut(Backup) -> std::result::Result<(), String>;

fn spans(blocks: &[Block]) -> impl Iterator<Item = Span> {
    blocks.iter().filter_map(Block::span)
}

/// Returns the board's source, if `blocks` would overwrite any of it.
pub(super) fn overwritten_source(
    board: &mut Connection,
    krusader: &Krusader,
    blocks: &[Block],
    cache: &Cache,
) -> Result<Option<Source>> {
    let room = krusader.workspace().source_room();
    let Some(lowest) = spans(blocks).find(|span| span.overlaps(room)) else { return Ok(None) };
    if !krusader.may_reach(board, lowest.first)? {
        return Ok(None);
    }
    let source = match krusader.read_source(board, Stage::Backup, cache) {
        // The source already ends in damage before the blocks, as after an earlier upload over it.
        Err(TransferError::DamagedSource { at, .. }) if at <= lowest.first => None,
        other => other?,
    };
    Ok(source.filter(|it| room.first.index() + it.tokens().len() > lowest.first.index()))
}

/// Returns the board's BASIC program, if `blocks` would overwrite any of it or its pointers.
pub(super) fn overwritten_program(
    board: &mut Connection,
    blocks: &[Block],
) -> Result<Option<BasicProgram>> {
    let Some(extent) = Extent::read(board)? else { return Ok(None) };
    let pointers = [LOMEM, PROGRAM].map(|first| Span { first, last: first + 3 });
    let is_hit = |part: Span| spans(blocks).any(|span| span.overlaps(part));
    if is_hit(extent.lines) || pointers.into_iter().any(is_hit) {
        extent.read_program(board, Stage::Backup)
    } else {
        Ok(None)
    }
}
