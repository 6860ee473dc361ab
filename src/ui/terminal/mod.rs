//! The host's terminal: taking it over, hearing from it, and giving it back on every way out.

mod capabilities;
#[cfg_attr(not(unix), expect(dead_code, reason = "the Windows console sends no bytes"))]
mod decoder;
mod editor;
mod input;
mod job;
mod keys;
mod output;

use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, io};

use color_eyre::Result;
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange, EnableMouseCapture, Event,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use super::style::Depth;
use crate::config::{Config, Render};
use capabilities::Detector;
use input::{Incoming, Input};
use output::Output;

pub(super) use capabilities::{Capabilities, CellSize, Graphics};
pub(super) use input::Signal;
pub(super) use job::{Scope, has_shell};

/// How long the first frame waits for the terminal's answers.
const SHORT_WAIT: Duration = Duration::from_millis(30);
/// How long it waits where an answer is likely, and may be slow. The wait ends when that has come.
const LONG_WAIT: Duration = Duration::from_secs(1);

type Screen = ratatui::Terminal<CrosstermBackend<Output>>;

pub(super) struct Terminal {
    screen: Screen,
    input: Input,
    detector: Detector,
    /// What came while the answers were awaited.
    early: Option<Incoming>,
    mouse: bool,
    _restorer: Restorer,
}

/// Gives the terminal back when it is dropped, also if opening it has failed halfway.
struct Restorer;

impl Drop for Restorer {
    fn drop(&mut self) {
        restore();
    }
}

impl Terminal {
    pub fn open(config: &Config, depth: Depth) -> Result<Self> {
        restore_before_panic_reports()?;
        // `Depth` obeys NO_COLOR. crossterm would also drop the colour that names a kitty image.
        crossterm::style::force_color_output(true);
        let input = Input::new()?;
        terminal::enable_raw_mode()?;
        let restorer = Restorer;
        execute!(io::stdout(), EnterAlternateScreen)?;
        let mut terminal = Self {
            screen: Screen::new(CrosstermBackend::new(Output::new(depth == Depth::Sixteen)))?,
            input,
            detector: Detector::new(|name| env::var(name).unwrap_or_default()),
            early: None,
            mouse: config.mouse,
            _restorer: restorer,
        };
        terminal.ask_what_it_can_do(config.render)?;
        terminal.set_modes()?;
        Ok(terminal)
    }

    fn ask_what_it_can_do(&mut self, render: Render) -> io::Result<()> {
        let Some(queries) = self.detector.queries() else { return Ok(()) };
        let is_worth_waiting = self.detector.is_sure_to_answer() || render == Render::Graphics;
        let deadline = Instant::now() + if is_worth_waiting { LONG_WAIT } else { SHORT_WAIT };
        self.detector.follow_zoom(CellSize::by_window());
        self.input.ask(&queries)?;
        let mut early = Incoming::default();
        while let Some(left) = deadline.checked_duration_since(Instant::now())
            && self.input.awaits_answer(Instant::now())
        {
            let incoming = self.wait(left)?;
            early.events.extend(incoming.events);
            early.signals.extend(incoming.signals);
        }
        self.early = Some(early);
        Ok(())
    }

    /// What the terminal can show as of now. A late answer or a zoom changes it.
    pub fn capabilities(&mut self) -> Capabilities {
        if self.detector.capabilities().graphics.is_some() {
            self.detector.follow_zoom(CellSize::by_window());
        }
        self.detector.capabilities()
    }

    /// Returns as soon as something has come, and after `timeout` at the latest.
    pub fn wait(&mut self, timeout: Duration) -> io::Result<Incoming> {
        if let Some(early) = self.early.take() {
            return Ok(early);
        }
        let mut incoming = self.input.wait(timeout)?;
        let before = self.detector.capabilities();
        for answer in &incoming.answers {
            self.detector.learn(answer);
        }
        if self.detector.capabilities() != before {
            self.ask_for_focus_reports()?;
            incoming.signals.push(Signal::Repaint);
        }
        if incoming.events.iter().any(|it| matches!(it, Event::Resize(..) | Event::FocusGained)) {
            incoming.signals.push(Signal::Repaint);
        }
        Ok(incoming)
    }

    pub fn is_gone(&self) -> bool {
        output::is_gone()
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.screen.draw(draw).map(drop)
    }

    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }

    /// Hands the terminal to the shell, and returns when that has resumed k1.
    pub fn suspend(&mut self, scope: Scope) -> io::Result<()> {
        self.lend(|| job::stop(scope))?
    }

    /// Runs the user's editor on `path`. The inner result says whether that has ended well.
    pub fn edit(&mut self, path: &Path) -> io::Result<Result<(), String>> {
        self.lend(|| editor::run(path))
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        self.mouse = is_on;
        if is_on {
            execute!(io::stdout(), EnableMouseCapture)
        } else {
            execute!(io::stdout(), DisableMouseCapture)
        }
    }

    /// Gives the terminal back for as long as `borrower` runs.
    fn lend<T>(&mut self, borrower: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let outcome = borrower();
        self.input.forget_interrupts();
        self.take_over()?;
        Ok(outcome)
    }

    /// Sets everything up again after something else has had the terminal.
    pub fn take_over(&mut self) -> io::Result<()> {
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen)?;
        self.set_modes()
    }

    fn set_modes(&mut self) -> io::Result<()> {
        // An old Windows console has no bracketed paste, and pastes arrive as keys.
        execute!(io::stdout(), EnableBracketedPaste).ok();
        if self.mouse {
            execute!(io::stdout(), EnableMouseCapture)?;
        }
        self.ask_for_focus_reports()?;
        self.forget_frame()
    }

    /// Has a sixel terminal say when it gets the focus. xterm keeps only its newest images, so a
    /// window that was covered comes back with holes.
    fn ask_for_focus_reports(&self) -> io::Result<()> {
        if self.detector.capabilities().graphics == Some(Graphics::Sixel) {
            execute!(io::stdout(), EnableFocusChange)?;
        }
        Ok(())
    }

    /// Has the next frame sent whole. Unlike `clear`, this asks the terminal nothing.
    pub fn forget_frame(&mut self) -> io::Result<()> {
        let area = self.screen.size()?.into();
        self.screen.resize(area)
    }
}

/// Leaves the terminal as a shell expects it. Each step is tried whatever became of the one before.
fn restore() {
    execute!(io::stdout(), DisableMouseCapture).ok();
    execute!(io::stdout(), DisableBracketedPaste).ok();
    execute!(io::stdout(), DisableFocusChange).ok();
    execute!(io::stdout(), LeaveAlternateScreen, cursor::Show).ok();
    terminal::disable_raw_mode().ok();
}

fn restore_before_panic_reports() -> Result<()> {
    color_eyre::install()?;
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore();
        report(panic);
    }));
    Ok(())
}
