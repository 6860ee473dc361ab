//! Putting programs and source into the machine, and starting them.

use super::{ActionError, Notice, Session};
use crate::formats::{Block, Cause, Fault, FileError, Program};
use crate::krusader::firmware::{BASIC_SOCKET, Build, MONITOR, MONITOR_COMMANDS};
use crate::krusader::tokens::Source;
use crate::krusader::workspace::Workspace;
use crate::machine::cpu::{RESET_VECTOR, STACK_PAGE};
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, Input, Registers, Span};
use crate::macros::Step;

const DECIMAL_FLAG: u8 = 0x08;

/// What becomes of a dump's closing `280R` and the text after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Then {
    Run,
    Stay,
}

/// The first address of a [`Session::poke`] at which there is no RAM.
#[derive(Debug, thiserror::Error)]
#[error("there is no RAM at ${0}")]
pub struct PokeError(pub Address);

impl Session {
    /// Writes `bytes` into RAM, from outside the machine. Changes nothing if it fails.
    pub fn poke(&mut self, address: Address, bytes: &[u8]) -> Result<(), PokeError> {
        let span = Span::sized(address, bytes.len());
        if span.is_none() && !bytes.is_empty() {
            return Err(PokeError(Address(u16::MAX)));
        }
        let is_ram = |at: &Address| self.machine().memory().chip(*at) == Chip::Ram;
        if let Some(hole) = span.into_iter().flat_map(Span::addresses).find(|at| !is_ram(at)) {
            return Err(PokeError(hole));
        }
        self.give_recorded(
            Input::Bytes(address, bytes.to_vec()),
            &Step::Poke(address, bytes.to_vec()),
        );
        self.note_source_if_at_rest();
        self.mark_traps();
        Ok(())
    }

    pub(super) fn load(&mut self, program: &Program, then: Then) -> Result<(), FileError> {
        let refuse = |fault: Fault| fault.in_file(&program.path);
        program.blocks.iter().try_for_each(|block| self.check_block(block)).map_err(refuse)?;
        let mut blocks = Block::merged(&program.blocks);
        let mut workspace = None;
        match (&program.source, program.source_home, self.watched.build) {
            // Without KRUSADER, a dump of source is just bytes.
            (Some(source), Some(home), None) => {
                blocks.push(Block::new(home, source.tokens().to_vec()))
            }
            (Some(source), ..) => {
                workspace =
                    Some(self.room_for(source, &blocks).map_err(|cause| refuse(cause.into()))?);
                if program.is_text_source() && self.watched.has_foreign_tokens() {
                    return Err(refuse(Cause::ForeignTokens.into()));
                }
            }
            (None, ..) => {}
        }

        self.record_load(program);
        self.note_source_if_at_rest();
        for block in blocks {
            self.give(Input::Bytes(block.address, block.bytes));
        }
        if let Some((source, workspace)) = program.source.as_ref().zip(workspace) {
            self.place_source(source, workspace);
        } else if self.now() == Cycles(0) && !self.settings.variant.layout().monitor {
            // Nothing has run yet, and the file may have brought the reset vector.
            self.jump(self.machine().peek_word(Address(RESET_VECTOR)));
        }
        self.note_source_if_at_rest();
        self.debugger.add_labels(&program.labels);
        self.refresh_names();
        program.notice().into_iter().for_each(|notice| self.notify(Notice::Warning(notice)));

        if then == Then::Run {
            // After source, a dump re-enters KRUSADER at the address of whichever layout made it.
            let is_shell =
                |at| [Build::Rom, Build::Ram].iter().any(|it| it.firmware().span().contains(at));
            match program.run {
                Some(address) if workspace.is_some() && is_shell(address) => {
                    self.enter_shell_unless_there()
                }
                Some(address) => self.start(address),
                None => {}
            }
            self.type_text(&program.typed);
        }
        Ok(())
    }

