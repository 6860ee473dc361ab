//! Plans where programs and source go in memory. The board applies the resulting inputs.

use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::firmware::BASIC_SOCKET;
use crate::formats::{
    Block, FileError, LoadError, PlacementError, Program, SourceFile, SourceOrigin,
};
use crate::krusader::tokens::Source;
use crate::krusader::tracked::TrackedMachine;
use crate::krusader::workspace::Workspace;
use crate::machine::memory::Chip;
use crate::machine::{Address, Input, Machine, Span};

/// Below this are zero page, the stack and the monitor's line.
const USER_RAM: Address = Address(0x0280);

/// The first address of a `Session::poke` at which there is no RAM.
#[derive(Debug, thiserror::Error)]
#[error("there is no RAM at ${0}")]
pub struct PokeError(pub Address);

/// The bytes and the source to load, which have been checked to fit.
#[derive(Default)]
pub(in crate::session) struct Placement {
    pub blocks: Vec<Block>,
    pub source: Option<(Source, Workspace)>,
    /// Warnings about changes that were made to the source to fit this machine.
    pub notices: Vec<Diagnostic>,
}

impl Placement {
    pub fn of_program(tracked: &TrackedMachine, program: &Program) -> Result<Self, FileError> {
        let place = || {
            for block in program.blocks() {
                check_block(&tracked.machine, block)?;
            }
            let blocks = Block::merged(program.blocks());
            match program.source() {
                Some(file) => Self::of_source_file(tracked, file, blocks),
                None => Ok(Self { blocks, ..Self::default() }),
            }
        };
        place().map_err(|error| FileError::load(&program.path, error))
    }

    pub fn of_blocks(tracked: &TrackedMachine, blocks: &[Block]) -> Result<Self, PlacementError> {
        match blocks.iter().find_map(|block| first_hole(&tracked.machine, block)) {
            Some(hole) => Err(PlacementError::NoMemory(hole)),
            None => Ok(Self { blocks: blocks.to_vec(), ..Self::default() }),
        }
    }

    fn of_source_file(
        tracked: &TrackedMachine,
        file: &SourceFile,
        mut blocks: Vec<Block>,
    ) -> Result<Self, LoadError> {
        let source = &file.source;
        if let (Some(location), None) = (file.address(), tracked.build) {
            // Without KRUSADER, a dump of source is just bytes.
            blocks.push(Block::new(location, source.tokens().to_vec()));
            return Ok(Self { blocks, ..Self::default() });
        }
        let workspace = workspace_after(tracked, &blocks)?;
        if tracked.has_foreign_tokens() && file.is_text() {
            return Err(PlacementError::ForeignTokens.into());
        }
        let (source, notices) = if tracked.has_foreign_tokens() || !workspace.fits(&tracked.machine)
        {
            check_room(tracked, source, workspace)?;
            (source.clone().taken_as(workspace.edition), Vec::new())
        } else {
            file.fitted(workspace.source_room(), workspace.edition)?
        };
        Ok(Self { blocks, source: Some((source, workspace)), notices })
    }

    /// Copies `source` from the machine `old` to the freshly started `new`, along with any
    /// assembled code that lies in free RAM there.
    pub fn carried_over(
        new: &TrackedMachine,
        old: &TrackedMachine,
        source: &Source,
    ) -> Result<Self, PlacementError> {
        if new.build.is_none() || source.is_empty() && new.workspace().is_none() {
            return Ok(Self::default());
        }
        if !source.is_empty() && old.has_foreign_tokens() != new.has_foreign_tokens() {
            return Err(PlacementError::ForeignTokens);
        }
        let workspace = workspace_after(new, &[])?;
        let source = source.in_edition(workspace.edition)?;
        check_room(new, &source, workspace)?;
        let is_free = |at: Address| {
            (USER_RAM..workspace.source).contains(&at) && new.machine.memory().chip(at) == Chip::Ram
        };
        let mut blocks = Vec::new();
        for span in old.assembly.iter().flat_map(|assembly| assembly.code()) {
            if span.addresses().all(is_free) {
                blocks.push(Block::new(span.first, old.machine.peek_span(span)));
            }
        }
        Ok(Self { blocks, source: Some((source, workspace)), notices: Vec::new() })
    }

