//! The host's terminal: taking it over, hearing from it, and giving it back on every way out.

mod input;
mod job;
mod probe;

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::sync::mpsc::{Receiver, channel};

use color_eyre::Result;
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange, EnableMouseCapture,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;

use super::app::App;
use crate::config::Config;

pub(super) use input::Incoming;
pub(super) use job::{Scope, has_shell};
pub(super) use probe::{Capabilities, CellSize, Graphics};

/// Large enough that a frame of text leaves in one write, and is never seen half drawn.
const FRAME_BUFFER: usize = 1 << 16;

type Screen = ratatui::Terminal<CrosstermBackend<Output>>;

pub(super) struct Terminal {
    screen: Screen,
    incoming: Receiver<Incoming>,
    capabilities: Capabilities,
    mouse: bool,
    _restorer: Restorer,
}

/// Standard output that stops failing once the terminal is gone: ratatui panics if it cannot
/// report such a failure while it is dropped.
struct Output(BufWriter<Stdout>);

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).or_else(|error| if is_gone() { Ok(bytes.len()) } else { Err(error) })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().or_else(|error| if is_gone() { Ok(()) } else { Err(error) })
    }
}

struct Restorer;

impl Drop for Restorer {
    fn drop(&mut self) {
        restore();
    }
}

impl Terminal {
    pub fn open(config: &Config) -> Result<Self> {
        restore_before_panic_reports()?;
        let (sender, incoming) = channel();
        input::forward_signals(sender.clone())?;
        terminal::enable_raw_mode()?;
        let restorer = Restorer;
        execute!(io::stdout(), EnterAlternateScreen)?;
        let (capabilities, typed) = probe::probe(config.render);
        sender.send(Incoming::Events(typed))?;
        input::forward_events(sender);
        let output = Output(BufWriter::with_capacity(FRAME_BUFFER, io::stdout()));
        let screen = Screen::new(CrosstermBackend::new(output))?;
        let mouse = config.mouse;
        let mut terminal = Self { screen, incoming, capabilities, mouse, _restorer: restorer };
        terminal.set_modes()?;
        Ok(terminal)
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    pub fn incoming(&self) -> &Receiver<Incoming> {
        &self.incoming
    }

    /// crossterm never reports a closed terminal; its reader just spins.
    pub fn is_gone(&self) -> bool {
        is_gone()
    }

    pub fn draw(&mut self, app: &mut App) -> io::Result<()> {
        // Zooming changes the size of a cell, with or without a change in their number.
        if self.capabilities.follow_zoom() {
            app.set_capabilities(self.capabilities);
        }
        self.screen.draw(|frame| super::draw::draw(frame, app)).map(drop)
    }

    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }

    /// Returns when the shell has resumed k1.
    pub fn suspend(&mut self, scope: Scope) -> io::Result<()> {
        restore();
        job::stop(scope)?;
        self.take_over()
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
        // xterm keeps only its newest images, so a window that was covered comes back with holes.
        if self.capabilities.graphics == Some(Graphics::Sixel) {
            execute!(io::stdout(), EnableFocusChange)?;
        }
        self.forget_frame()
    }

    /// Has the next frame sent whole. Unlike `clear`, this asks the terminal nothing.
    pub fn forget_frame(&mut self) -> io::Result<()> {
        let area = self.screen.size()?.into();
        self.screen.resize(area)
    }
}

fn is_gone() -> bool {
    !io::stdin().is_terminal()
}

/// Each step is tried whatever became of the one before.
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
