//! Records a macro. After each flush the file is a complete macro, so a crash loses only the input
//! since then.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::write::{is_text, timed_line};
use super::{Header, Step, Timing, VERSION};
use crate::formats::FileError;
use crate::machine::Cycles;
use crate::machine::ascii::RETURN;

/// Text without a Return is broken into lines of this many keys.
const MAX_KEYS_PER_LINE: usize = 64;

pub(crate) struct Recorder {
    path: PathBuf,
    file: File,
    is_exact: bool,
    /// The length of the part of the file that is final.
    final_length: u64,
    /// Finished lines that are not in the file yet.
    unwritten: String,
    /// The keys of the unfinished line.
    keys: Vec<u8>,
    timings: Vec<Timing>,
    last_input: Cycles,
    changed: bool,
}

impl Recorder {
    /// With a `header`, the recording is exact.
    pub fn create(path: &Path, header: Option<&Header>, now: Cycles) -> Result<Self, FileError> {
        let file = File::create(path).map_err(|error| FileError::write(path, error))?;
        let machine = header.map(|header| format!("{header}\n")).unwrap_or_default();
        let mut recorder = Self {
            path: path.to_owned(),
            file,
            is_exact: header.is_some(),
            final_length: 0,
            unwritten: format!(
                "# After @ come the cycles from each input to the next.\nVersion {VERSION}\n{machine}\n"
            ),
            keys: Vec::new(),
            timings: Vec::new(),
            last_input: now,
            changed: true,
        };
        recorder.flush()?;
        Ok(recorder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub fn key(&mut self, code: u8, now: Cycles, early: bool) {
        if !is_text(code) && code != RETURN {
            self.end_line();
        }
        let timing = self.timing(now, early);
        self.keys.push(code);
        self.timings.push(timing);
        if !is_text(code) || self.keys.len() == MAX_KEYS_PER_LINE {
            self.end_line();
        }
    }

    pub fn step(&mut self, step: &Step, now: Cycles) {
        self.end_line();
        let timing = self.timing(now, false);
        self.unwritten += &timed_line(step, &[timing]);
    }

    /// Restarts the timing at `now`, after the machine was replaced by one with another clock.
    pub fn continue_from(&mut self, now: Cycles) {
        self.last_input = now;
    }

    pub fn flush(&mut self) -> Result<(), FileError> {
        if self.changed {
            self.write().map_err(|error| FileError::write(&self.path, error))?;
        }
        self.changed = false;
        Ok(())
    }

    pub fn finish(mut self, now: Cycles) -> Result<PathBuf, FileError> {
        self.step(&Step::End, now);
        self.flush().map(|()| self.path)
    }

    fn timing(&mut self, now: Cycles, early: bool) -> Timing {
        self.changed = true;
        Timing { after: now - std::mem::replace(&mut self.last_input, now), early }
    }

    fn open_line(&self) -> String {
        if self.keys.is_empty() {
            String::new()
        } else {
            timed_line(&Step::Keys(self.keys.clone()), &self.timings)
        }
    }

    fn end_line(&mut self) {
        self.unwritten += &self.open_line();
        self.keys.clear();
        self.timings.clear();
    }

    /// The unfinished line only grows, so rewriting it overwrites all of its earlier form.
    fn write(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.final_length))?;
        self.file.write_all((self.unwritten.clone() + &self.open_line()).as_bytes())?;
        self.final_length += std::mem::take(&mut self.unwritten).len() as u64;
        Ok(())
    }
}
