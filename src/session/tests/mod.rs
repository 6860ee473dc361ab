//! A session as the workstation drives it.

mod basic;
mod calls;
mod checks;
mod debugging;
mod deck;
mod recording;
mod watching;

use std::ops::ControlFlow;
use std::path::Path;

use super::*;
use crate::config::Variant;
use crate::debug::breakpoints::Breakpoint;
use crate::formats::Program;
use crate::krusader::assembly::Assembly;
use crate::machine::{Address, DisplayTiming};

const PLENTY: Cycles = Cycles(200_000_000);

fn go_on(_done: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn workstation(variant: Variant) -> Session {
    let settings = Settings { variant, display: DisplayTiming::Instant, ..Settings::default() };
    let mut session = Session::power_on(settings).expect("the built-in layouts work");
    session.open_workstation();
    session
}

/// Short ways to do things to a session, for tests.
pub(crate) trait Drive {
    fn now(&self) -> Cycles;
    /// Types `keys`, and runs until something stops the machine or it is at rest.
    fn enter(&mut self, keys: &str) -> Option<StopReason>;
    /// Runs to `moment` through every stop.
    fn run_through(&mut self, moment: Cycles);
    fn load_text(&mut self, text: &str);
    fn add_breakpoint(&mut self, breakpoint: Breakpoint);
    fn go_back(&mut self, target: Rewind) -> Result<Option<StopReason>, RewindError>;
    fn run_document(&mut self) -> Result<Option<StopReason>, ActionError>;
    fn fade_traffic(&mut self);
}

impl Drive for Session {
    fn now(&self) -> Cycles {
        self.machine().cycles()
    }

    fn enter(&mut self, keys: &str) -> Option<StopReason> {
        self.type_text(keys);
        self.run(PLENTY, Until::Rest)
    }

    fn run_through(&mut self, moment: Cycles) {
        while self.now() < moment {
            self.run(moment - self.now(), Until::Deadline);
        }
    }

    fn load_text(&mut self, text: &str) {
        let program =
            Program::parse(text.as_bytes(), Path::new("test"), None).expect("it is well formed");
        self.perform(Action::Load(program.into(), AfterLoad::Run)).expect("it fits");
    }

    fn add_breakpoint(&mut self, breakpoint: Breakpoint) {
        self.perform(Action::AddBreakpoint(breakpoint)).expect("a breakpoint is always taken");
    }

    fn go_back(&mut self, target: Rewind) -> Result<Option<StopReason>, RewindError> {
        let moment = self.debugger.search(&self.board)?.find(target, &go_on)?;
        Ok(self.perform(Action::Rewind(moment.into())).expect("a moment can always be restored"))
    }

    fn run_document(&mut self) -> Result<Option<StopReason>, ActionError> {
        let document = self.document();
        let builder =
            document.language().builder(&self.board, &self.documents.build_target(&self.board))?;
        self.perform(Action::Run(builder.build(document.text().clone()).into(), RunMode::Run))
    }

    fn fade_traffic(&mut self) {
        self.debugger.sample_traffic(std::time::Duration::from_secs(1), Cycles(0));
    }
}

fn assembled(source: &str) -> Session {
    let mut session = workstation(Variant::Rom);
    session.load_text(source);
    session.enter("A\n");
    assert_eq!(session.tracked().assembly.as_deref().map(Assembly::failure), Some(None));
    session
}
