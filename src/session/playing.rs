//! Playing and recording macros.

use std::path::{Component, Path, PathBuf};

use super::store::Saved;
use super::{Action, ActionError, Notice, Session, Then};
use crate::config::Overrides;
use crate::formats::png::{self, Ink};
use crate::formats::{Cause, FileError, FileSpec, Program, files, plain_text};
use crate::machine::Cycles;
use crate::machine::picture::Picture;
use crate::macros::player::{Cue, Failure, Pace, Player};
use crate::macros::recorder::Recorder;
use crate::macros::{Header, Macro, Step};

const BY_WAITING: &str = "going on by waiting for the machine instead of by cycle";

impl Session {
    /// A macro with a `Machine` line first switches that machine on, except where `flags` differ.
    pub(crate) fn play(
        &mut self,
        script: Macro,
        pace: Pace,
        flags: &Overrides,
    ) -> Result<(), ActionError> {
        let mut exact = false;
        if let Some(Header { settings: wanted, firmware }) = &script.header {
            let settings = flags.over(wanted.over(self.settings.clone()));
            let next = Self::power_on(settings.clone())?;
            exact = *firmware == Some(next.firmware) && wanted.over(settings.clone()) == settings;
            self.take_output();
            self.take_over(next, None);
            if firmware.is_some() && !exact {
                let name = plain_text::name(&script.path);
                self.notify(Notice::Warning(format!(
                    "{name} was recorded with other firmware or settings; {BY_WAITING}"
                )));
            }
        }
        self.player = Some(Player::new(script, pace, exact, self.now()));
        Ok(())
    }

    pub(crate) fn player(&self) -> Option<&Player> {
        self.player.as_ref()
    }

    pub(super) fn is_replaying_exactly(&self) -> bool {
        self.player.as_ref().is_some_and(Player::is_exact)
    }

    /// Carries out every step that is due. Returns the moment at which to come back.
    pub(super) fn take_cues(&mut self) -> Result<Cycles, Box<Failure>> {
        // Keys that a step has queued go first.
        while let Some(player) =
            self.player.as_mut().filter(|_| self.typist.is_done() || self.looping)
        {
            let machine = &self.watched.machine;
            let outcome = match player.cue(machine, self.looping || machine.cpu().is_halted()) {
                Cue::Run(moment) => return Ok(moment),
                Cue::Key(code) => {
                    self.latch(code);
                    Ok(())
                }
                Cue::Step { step, recorded } => {
                    self.carry_out(step, recorded).map_err(|error| error.to_string())
                }
                Cue::Diverged => {
                    self.leave_the_recording("the machine no longer follows the recording");
                    Ok(())
                }
                Cue::Failed(cause) => Err(cause),
                Cue::Finished => {
                    self.player = None;
                    Ok(())
                }
            };
            if let Err(cause) = outcome
                && let Some(player) = self.player.take()
            {
                return Err(player.failure(&cause, self.machine()).into());
            }
        }
        Ok(Cycles(u64::MAX))
    }

    fn leave_the_recording(&mut self, why: &str) {
        if let Some(player) = &mut self.player {
            player.stop_being_exact();
            let place = player.place();
            self.notify(Notice::Warning(format!("{place}: {why}; {BY_WAITING}")));
        }
    }

    fn carry_out(&mut self, step: Step, recorded: bool) -> Result<(), ActionError> {
        let action = match step {
            Step::Reset => Action::Reset,
            Step::Clear => Action::Clear,
            Step::Power => Action::PowerCycle,
            Step::Start(address) => Action::Start(address),
            Step::StartKrusader => Action::StartKrusader,
            Step::Poke(address, bytes) => Action::Poke(address, bytes),
            Step::Registers(registers) => Action::Registers(registers),
            Step::Display(timing) => Action::Display(timing),
            Step::Variant(variant) => Action::Variant(variant),
            Step::Speed(speed) => Action::Speed(speed),
            // A recording has the start and the keys that followed as steps of their own.
            Step::Load { name, copy } => Action::Load(
                self.file_for_step(&name, copy)?.into(),
                if recorded { Then::Stay } else { Then::Run },
            ),
            Step::State(bytes) => return self.take_state(Saved::decode(&bytes)?),
            Step::Screenshot(path) => {
                check_stays_below_current_folder(&path)?;
                return Ok(png::save(
                    &path,
                    &Picture::of(self.machine().display(), true),
                    Ink::default(),
                )?);
            }
            Step::Say(text) => {
                self.notify(Notice::Caption(text));
                return Ok(());
            }
            Step::Keys(_)
            | Step::Sleep(_)
            | Step::Wait { .. }
            | Step::Expect(_)
            | Step::ExpectMemory(..)
            | Step::End => {
                return Ok(());
            }
        };
        self.perform(action)
    }