    /// Places the document's source, without its comments if it fits only so.
    pub fn of_source(tracked: &TrackedMachine, source: &Source) -> Result<Self, LoadError> {
        let file = SourceFile::new(Path::new(""), source.clone(), SourceOrigin::Machine);
        Self::of_source_file(tracked, &file, Vec::new())
    }

    /// Returns the source as the machine is to hold it.
    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref().map(|(source, _)| source)
    }

    /// Puts `source` back where a cold start would have it, after another program has overwritten
    /// it or KRUSADER's pointers.
    pub fn restoring(tracked: &TrackedMachine, source: &Source) -> Result<Self, PlacementError> {
        let build = tracked.build.ok_or(PlacementError::NoKrusader)?;
        let workspace = Workspace::default_of(&tracked.machine, build);
        let workspace = Workspace { edition: tracked.edition(), ..workspace };
        let source = source.in_edition(workspace.edition)?;
        check_room(tracked, &source, workspace)?;
        Ok(Self { source: Some((source, workspace)), ..Self::default() })
    }

    pub fn inputs(&self) -> Vec<Input> {
        let bytes = |block: &Block| Input::Bytes(block.address, block.bytes.clone());
        let mut inputs: Vec<Input> = self.blocks.iter().map(bytes).collect();
        if let Some((source, workspace)) = &self.source {
            inputs.extend(workspace.pointers());
            inputs.push(Input::Bytes(workspace.source, source.tokens().to_vec()));
        }
        inputs
    }
}

/// Checks that there is RAM for `size` bytes from `address` on.
pub(in crate::session) fn check_ram(
    machine: &Machine,
    address: Address,
    size: usize,
) -> Result<(), PokeError> {
    if size == 0 {
        return Ok(());
    }
    let span = Span::sized(address, size).ok_or(PokeError(Address(u16::MAX)))?;
    match span.addresses().find(|&at| machine.memory().chip(at) != Chip::Ram) {
        Some(hole) => Err(PokeError(hole)),
        None => Ok(()),
    }
}

/// Returns the first address of `block` that cannot be loaded.
fn first_hole(machine: &Machine, block: &Block) -> Option<Address> {
    let is_hole =
        |&at: &Address| machine.memory().chip(at) != Chip::Ram && !BASIC_SOCKET.contains(at);
    block.span()?.addresses().find(is_hole)
}

fn check_block(machine: &Machine, block: &Block) -> Result<(), LoadError> {
    match first_hole(machine, block) {
        Some(hole) => Err(LoadError::Placement(PlacementError::NoMemory(hole), block.line)),
        None => Ok(()),
    }
}

/// Returns where source will go once `blocks`, which may move KRUSADER's pointers, are in memory.
fn workspace_after(
    tracked: &TrackedMachine,
    blocks: &[Block],
) -> Result<Workspace, PlacementError> {
    let machine = &tracked.machine;
    let build = tracked.build.ok_or(PlacementError::NoKrusader)?;
    let present = tracked.workspace().unwrap_or(Workspace::default_of(machine, build));
    let moved = present.changed_by(|at| blocks.iter().find_map(|block| block.byte_at(at)));
    let workspace = if moved.fits(machine) { moved } else { present };
    Ok(Workspace { edition: tracked.edition(), ..workspace })
}

fn check_room(
    tracked: &TrackedMachine,
    source: &Source,
    workspace: Workspace,
) -> Result<(), PlacementError> {
    let room = if workspace.fits(&tracked.machine) { workspace.source_room().size() } else { 0 };
    let size = source.tokens().len();
    if size <= room { Ok(()) } else { Err(PlacementError::SourceTooLarge { size, room }) }
}
