//! Random sequences of everything that can change a text, checked against a model of the rules.
//!
//! Each line that the test writes has a unique marker, such as `Z12`. The model knows which file a
//! marker belongs to and which lines have ever existed. It knows nothing of mirrors or tokens.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::config::{Overrides, Speed, Variant};
use crate::machine::Address;
use crate::macros::Macro;
use crate::macros::player::Pace;
use crate::session::{Action, Notice, Rewind, Session};
use crate::ui::intent::{Choice, Intent, PaneId};

/// Each file with its text. Those that start with `k` wait for a key when they run.
const FILES: [(&str, &str); 7] = [
    ("a.asm", "% lda #'a' ; a comment of more than ten characters\n% inx\n% rts\n"),
    ("b.asm", "% lda #'a' ; a comment of more than ten characters\n% inx\n% rts\n"),
    ("k.asm", "% inx\n.wait lda $d011\n bpl .wait\n% lda $d010\n% rts\n"),
    ("a.bas", "10 rem %\n20 print 1: rem %\n30 end: rem %\n"),
    ("b.bas", "10 rem %\n20 print 1: rem %\n30 end: rem %\n"),
    ("k.bas", "10 rem %\n20 input a: rem %\n30 end: rem %\n"),
    ("a.s", "main: lda #10 ; %\n inx ; %\n rts ; %\n"),
];
/// Dumps that overwrite the start of KRUSADER's source, and the end of BASIC's program.
const DAMAGE: [(&str, &str); 2] = [("source.hex", "2004: 02"), ("lines.hex", "FF0: D8 D8 D8 D8")];
/// Bytes that typing, editing and assembling write, so that a rewind has somewhere to go.
const WRITTEN_BYTES: [u16; 6] = [0x0200, 0x0203, 0x0300, 0x2000, 0x2030, 0x00CA];

