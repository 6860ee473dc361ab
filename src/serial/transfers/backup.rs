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

/// Something that was typed on a board.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Work {
    Source(Source),
    Basic(BasicProgram),
}

/// Keeps work safe on disk before it returns. Its error says why it could not.
pub(crate) type Keeper<'a> = &'a mut dyn FnMut(Work) -> std::result::Result<(), String>;

fn spans(blocks: &[Block]) -> impl Iterator<Item = Span> {
    blocks.iter().filter_map(Block::span)
}

/// The source that `blocks` would overwrite some of, if there is one.
pub(super) fn source_under(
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
        // As when an earlier program was sent over the end of an earlier source.
        Err(TransferError::DamagedSource { at, .. }) if at <= lowest.first => None,
        other => other?,
    };
    Ok(source.filter(|it| room.first.index() + it.tokens().len() > lowest.first.index()))
}

/// The BASIC program that `blocks` would overwrite some of, or the pointers to, if there is one.
pub(super) fn program_under(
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
