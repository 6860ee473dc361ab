//! Plans for bringing a machine to BASIC's prompt with a program. They change nothing themselves.

use super::loading;
use crate::basic::listing::Listing;
use crate::basic::program::{BasicProgram, DEFAULT_HIMEM};
use crate::basic::tokeniser::Tokeniser;
use crate::basic::variables;
use crate::diagnostic::Diagnostic;
use crate::firmware::basic::{COLD_START, IMAGE, PROGRAM, WARM_START, is_our_image};
use crate::firmware::{BASIC_SOCKET, KrusaderBuild, MONITOR};
use crate::formats::{Block, FileError, PlacementError, Program};
use crate::krusader::tracked::TrackedMachine;
use crate::krusader::workspace::Workspace;
use crate::machine::memory::Chip;
use crate::machine::{Address, Machine};

/// Apple's BASIC relies on these bytes at a warm start, and KRUSADER overwrites them.
const USED_BY_APPLE_BASIC: [u16; 5] = [0xF8, 0xFA, 0xFB, 0xFC, 0xFE];

/// The memory to load, the address to jump to, and the keys to type there.
pub(in crate::session) struct BasicStart {
    pub blocks: Vec<Block>,
    pub entry: Address,
    pub keys: String,
    /// What the machine will hold, if that is known.
    pub program: Option<BasicProgram>,
    /// The error for lines that BASIC rejected, which are missing from `program`.
    pub error: Option<FileError>,
    pub notices: Vec<Diagnostic>,
}

impl BasicStart {
    /// Returns `None` for a file that holds no BASIC, and for a dump with nothing to run it.
    pub fn of_file(tracked: &TrackedMachine, file: &Program) -> Result<Option<Self>, FileError> {
        let machine = &tracked.machine;
        if !file.holds_basic() {
            return Ok(None);
        }
        let image = socket_after(machine, file.blocks());
        let mut start = match (Self::cold(machine, &image), file.listing()) {
            (Ok(start), _) => start,
            (Err(_), None) => return Ok(None),
            (Err(cause), Some(_)) => return Err(FileError::load(&file.path, cause)),
        };
        let Some(listing) = file.listing() else {
            start.entry = WARM_START;
            start.program = file.image().and_then(|image| image.basic.clone());
            return Ok(Some(start));
        };
        let Some(tokeniser) = tokeniser_for(machine, file.blocks()) else {
            start.keys = as_typed(&listing.listing);
            return Ok(Some(start));
        };
        let typed = listing.tokenise_good_lines(&tokeniser, &ceilings(tracked))?;
        check_ram(machine, &typed.program).map_err(|cause| FileError::load(&file.path, cause))?;
        start.error = listing.error_for_bad_lines(&typed);
        start.keys = typed.statements;
        start.notices = typed.warnings;
        start.load(typed.program, &image);
        Ok(Some(start))
    }

    /// Goes back to BASIC. `kept` is the program as BASIC last had it.
    pub fn resuming(
        machine: &Machine,
        kept: Option<&BasicProgram>,
    ) -> Result<Self, PlacementError> {
        // Different pointers mean a different program. With the same pointers, `kept` is trusted.
        let found = BasicProgram::in_machine(machine)
            .filter(|found| kept.is_none_or(|kept| kept.start() != found.start()));
        match found.as_ref().or(kept) {
            Some(program) => Self::with_program(machine, program),
            None => Self::cold(machine, &machine.peek_span(BASIC_SOCKET)),
        }
    }

    /// Goes back to BASIC with `program`, whatever the machine holds.
    pub fn with_program(machine: &Machine, program: &BasicProgram) -> Result<Self, PlacementError> {
        let image = machine.peek_span(BASIC_SOCKET);
        let mut start = Self::cold(machine, &image)?;
        check_ram(machine, program)?;
        start.load(program.clone(), &image);
        if program.is_in(machine) && variables::are_valid(machine) {
            // The block of pointers would empty the variables.
            start.blocks.retain(|block| block.address != PROGRAM);
        }
        Ok(start)
    }

    /// A socket that is empty, or is RAM with nothing in it, gets k1's BASIC.
    fn cold(machine: &Machine, image: &[u8]) -> Result<Self, PlacementError> {
        let mut blocks = Vec::new();
        if is_blank(image) {
            if is_blank(&machine.peek_span(MONITOR)) {
                return Err(PlacementError::NoBasic);
            }
            blocks.push(Block::new(BASIC_SOCKET.first, IMAGE.to_vec()));
        }
        let (keys, notices) = Default::default();
        Ok(Self { blocks, entry: COLD_START, keys, program: None, error: None, notices })
    }

    fn load(&mut self, program: BasicProgram, image: &[u8]) {
        if !is_our_image(image) && !is_blank(image) {
            self.blocks.extend(USED_BY_APPLE_BASIC.map(|at| Block::new(Address(at), vec![0])));
        }
        self.blocks.extend(program.memory().map(|(address, bytes)| Block::new(address, bytes)));
        self.entry = WARM_START;
        self.program = Some(program);
    }
}

/// Returns the BASIC that `machine` will have once `blocks` are loaded, if it can tokenise for k1.
pub(in crate::session) fn tokeniser_for(machine: &Machine, blocks: &[Block]) -> Option<Tokeniser> {
    let image = socket_after(machine, blocks);
    Tokeniser::with_image(if is_blank(&image) { IMAGE } else { &image })
}

fn is_blank(image: &[u8]) -> bool {
    image.iter().all(|byte| matches!(byte, 0x00 | 0xFF))
}

/// Returns what the socket will hold once `blocks`, which may bring a BASIC, are loaded.
fn socket_after(machine: &Machine, blocks: &[Block]) -> Vec<u8> {
    let mut memory = machine.memory().bytes().to_vec();
    for block in blocks {
        memory[block.address.index()..][..block.bytes.len()].copy_from_slice(&block.bytes);
    }
    memory[BASIC_SOCKET.indices()].to_vec()
}

/// Returns a listing as keys, for a BASIC that stores its program in an unknown format.
fn as_typed(listing: &Listing) -> String {
    listing.entries.iter().map(|entry| format!("{}\n", entry.text)).collect()
}

/// Returns the values that HIMEM may be raised to, best first: below KRUSADER's source, then as high
/// as RAM goes without reaching KRUSADER itself.
pub(in crate::session) fn ceilings(tracked: &TrackedMachine) -> Vec<Address> {
    let machine = &tracked.machine;
    let krusader =
        tracked.build.filter(|&build| build == KrusaderBuild::Ram).map(KrusaderBuild::firmware);
    let highest = krusader.map_or(Address(i16::MAX as u16), |firmware| firmware.origin);
    let mut addresses = (DEFAULT_HIMEM.0..highest.0).map(Address);
    let top = addresses.find(|&at| machine.memory().chip(at) != Chip::Ram).unwrap_or(highest);
    let source = tracked.build.map(|build| Workspace::default_of(machine, build).source);
    source.into_iter().filter(|source| (DEFAULT_HIMEM..top).contains(source)).chain([top]).collect()
}

fn check_ram(machine: &Machine, program: &BasicProgram) -> Result<(), PlacementError> {
    let size = program.himem().index().saturating_sub(program.lomem().index());
    loading::check_ram(machine, program.lomem(), size)
        .map_err(|hole| PlacementError::NoMemory(hole.0))
}
