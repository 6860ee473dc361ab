//! Saves what the machine writes to tape, automatically.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::formats::{FileError, tape};
use crate::machine::Machine;
use crate::machine::cassette::Signal;

/// An hour of the shortest halves.
const MAX_EDGES: usize = 15_000_000;

/// Without `--tape-out`, each tape goes to the data folder, and other sound is discarded.
#[derive(Default)]
pub(crate) struct TapeKeeper {
    /// The file that receives both tapes and other sound.
    tape_out: Option<PathBuf>,
    folder: Option<PathBuf>,
    /// The contents of `tape_out`, which may not have been saved yet.
    written: Signal,
    is_unsaved: bool,
}

impl TapeKeeper {
    pub fn new(tape_out: Option<PathBuf>, data_folder: Option<&Path>) -> Self {
        Self { tape_out, folder: data_folder.map(|it| it.join("tapes")), ..Self::default() }
    }

    /// Returns the file of a `--tape-out` for which the machine has written nothing.
    pub fn unused_file(&self) -> Option<&Path> {
        if self.written.is_empty() { self.tape_out.as_deref() } else { None }
    }

    /// Saves `takes`, and returns the file if one was written. A tape is saved at once, and other
    /// sound only when `is_final`.
    pub fn keep(
        &mut self,
        takes: Vec<Signal>,
        machine: &Machine,
        is_final: bool,
    ) -> Result<Option<PathBuf>, FileError> {
        let clock_hz = machine.display().timing().clock_hz();
        let mut tapes = Signal::default();
        for take in takes {
            if tape::holds_a_block(take.halves_from(0)) {
                tapes.extend(take.halves_from(0));
            }
            if self.tape_out.is_some() {
                self.written.extend(take.halves_from(0));
                self.written.keep_at_most(MAX_EDGES);
                self.is_unsaved = true;
            }
        }
        let is_due = !tapes.is_empty() || is_final && self.is_unsaved;
        match &self.tape_out {
            _ if !is_due => Ok(None),
            Some(path) => {
                if let Err(error) = tape::save(&self.written, clock_hz, path) {
                    // The error that matters is the one about the file that was asked for.
                    self.keep_in_folder(&tapes, clock_hz).ok();
                    return Err(error);
                }
                self.is_unsaved = false;
                Ok(Some(path.clone()))
            }
            None => self.keep_in_folder(&tapes, clock_hz),
        }
    }

    fn keep_in_folder(&self, tapes: &Signal, clock_hz: f64) -> Result<Option<PathBuf>, FileError> {
        let Some(folder) = &self.folder else { return Ok(None) };
        if tapes.is_empty() {
            return Ok(None);
        }
        fs::create_dir_all(folder).map_err(|error| FileError::write(folder, error))?;
        let mut names = (1..).map(|number: u32| folder.join(format!("{number}.wav")));
        // Creating the file claims its name, which another k1 may be about to choose too.
        let is_taken = |path: &PathBuf| {
            File::create_new(path).is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
        };
        let Some(path) = names.find(|path| !is_taken(path)) else { return Ok(None) };
        if let Err(error) = tape::save(tapes, clock_hz, &path) {
            fs::remove_file(&path).ok();
            return Err(error);
        }
        Ok(Some(path))
    }
}
