//! Keys in, screen out.

mod basic;
mod checks;
mod commands;
mod conversion;
mod debugger;
mod editing;
mod focus_and_notes;
mod model;
mod picture;
mod screens;
mod sharing;
mod source;
mod source_level;
mod standard;
mod start;
mod tape;
mod text_safety;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::Style;
use tempfile::TempDir;

use super::App;
use crate::config::Config;
use crate::config::command::Command;
use crate::config::folders::Folders;
use crate::formats::{FileSpec, Program};
use crate::machine::Cycles;
use crate::session::tests::Drive;
use crate::session::{Contents, Launch, Until};
use crate::ui::intent::Request;
use crate::ui::style::ColourDepth;
use crate::ui::terminal::{Capabilities, CellSize, Graphics};

const EDIT: &str = "\x01";
const OPEN: &str = "\x0F";
const RUN: &str = "\x17";
const SAVE: &str = "\x13";
/// Tests wait for every task and build, however busy the host is.
const PATIENCE: Duration = Duration::from_secs(600);

/// The workstation, with a home folder of its own and a terminal of any size.
struct Desk {
    app: App,
    size: (u16, u16),
    capabilities: Capabilities,
    home: TempDir,
    /// The time of the last turn, which may be far ahead of the real time.
    clock: Instant,
}

fn folders_in(home: &Path) -> Folders {
    Folders { config: Some(home.join("config")), data: Some(home.join("data")) }
}

/// A control code stands for its key.
fn key_for(character: char) -> KeyEvent {
    match character {
        '\n' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1B' => KeyCode::Esc.into(),
        '\x7F' => KeyCode::Backspace.into(),
        ..' ' => {
            let letter = KeyCode::Char(char::from(character as u8 | 0x60));
            KeyEvent::new(letter, KeyModifiers::CONTROL)
        }
        _ => KeyCode::Char(character).into(),
    }
}

impl Desk {
    /// Starts with the launch that `launch_in` makes for the home folder.
    fn launched(launch_in: impl FnOnce(&Path) -> Launch) -> Self {
        let home = tempfile::tempdir().unwrap();
        let launch = Launch { folders: folders_in(home.path()), ..launch_in(home.path()) };
        let mut app = App::new(launch, ColourDepth::True).unwrap();
        app.max_foreground_wait = PATIENCE;
        app.state.folder = home.path().to_owned();
        let capabilities = Capabilities::default();
        let mut desk = Self { app, size: (80, 24), capabilities, home, clock: Instant::now() };
        desk.buffer();
        desk
    }

    fn with_config(text: &str) -> Self {
        Self::launched(|home| {
            let path = home.join(".config.toml");
            std::fs::write(&path, text).unwrap();
            let config = Config::load(Some(&path), &folders_in(home)).unwrap();
            Launch { config, config_file: Some(path), ..Launch::default() }
        })
    }

    /// Starts as `k1 --watch NAME` does. Without `content`, the file does not exist.
    fn watching(name: &str, content: Option<&str>) -> Self {
        let mut desk = Self::launched(|home| {
            let path = home.join(name);
            if let Some(content) = content {
                std::fs::write(&path, content).unwrap();
            }
            let mut launch = Launch { watched: vec![path.clone().into()], ..Launch::default() };
            match Program::open(&path.into()) {
                Ok(program) => launch.programs.push(program),
                Err(error) => {
                    launch.text = Some((Contents::of_failed_load(&error, None).unwrap(), error))
                }
            }
            launch
        });
        desk.pass(Duration::from_secs(1));
        desk
    }

    /// Takes turns until `time` has passed on the desk's clock.
    fn pass(&mut self, time: Duration) -> &mut Self {
        let end = self.clock + time;
        while self.clock < end {
            self.clock += Duration::from_millis(20);
            self.app.take_turn(Vec::new(), self.clock);
        }
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn file(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn new() -> Self {
        Self::with_config("")
    }

    /// Quits, and starts again in the same home with the file `name` on the command line.
    fn restart_with(self, name: &str) -> Self {
        let folders = self.app.state.folders.clone();
        self.app.close().0.unwrap();
        let path = self.home.path().join(name);
        let programs = vec![Program::open(&FileSpec { path, address: None }).unwrap()];
        let mut app =
            App::new(Launch { folders, programs, ..Launch::default() }, ColourDepth::True).unwrap();
        app.max_foreground_wait = PATIENCE;
        app.state.folder = self.home.path().to_owned();
        Self { app, ..self }
    }

    fn open(&mut self, name: &str, content: &[u8]) -> PathBuf {
        let path = self.home.path().join(name);
        std::fs::write(&path, content).unwrap();
        self.keys(&format!("{OPEN}{name}\n"));
        path
    }

    fn text(&self) -> &str {
        self.app.state.session.document().text().as_str()
    }

    /// With the second sample session of the manual typed, assembled and run.
    fn with_sample() -> Self {
        let mut desk = Self::new();
        desk.choose("macro second");
        desk.app.state.messages.clear();
        desk
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(vec![event]);
        if !self.app.state.session.pacer().is_paused() {
            self.app.fast_forward(Cycles(50_000_000), Until::Rest);
        }
        let state = &mut self.app.state;
        while state.live.collect(PATIENCE) {
            state.live.update(&state.session);
        }
        self
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.send(Event::Key(key_for(key)));
        }
        self
    }

    fn with(&mut self, modifiers: KeyModifiers, code: KeyCode) -> &mut Self {
        self.send(Event::Key(KeyEvent::new(code, modifiers)))
    }

    fn press(&mut self, code: KeyCode) -> &mut Self {
        self.send(Event::Key(code.into()))
    }

    fn choose(&mut self, search: &str) -> &mut Self {
        self.keys(&format!("\x10{search}\n"))
    }

    /// The column and the row at which `text` first shows.
    #[track_caller]
    fn place_of(&mut self, text: &str) -> (u16, u16) {
        self.shows(text);
        let screen = self.screen();
        let (row, line) = (0..).zip(screen.lines()).find(|(_, line)| line.contains(text)).unwrap();
        let column = line[..line.find(text).unwrap()].chars().count() as u16;
        (column, row)
    }

    #[track_caller]
    fn style_of(&mut self, text: &str) -> Style {
        let place = self.place_of(text);
        self.buffer()[place].style()
    }

    fn click_on(&mut self, text: &str) -> &mut Self {
        let (column, row) = self.place_of(text);
        let kind = MouseEventKind::Down(MouseButton::Left);
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn buffer(&mut self) -> Buffer {
        let mut terminal =
            ratatui::Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| self.app.show(frame, self.capabilities)).unwrap().buffer.clone()
    }

    fn screen(&mut self) -> String {
        let buffer = self.buffer();
        let rows = buffer.content.chunks(self.size.0.into());
        rows.map(|row| {
            row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
        })
        .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "{text:?} is not on:\n{}", self.screen());
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "{text:?} is on:\n{}", self.screen());
        self
    }

    /// For snapshots, which should not depend on how long the test took.
    fn still(&mut self) -> String {
        self.app.state.session.fade_traffic();
        self.screen()
    }
}