    fn check_block(&self, block: &Block) -> Result<(), Fault> {
        let takes_it =
            |at| self.machine().memory().chip(at) == Chip::Ram || BASIC_SOCKET.contains(at);
        let hole = block.span().into_iter().flat_map(Span::addresses).find(|&at| !takes_it(at));
        hole.map_or(Ok(()), |hole| Err(Fault { line: block.line, cause: Cause::NoMemory(hole) }))
    }

    /// Where `source` will go once `blocks`, which may move KRUSADER's pointers, are in memory.
    pub(super) fn room_for(&self, source: &Source, blocks: &[Block]) -> Result<Workspace, Cause> {
        let (machine, build) = (self.machine(), self.watched.build.ok_or(Cause::NoKrusader)?);
        let present = self.watched.workspace().unwrap_or(Workspace::default_of(machine, build));
        let loaded = |at: Address| {
            blocks
                .iter()
                .find_map(|it| it.bytes.get(at.index().checked_sub(it.address.index())?).copied())
        };
        let workspace =
            Some(present.changed_by(loaded)).filter(|it| it.fits(machine)).unwrap_or(present);
        let room = if workspace.fits(machine) { workspace.source_room().size() } else { 0 };
        let size = source.tokens().len();
        if size <= room { Ok(workspace) } else { Err(Cause::SourceTooLarge { size, room }) }
    }

    /// Unless KRUSADER or the monitor waits for a command, goes to the prompt: the editor and a
    /// listing hold pointers into the old source.
    pub(super) fn place_source(&mut self, source: &Source, workspace: Workspace) {
        let machine = self.machine();
        let in_monitor = machine.is_waiting()
            && MONITOR.contains(machine.pc())
            && self.watched.workspace().is_some();
        let may_stay = in_monitor || self.watched.is_at_prompt();
        for input in workspace
            .pointers()
            .into_iter()
            .chain([Input::Bytes(workspace.source, source.tokens().to_vec())])
        {
            self.give(input);
        }
        if let Some(build) = self.watched.build.filter(|_| !may_stay) {
            self.jump(build.firmware().shell);
        }
        self.note_source();
    }

    pub(super) fn note_source_if_at_rest(&mut self) {
        let in_krusader =
            self.watched.build.is_some_and(|it| it.firmware().span().contains(self.machine().pc()));
        if self.machine().is_waiting() || !in_krusader {
            self.note_source();
        }
    }

    /// Keeps the source if there is one, and is a cold start if not.
    pub(super) fn start_krusader(&mut self) -> Result<(), ActionError> {
        let firmware = self.watched.build.ok_or(ActionError::NoKrusader)?.firmware();
        self.typist.cancel();
        if self.watched.is_at_prompt() {
            return Ok(());
        }
        let has_source =
            self.watched.workspace().and_then(|it| it.read_source(self.machine())).is_some();
        self.record_step(&Step::StartKrusader);
        self.jump(if has_source { firmware.shell } else { firmware.origin });
        Ok(())
    }

    fn enter_shell_unless_there(&mut self) {
        if let Some(build) = self.watched.build.filter(|_| !self.watched.is_at_prompt()) {
            self.start(build.firmware().shell);
        }
    }

    /// Sends the processor to `address`. Where there is firmware, a final `RTS` returns to it.
    pub fn start(&mut self, address: Address) {
        self.record_step(&Step::Start(address));
        self.jump(address);
    }

    pub(super) fn jump(&mut self, address: Address) {
        let mut registers = Registers { pc: address, ..self.machine().cpu().registers() };
        if self.settings.variant.layout().monitor {
            let shell =
                self.watched.workspace().and(self.watched.build).map(|it| it.firmware().shell);
            let pushed = shell.unwrap_or(MONITOR_COMMANDS) - 1;
            (registers.s, registers.p) = (0xFD, registers.p & !DECIMAL_FLAG);
            self.give(Input::Bytes(Address(STACK_PAGE + 0xFE), pushed.0.to_le_bytes().to_vec()));
        }
        self.give(Input::Registers(registers));
        self.debugger.note_jump();
    }
}