    fn take_state(&mut self, saved: Saved) -> Result<(), ActionError> {
        if self.is_replaying_exactly() || self.can_continue(&saved) {
            self.restore(saved);
            return Ok(());
        }
        let mut next = Self::power_on(self.settings.clone())?;
        next.inherit(&saved)?;
        next.take_output();
        self.take_over(next, None);
        Ok(())
    }

    /// The file beside the macro, or the recording's copy of it if it is gone.
    fn file_for_step(&mut self, name: &str, copy: Option<Vec<u8>>) -> Result<Program, FileError> {
        let folder =
            self.player.as_ref().and_then(|player| player.path().parent()).unwrap_or(Path::new(""));
        let spec = FileSpec::parse(name, folder)?;
        // Reading a pipe or a device could stop k1 for good.
        let on_disk = if spec.path.is_file() || !spec.path.exists() {
            files::read(&spec.path)
        } else {
            Err(Cause::NotAFile.in_file(&spec.path))
        };
        // Under --watch a file is loaded again and again, and only its last copy is still there.
        let is_recorded =
            |content: &[u8]| self.player.as_ref().is_some_and(|it| it.loads_later(name, content));
        let content = match (on_disk, copy) {
            (Ok(content), Some(copy)) if content != copy && !is_recorded(&content) => {
                self.leave_the_recording(&format!("{} has changed", plain_text::name(&spec.path)));
                content
            }
            (_, Some(copy)) => copy,
            (on_disk, None) => on_disk?,
        };
        Program::parse(&content, &spec.path, spec.address)
    }

    /// A recording from power-on has the machine's settings, and its state too if it has been used.
    pub(crate) fn start_recording(
        &mut self,
        path: &Path,
        from_power_on: bool,
    ) -> Result<(), ActionError> {
        let fresh = from_power_on.then(|| Self::power_on(self.settings.clone())).transpose()?;
        let header = fresh.as_ref().map(|it| Header {
            settings: Overrides::all_of(&self.settings),
            firmware: Some(it.firmware),
        });
        if let Some(aside) = files::set_aside(path)? {
            let [old, new] = [path, &aside].map(plain_text::name);
            self.notify(Notice::Warning(format!("{old} was already there, and is kept as {new}")));
        }
        self.recorder = Some(Recorder::create(path, header.as_ref(), self.now())?);
        if fresh.is_some_and(|fresh| fresh.machine() != self.machine()) {
            self.record_step(&Step::State(self.saved().encode()));
        }
        Ok(self.flush_recording()?)
    }

    pub(crate) fn recording(&self) -> Option<&Path> {
        self.recorder.as_ref().map(Recorder::path)
    }

    pub(crate) fn flush_recording(&mut self) -> Result<(), FileError> {
        self.recorder.as_mut().map_or(Ok(()), Recorder::flush)
    }

    pub(crate) fn stop_recording(&mut self) -> Result<Option<PathBuf>, FileError> {
        self.recorder.take().map(|recorder| recorder.finish(self.now())).transpose()
    }

    pub(super) fn record(&mut self, write: impl FnOnce(&mut Recorder)) {
        if let Some(recorder) = &mut self.recorder {
            write(recorder);
        }
    }

    pub(super) fn record_step(&mut self, step: &Step) {
        let now = self.now();
        self.record(|recorder| recorder.step(step, now));
    }

    pub(super) fn record_load(&mut self, program: &Program) {
        let Some(macro_path) = self.recording() else { return };
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let (file, macro_path) = (absolute(&program.path), absolute(macro_path));
        let beside = macro_path.parent().and_then(|folder| file.strip_prefix(folder).ok());
        let address = program.address.map(|address| format!("@{address}")).unwrap_or_default();
        let name = plain_text::name(beside.unwrap_or(&file)) + &address;
        self.record_step(&Step::Load { name, copy: Some(program.content.clone()) });
    }
}

/// The parser has refused `..` and absolute paths. That leaves links.
fn check_stays_below_current_folder(path: &Path) -> Result<(), FileError> {
    let mut reached = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        reached.push(part);
        if reached.symlink_metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            return Err(Cause::ThroughALink.in_file(path));
        }
    }
    Ok(())
}
