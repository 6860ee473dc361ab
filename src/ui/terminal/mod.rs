//! The host's terminal: setting it up, reading its input, and restoring it however k1 exits.

mod capabilities;
#[cfg_attr(not(any(unix, test)), expect(dead_code, reason = "the Windows console sends no bytes"))]
mod decoder;
mod editor;
mod input;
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

use super::style::ColourDepth;
use crate::config::{Config, Render};
use crate::job::{self, Scope};
use capabilities::Detector;
use input::{Incoming, Input};
use output::Output;

pub(super) use capabilities::{Capabilities, CellSize, Graphics};
pub(super) use input::Signal;

/// How long after the launch the first frame still waits for the terminal's replies to queries.
const SHORT_WAIT: Duration = Duration::from_millis(30);
/// The wait after a slow launch. A local terminal replies within it, and a late reply still counts.
const MIN_WAIT: Duration = Duration::from_millis(5);
/// The limit on that wait when a reply is expected but may be slow, as over SSH.
const LONG_WAIT: Duration = Duration::from_secs(1);

type Screen = ratatui::Terminal<CrosstermBackend<Output>>;

pub(super) struct Terminal {
    screen: Screen,
    input: Input,
    detector: Detector,
    /// Input that arrived while waiting for the replies.
    early: Option<Incoming>,
    mouse: bool,
    _restore_guard: RestoreGuard,
}

/// Restores the terminal when dropped, even if opening it failed halfway.
struct RestoreGuard;

impl Drop for RestoreGuard {
    fn drop(&mut self) {
        restore();
    }
}

impl Terminal {
    pub fn open(config: &Config, depth: ColourDepth, launched: Instant) -> Result<Self> {
        restore_before_panic_reports()?;
        // `ColourDepth` obeys NO_COLOR. crossterm would also drop the colour that holds a kitty image's id.
        crossterm::style::force_color_output(true);
        let input = Input::new()?;
        terminal::enable_raw_mode()?;
        let restore_guard = RestoreGuard;
        execute!(io::stdout(), EnterAlternateScreen)?;
        let mut terminal = Self {
            screen: Screen::new(CrosstermBackend::new(Output::new(depth == ColourDepth::Sixteen)))?,
            input,
            detector: Detector::new(|name| env::var(name).unwrap_or_default()),
            early: None,
            mouse: config.mouse,
            _restore_guard: restore_guard,
        };
        terminal.query_capabilities(config.render, launched)?;
        terminal.set_modes()?;
        Ok(terminal)
    }

    fn query_capabilities(&mut self, render: Render, launched: Instant) -> io::Result<()> {
        let Some(queries) = self.detector.queries() else { return Ok(()) };
        let is_worth_waiting = self.detector.expects_reply() || render == Render::Graphics;
        let short_wait = SHORT_WAIT.saturating_sub(launched.elapsed()).max(MIN_WAIT);
        let deadline = Instant::now() + if is_worth_waiting { LONG_WAIT } else { short_wait };
        self.detector.update_cell_size(CellSize::from_window());
        self.input.send_queries(&queries)?;
        let mut early = Incoming::default();
        while let Some(left) = deadline.checked_duration_since(Instant::now())
            && self.input.awaits_reply(Instant::now())
        {
            let incoming = self.wait(left)?;
            early.events.extend(incoming.events);
            early.signals.extend(incoming.signals);
        }
        self.early = Some(early);
        Ok(())
    }

    /// Returns the terminal's capabilities, which a late reply or a zoom can change.
    pub fn capabilities(&mut self) -> Capabilities {
        if self.detector.capabilities().graphics.is_some() {
            self.detector.update_cell_size(CellSize::from_window());
        }
        self.detector.capabilities()
    }

    /// Waits up to `timeout` for input or a signal.
    pub fn wait(&mut self, timeout: Duration) -> io::Result<Incoming> {
        if let Some(early) = self.early.take() {
            return Ok(early);
        }
        let mut incoming = self.input.wait(timeout)?;
        let before = self.detector.capabilities();
        for reply in &incoming.replies {
            self.detector.apply_reply(reply);
        }
        if self.detector.capabilities() != before {
            self.enable_focus_reports()?;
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

    /// Suspends k1, and returns when the shell has resumed it.
    pub fn suspend(&mut self, scope: Scope) -> io::Result<()> {
        self.with_normal_terminal(|| job::stop(scope))?
    }

    /// Runs the user's editor on `path`. The inner result is the editor's own outcome.
    pub fn edit(&mut self, path: &Path) -> io::Result<Result<(), String>> {
        self.with_normal_terminal(|| editor::run(path))
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        self.mouse = is_on;
        if is_on {
            execute!(io::stdout(), EnableMouseCapture)
        } else {
            execute!(io::stdout(), DisableMouseCapture)
        }
    }

    /// Runs `work` with the terminal in its normal state.
    fn with_normal_terminal<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let outcome = work();
        self.input.discard_interrupts();
        self.reinitialise()?;
        Ok(outcome)
    }

    /// Sets the terminal up again after another program has used it.
    pub fn reinitialise(&mut self) -> io::Result<()> {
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
        self.enable_focus_reports()?;
        self.invalidate_frame()
    }

    /// Turns on focus reports in a sixel terminal, to repaint on them. xterm keeps only its newest
    /// images, so a window that was covered comes back with holes.
    fn enable_focus_reports(&self) -> io::Result<()> {
        if self.detector.capabilities().graphics == Some(Graphics::Sixel) {
            execute!(io::stdout(), EnableFocusChange)?;
        }
        Ok(())
    }

    /// Forces the next frame to be sent in full. ratatui's `clear` would query the terminal.
    pub fn invalidate_frame(&mut self) -> io::Result<()> {
        let area = self.screen.size()?.into();
        self.screen.resize(area)
    }
}

/// Returns the terminal to its normal state. Every step is tried, even if an earlier one fails.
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
