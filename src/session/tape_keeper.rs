//! Puts what the machine writes to tape on disk, without being asked.

use std::fs;
use std::path::{Path, PathBuf};

use super::deck::save;
use crate::formats::{FileError, tape};
use crate::machine::Machine;
use crate::machine::cassette::Signal;

/// An hour of the shortest halves.
const MOST_EDGES: usize = 15_000_000;

/// Without a file for them, tapes go to the data folder, and mere sound is not kept.
#[derive(Default)]
pub(crate) struct TapeKeeper {
    /// The file that gets everything.
    tape_out: Option<PathBuf>,
    folder: Option<PathBuf>,
    /// All that is for `tape_out`.
    written: Signal,
    is_behind: bool,
}

impl TapeKeeper {
    pub fn new(tape_out: Option<PathBuf>, data_folder: Option<&Path>) -> Self {
        Self { tape_out, folder: data_folder.map(|it| it.join("tapes")), ..Self::default() }
    }

    /// Returns the file of a `--tape-out` for which the machine has written nothing.
    pub fn unused_file(&self) -> Option<&Path> {
        if self.written.is_empty() { self.tape_out.as_deref() } else { None }
    }

    /// Takes what `machine` has written, and returns the file that has it now, if one was written.
    /// A tape is written at once, and sound only when `is_final`.
    pub fn keep(
        &mut self,
        takes: Vec<Signal>,
        machine: &Machine,
        is_final: bool,
    ) -> Result<Option<PathBuf>, FileError> {
        let mut tapes = Signal::default();
        for take in takes {
            if tape::holds_a_block(take.halves_from(0)) {
                tapes.extend(take.halves_from(0));
            }
            if self.tape_out.is_some() {
                self.written.extend(take.halves_from(0));
                self.written.keep_at_most(MOST_EDGES);
                self.is_behind = true;
            }
        }
        let is_due = !tapes.is_empty() || is_final && self.is_behind;
        match &self.tape_out {
            _ if !is_due => Ok(None),
            Some(path) => {
                if let Err(error) = save(&self.written, path, machine) {
                    // The error that matters is the one about the file that was asked for.
                    self.keep_in_folder(&tapes, machine).ok();
                    return Err(error);
                }
                self.is_behind = false;
                Ok(Some(path.clone()))
            }
            None => self.keep_in_folder(&tapes, machine),
        }
    }

    fn keep_in_folder(
        &self,
        tapes: &Signal,
        machine: &Machine,
    ) -> Result<Option<PathBuf>, FileError> {
        let Some(folder) = &self.folder else { return Ok(None) };
        if tapes.is_empty() {
            return Ok(None);
        }
        fs::create_dir_all(folder).map_err(|error| FileError::write(folder, error))?;
        let mut names = (1..).map(|number: u32| folder.join(format!("{number}.wav")));
        let Some(path) = names.find(|path| !path.exists()) else { return Ok(None) };
        save(tapes, &path, machine)?;
        Ok(Some(path))
    }
}
