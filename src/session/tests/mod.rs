//! A session as the workstation drives it.

mod debugging;
mod recording;
mod watching;

use std::path::Path;

use super::running::AtRest;
use super::*;
use crate::config::Variant;
use crate::formats::Program;
use crate::machine::DisplayTiming;

const PLENTY: Cycles = Cycles(200_000_000);

fn workstation(variant: Variant) -> Session {
    let settings = Settings { variant, display: DisplayTiming::Instant, ..Settings::default() };
    let mut session = Session::power_on(settings).expect("the built-in layouts work");
    session.open_workstation();
    session
}

impl Session {
    pub(crate) fn enter(&mut self, keys: &str) -> Option<Reason> {
        self.type_text(keys);
        self.run_until(self.now() + PLENTY)
    }

    pub(crate) fn fade_activity(&mut self) {
        self.debugger.activity.fade(u8::MAX);
    }

    fn load_text(&mut self, text: &str) {
        let program =
            Program::parse(text.as_bytes(), Path::new("test"), None).expect("it is well formed");
        self.perform(Action::Load(program.into(), Then::Run)).expect("it fits");
    }

    /// Runs to `moment` through every stop.
    fn run_through(&mut self, moment: Cycles) {
        while self.now() < moment {
            self.advance(moment, AtRest::LetTimePass);
        }
    }
}

fn assembled(source: &str) -> Session {
    let mut session = workstation(Variant::Rom);
    session.load_text(source);
    session.enter("A\n");
    assert_eq!(session.assembly().map(Assembly::failure), Some(None));
    session
}