#[derive(Clone, Debug)]
enum Step {
    InsertInPane {
        line: usize,
    },
    DeleteInPane {
        line: usize,
    },
    /// Types at the machine. Each `%` becomes a new marker.
    Type {
        keys: &'static str,
        is_pasted: bool,
    },
    /// Types a command that clears the program, and then a line of the next one.
    TypeNewProgram(&'static str),
    Open(&'static str),
    Save,
    Undo(Command),
    GoBack(Command),
    GoBackToWrite(u16),
    Resume,
    Run(Command),
    PowerCycle,
    Layout(Variant),
    Focus(PaneId),
    Wait,
}

fn step() -> impl Strategy<Value = Step> {
    let commands = vec![
        "I\n% NOP\n\x1B",
        "I 1\n% NOP\n% INX\n\x1B",
        "I\n% NOP\n",
        "E 1\n% DEX\n\x1B",
        "X 0\n",
        "X 1 2\n",
        "L\n",
        "A\n",
        "N\n\x1BP\n",
        "15 REM %\n",
        "20 REM %\n25 REM %\n",
        "20\n",
        "LIST\n",
    ];
    let new_programs = vec!["N\n% NOP\n\x1B", "L\nN\n% NOP\n\x1B", "SCR\n10 REM %\n"];
    let runs = vec![
        Command::AssembleRun,
        Command::AssembleDebug,
        Command::StartKrusader,
        Command::StartBasic,
    ];
    prop_oneof![
        3 => (0..4usize).prop_map(|line| Step::InsertInPane { line }),
        2 => (0..4usize).prop_map(|line| Step::DeleteInPane { line }),
        8 => (select(commands), prop::bool::weighted(0.3))
            .prop_map(|(keys, is_pasted)| Step::Type { keys, is_pasted }),
        3 => select(new_programs).prop_map(Step::TypeNewProgram),
        5 => select(&FILES[..]).prop_map(|(name, _)| Step::Open(name)),
        1 => select(&DAMAGE[..]).prop_map(|(name, _)| Step::Open(name)),
        3 => Just(Step::Save),
        3 => select(vec![Command::Undo, Command::Undo, Command::Redo]).prop_map(Step::Undo),
        2 => select(vec![Command::StepBack, Command::RunBack]).prop_map(Step::GoBack),
        4 => select(&WRITTEN_BYTES[..]).prop_map(Step::GoBackToWrite),
        6 => Just(Step::Resume),
        3 => select(runs).prop_map(Step::Run),
        1 => Just(Step::PowerCycle),
        1 => select(vec![Variant::Rom, Variant::Ram]).prop_map(Step::Layout),
        1 => select(vec![PaneId::Machine, PaneId::Source, PaneId::Symbols]).prop_map(Step::Focus),
        2 => Just(Step::Wait),
    ]
}

/// The name of a file, or `None` for a document that has none.
type Owner = Option<String>;

#[derive(Default)]
struct Model {
    markers_made: usize,
    /// A marker belongs for good to the file in whose document it first appears.
    owners: BTreeMap<String, Owner>,
    /// The markers of a new program whose keys are still on their way to the machine.
    awaited: Vec<String>,
    files: BTreeMap<String, String>,
    lines_seen: BTreeSet<String>,
    lines_in_history: BTreeSet<String>,
    /// The texts at the last move in time, until the user does something that changes a text.
    frozen_texts: Option<Vec<String>>,
}

impl Model {
    /// Replaces each `%` with a new marker.
    fn mark(&mut self, template: &str) -> String {
        let mut text = template.to_owned();
        while text.contains('%') {
            self.markers_made += 1;
            text = text.replacen('%', &format!("Z{}", self.markers_made), 1);
        }
        text
    }
}

fn markers_in(text: &str) -> impl Iterator<Item = String> {
    let is_marker =
        |word: &&str| word.strip_prefix('Z').is_some_and(|it| it.parse::<u32>().is_ok());
    text.split_whitespace().filter(is_marker).map(str::to_owned)
}

struct Trial {
    desk: Desk,
    model: Model,
    /// How many cycles the machine runs in a millisecond.
    cycles_per_ms: f64,
}

impl Trial {
    fn new(speed: f64) -> Self {
        let desk = Desk::launched(|home| Launch {
            record: Some(home.join("run.k1m")),
            speed: Some(Speed::Times(speed)),
            ..Launch::default()
        });
        let mut model = Model::default();
        for (name, template) in FILES {
            let text = model.mark(template);
            model.owners.extend(markers_in(&text).map(|marker| (marker, Some(name.to_owned()))));
            fs::write(desk.path(name), &text).unwrap();
            model.files.insert(name.to_owned(), text);
        }
        for (name, dump) in DAMAGE {
            fs::write(desk.path(name), dump).unwrap();
        }
        let mut trial = Self { desk, model, cycles_per_ms: 1000.0 * speed };
        trial.desk.app.run(Action::AddBreakpoint("$300".parse().unwrap()));
        trial
    }

    fn session(&self) -> &Session {
        &self.desk.app.state.session
    }

    fn focus(&self) -> PaneId {
        self.desk.app.state.open_panes.focus()
    }

    fn texts(&self) -> Vec<String> {
        self.session().documents().all().map(|it| it.text().as_str().to_owned()).into()
    }

    fn press(&mut self, code: KeyCode, modifiers: KeyModifiers) {
        self.desk.app.handle(vec![Event::Key(KeyEvent::new(code, modifiers))]);
    }

    fn go_to_line(&mut self, line: usize) {
        self.desk.app.run(Intent::Focus(PaneId::Source));
        self.press(KeyCode::Home, KeyModifiers::CONTROL);
        for _ in 0..line.min(self.desk.text().lines().count().saturating_sub(1)) {
            self.press(KeyCode::Down, KeyModifiers::NONE);
        }
    }

    /// Every key is pressed before the machine has echoed the first. Esc leaves an open editor.
    fn type_ahead(&mut self, keys: &str) {
        self.desk.app.run(Intent::Focus(PaneId::Machine));
        for key in "\x1B".chars().chain(keys.chars()) {
            self.desk.app.handle(vec![Event::Key(key_for(key))]);
        }
    }

    fn perform(&mut self, step: &Step) {
        let app = &mut self.desk.app;
        match step {
            Step::InsertInPane { line } => {
                let makes_code = app.state.view().language().makes_code();
                let template = if makes_code { "% iny ; from the pane\n" } else { "17 rem %\n" };
                let text = self.model.mark(template);
                self.go_to_line(*line);
                self.desk.app.handle(vec![Event::Paste(text)]);
            }
            Step::DeleteInPane { line } => {
                self.go_to_line(*line);
                self.press(KeyCode::Down, KeyModifiers::SHIFT);
                self.press(KeyCode::Delete, KeyModifiers::NONE);
            }
            Step::Type { keys, is_pasted: true } => {
                app.run(Action::Type(format!("\x1B{}", self.model.mark(keys))));
            }
            Step::Type { keys, .. } => {
                let keys = self.model.mark(keys);
                self.type_ahead(&keys);
            }
            Step::TypeNewProgram(keys) => {
                let keys = self.model.mark(keys);
                self.model.awaited.extend(markers_in(&keys));
                self.type_ahead(&keys);
            }
            Step::Open(name) => app.run(Choice::Path(app.state.folder.clone(), (*name).into())),
            Step::Save => self.save(),
            Step::Undo(command) | Step::GoBack(command) | Step::Run(command) => app.run(*command),
            Step::GoBackToWrite(address) => {
                app.run(Choice::Rewind(Rewind::ToWrite(Address(*address))))
            }
            Step::Resume if app.state.view().is_paused() => app.run(Command::Pause),
            Step::PowerCycle => app.run(Action::PowerCycle),
            Step::Layout(variant) => app.run(Action::Variant(variant.clone())),
            Step::Focus(pane) => app.run(Intent::Focus(*pane)),
            Step::Resume | Step::Wait => {}
        }
        // A question is left unanswered.
        self.desk.app.run(Intent::CloseOverlay);
    }

    fn save(&mut self) {
        self.desk.app.run(Command::SaveSource);
        let contents = self.session().document().contents().clone();
        if let Some(name) = contents.file().and(contents.name())
            && self.desk.app.overlay.is_none()
        {
            self.model.files.insert(name, contents.text.as_str().to_owned());
        }
    }

    /// Time is counted in cycles, so that a sequence does the same on every host.
    fn wait(&mut self, milliseconds: u64) {
        if !self.session().pacer().is_paused() {
            let cycles = Cycles((milliseconds as f64 * self.cycles_per_ms) as u64);
            self.desk.app.fast_forward(cycles, Until::Deadline);
        }
    }

    fn take(&mut self, step: &Step, milliseconds: u64) {
        let (focus, was_paused) = (self.focus(), self.session().pacer().is_paused());
        let (texts, time) = (self.texts(), self.session().now());
        if matches!(step, Step::Open(_) | Step::Undo(_) | Step::InsertInPane { .. }) {
            // The rest of the keys now go to whichever document the user has just asked for.
            self.model.awaited.clear();
        }
        self.perform(step);

        match step {
            Step::GoBack(_) | Step::GoBackToWrite(_) if self.session().now() < time => {
                self.model.frozen_texts = Some(texts);
            }
            Step::GoBack(_) | Step::GoBackToWrite(_) | Step::Save | Step::Resume => {}
            Step::Focus(_) | Step::Wait => {}
            _ => self.model.frozen_texts = None,
        }
        let is_moved_by_user = match step {
            Step::InsertInPane { .. } | Step::DeleteInPane { .. } | Step::Focus(_) => true,
            Step::Type { is_pasted, .. } => !is_pasted,
            Step::TypeNewProgram(_) | Step::Run(_) | Step::Resume => true,
            // The debugger gives the focus back when the machine goes on.
            _ => was_paused && focus == PaneId::Debugger && !self.session().pacer().is_paused(),
        };
        if !is_moved_by_user {
            self.check_focus(focus);
        }
        self.check_texts();

        let focus = self.focus();
        self.wait(milliseconds);
        self.check_focus(focus);
        self.check_texts();
    }

    fn check_focus(&self, expected: PaneId) {
        let has_stopped = self.focus() == PaneId::Debugger && self.session().pacer().is_paused();
        assert!(self.focus() == expected || has_stopped, "rule 3: the focus left {expected:?}");
    }

    fn check_texts(&mut self) {
        self.check_files();
        if let Some(frozen) = &self.model.frozen_texts {
            assert_eq!(&self.texts(), frozen, "rule 2: moving in time has changed a text");
        }
        self.check_no_line_is_lost();
    }

    fn check_files(&mut self) {
        let Model { owners, awaited, files, .. } = &mut self.model;
        for document in self.desk.app.state.session.documents().all() {
            let file = document.contents().file().and(document.contents().name());
            for marker in markers_in(document.text().as_str()) {
                let first_owner = if awaited.contains(&marker) { None } else { file.clone() };
                let owner = owners.entry(marker.clone()).or_insert(first_owner);
                assert!(
                    file.is_none() || *owner == file,
                    "rule 1: the document of {file:?} has {marker}, which is from {owner:?}"
                );
            }
        }
        for (name, text) in files {
            assert_eq!(&self.desk.file(name), text, "rule 1: {name} is not what was saved");
        }
    }

    fn check_no_line_is_lost(&mut self) {
        let marked_lines = |text: &str| -> Vec<String> {
            text.lines().filter(|it| markers_in(it).next().is_some()).map(str::to_owned).collect()
        };
        self.model.lines_seen.extend(marked_lines(&self.texts().join("\n")));
        let mut missing = &self.model.lines_seen - &self.model.lines_in_history;
        for document in self.session().documents().all() {
            for text in document.reachable_texts() {
                missing.retain(|line| !text.lines().any(|it| it == line));
            }
        }
        if missing.is_empty() {
            return;
        }
        self.desk.app.save();
        for entry in self.desk.app.state.store.archive().unwrap().history.entries().iter() {
            let version = entry.read().unwrap();
            self.model.lines_in_history.extend(marked_lines(version.contents.text.as_str()));
        }
        let lost = &missing - &self.model.lines_in_history;
        assert!(lost.is_empty(), "these lines are lost: {lost:?}");
    }

    fn check_replay(self) {
        let (machine, texts) = (self.session().machine().clone(), self.texts());
        let path = self.desk.path("run.k1m");
        self.desk.app.close().0.unwrap();

        let mut replay = Session::power_on(Default::default()).unwrap();
        replay.open_workstation();
        let script = Macro::open(&path).unwrap().into();
        replay.perform(Action::Play(script, Pace::Fast, Overrides::default())).unwrap();
        while replay.playback().is_replaying_exactly() {
            replay.run(replay.busy_until() - replay.now(), Until::Rest);
        }
        let recording = fs::read_to_string(&path).unwrap();
        let steps: Vec<_> = recording.lines().filter(|line| line.len() < 70).collect();
        let is_complaint =
            |it: &Notice| matches!(it, Notice::Warning(text) if text.contains("k1m"));
        assert_eq!(replay.take_notices().into_iter().find(is_complaint), None, "{steps:#?}");
        let replayed = replay.documents().all().map(|it| it.text().as_str().to_owned());
        assert_eq!(replayed, texts[..], "the replay has other texts: {steps:#?}");
        assert!(*replay.machine() == machine, "the replay has another machine: {steps:#?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 400, ..ProptestConfig::default() })]

    #[test]
    fn no_sequence_breaks_a_rule_or_loses_a_line_and_each_one_replays(
        speed in select(vec![0.1, 1.0, 10.0]),
        steps in prop::collection::vec((step(), select(vec![0, 3, 40, 400, 3000, 3000])), 1..30),
    ) {
        let mut trial = Trial::new(speed);
        for (step, milliseconds) in &steps {
            trial.take(step, *milliseconds);
        }
        trial.check_replay();
    }
}
