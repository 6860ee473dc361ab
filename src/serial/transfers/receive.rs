//! Receiving source, a BASIC program or a range, and leaving the board as it was found.

use std::time::Duration;

use super::basic::Extent;
use super::cache::Cache;
use super::krusader::{self, Krusader};
use crate::basic::program::BasicProgram;
use crate::firmware::basic::WARM_START;
use crate::krusader::tokens::Source;
use crate::machine::Span;
use crate::serial::error::{Result, TransferError};
use crate::serial::progress::{Stage, TransferStats};
use crate::serial::protocol::connection::{Channel, Connection};
use crate::serial::protocol::prompt::{self, Prompt};
use crate::serial::protocol::scratch::{LINE_BUFFER, LOADER_ROOM, STACK, VARIABLES};

/// The result of receiving from a board.
#[derive(Debug)]
pub(crate) struct Received<T> {
    pub content: T,
    pub stats: TransferStats,
    pub notes: Vec<String>,
}

/// Returns the source in the board's edition.
pub(crate) fn receive_source(channel: Channel, cache: &Cache) -> Result<Received<Source>> {
    receive(channel, |board| {
        board.start_loader(Duration::ZERO)?;
        let krusader = find_return_address(board, true)?.ok_or(TransferError::NoKrusader)?;
        let source = krusader.read_source(board, Stage::Receiving, cache)?;
        let source = source.ok_or(TransferError::NoSource)?;
        let edition = krusader.edition(board, cache)?.ok_or(TransferError::ForeignTokens)?;
        Ok(source.taken_as(edition))
    })
}

pub(crate) fn receive_basic(channel: Channel) -> Result<Received<BasicProgram>> {
    receive(channel, |board| {
        let mut program = None;
        if let Some(extent) = Extent::read(board)? {
            program = extent.read_program(board, Stage::Receiving)?;
        }
        find_return_address(board, false)?;
        program.ok_or(TransferError::NoProgram)
    })
}

pub(crate) fn receive_range(channel: Channel, span: Span) -> Result<Received<Vec<u8>>> {
    let mut received = receive(channel, |board| {
        let bytes = read_range(board, span)?;
        find_return_address(board, false)?;
        Ok(bytes)
    })?;
    if [VARIABLES, LOADER_ROOM, STACK, LINE_BUFFER].iter().any(|it| it.overlaps(span)) {
        received.notes.push(format!(
            "the monitor's variables at {VARIABLES}, its stack and the start of its line at \
             {LINE_BUFFER} are as the transfer left them"
        ));
    }
    Ok(received)
}

/// Reads `span`. The part that the loader would overwrite is read before the loader is typed in.
fn read_range(board: &mut Connection, span: Span) -> Result<Vec<u8>> {
    let first = span.first.max(LOADER_ROOM.first);
    let last = span.last.min(LINE_BUFFER.last);
    if first > last {
        return board.read_as(Stage::Receiving, span);
    }
    let scratch = board.read_slowly(Span { first, last })?;
    let mut bytes = Vec::new();
    if span.first < first {
        bytes = board.read_as(Stage::Receiving, Span { last: first - 1, ..span })?;
    }
    bytes.extend(scratch);
    if span.last > last {
        bytes.extend(board.read_as(Stage::Receiving, Span { first: last + 1, ..span })?);
    }
    Ok(bytes)
}

fn receive<T>(
    channel: Channel,
    read: impl FnOnce(&mut Connection) -> Result<T>,
) -> Result<Received<T>> {
    let ((content, is_back), stats) = Connection::run(channel, |board| {
        if board.found_at() == Prompt::Basic {
            board.set_return_address(WARM_START);
        }
        let content = read(board)?;
        // A failure to return to the prompt must not discard what was received.
        Ok((content, go_back(board).unwrap_or(false)))
    })?;
    let mut notes = Vec::new();
    if !is_back {
        notes.push("the board's prompt was not seen again; if it is not there, press RESET".into());
    }
    Ok(Received { content, stats, notes })
}

/// Looks for KRUSADER if the board was at its prompt, or if it is `wanted` anyway.
fn find_return_address(board: &mut Connection, wanted: bool) -> Result<Option<Krusader>> {
    if !wanted && board.found_at() != Prompt::Krusader {
        return Ok(None);
    }
    let pointers = krusader::read_pointers(board)?;
    Krusader::find(board, pointers)
}

fn go_back(board: &mut Connection) -> Result<bool> {
    board.go_back()?;
    match board.found_at() {
        Prompt::Monitor => Ok(true),
        prompt => prompt::appears(board.line(), prompt),
    }
}
