//! Recording, naming and playing macros.

use std::fs;
use std::path::Path;

use super::Question;
use super::questions::Answered;
use crate::config::Overrides;
use crate::config::command::Command;
use crate::formats::{Cause, plain_text};
use crate::macros::player::Pace;
use crate::session::store::is_plain_name;
use crate::session::{Action, catalog};
use crate::ui::app::App;

const NO_HOME: &str = "there is no home folder to keep macros in; start k1 with --record FILE";

impl App {
    pub(in crate::ui) fn play(&mut self, name: &str, pace: Pace) {
        let Some(script) = self
            .report(catalog::open_macro(name.as_ref(), &self.folders).map_err(|it| it.summary()))
        else {
            return;
        };
        self.perform(Action::Cancel);
        self.session.take_notices();
        let outcome = self.session.play(script, pace, &Overrides::default());
        if self.report(outcome).is_some() {
            self.resume();
        }
    }

    pub(super) fn toggle_recording(&mut self) {
        let outcome = if self.session.recording().is_some() {
            self.stop_recording()
        } else {
            self.start_recording()
        };
        self.report(outcome);
    }

    /// The file is in place from the first key, under a name of k1's choosing.
    fn start_recording(&mut self) -> Answered {
        let mut paths = (1..).map_while(|number: u32| {
            catalog::macro_path(&format!("recording-{number}"), &self.folders)
        });
        let path = paths.find(|path| !path.exists()).ok_or(NO_HOME)?;
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .map_err(|error| Cause::Write(error).in_file(&path))?;
        self.session.start_recording(&path, false)?;
        self.messages.say(format!("Recording. {} stops", self.config.keymap.hint(Command::Record)));
        Ok(())
    }

    fn stop_recording(&mut self) -> Answered {
        if let Some(path) = self.session.stop_recording()? {
            self.messages.say(format!("Recorded {}", plain_text::name(&path)));
            if path.parent() == self.folders.macros().as_deref() {
                self.ask(Question::MacroName(path));
            }
        }
        Ok(())
    }

    pub(super) fn name_macro(&mut self, path: &Path, name: &str) -> Answered {
        let named = catalog::macro_path(name, &self.folders).filter(|_| is_plain_name(name));
        let named = named.ok_or("a name is made of letters, digits, spaces, - and _")?;
        if named != path && named.exists() {
            return Err(format!("there is already a macro named {name}").into());
        }
        fs::rename(path, &named).map_err(|error| Cause::Write(error).in_file(&named))?;
        self.messages.say(format!("Recorded {}", plain_text::name(&named)));
        Ok(())
    }
}
