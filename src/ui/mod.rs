//! The workstation: the machine's screen between its sidebars, in a terminal.

mod app;
mod clock;
mod commands;
mod draw;
mod keys;
mod layout;
mod messages;
mod mouse;
mod notices;
mod overlays;
mod panes;
mod style;
mod terminal;
#[cfg(test)]
mod tests;
mod widgets;

use std::io::{self, Write};
use std::time::Instant;

use color_eyre::Result;

use crate::krusader::text;
use crate::session::Launch;
use app::{App, Request};
use terminal::{Scope, Signal, Terminal};

/// Runs until the user quits or the terminal is gone, and saves the session either way.
pub(crate) fn run(launch: Launch) -> Result<()> {
    let mut app = App::new(launch)?;
    let outcome = Terminal::open(&app.config, app.depth).and_then(|mut terminal| {
        app.set_capabilities(terminal.capabilities());
        match serve(&mut app, &mut terminal) {
            Err(_) if terminal.is_gone() => Ok(()),
            outcome => outcome,
        }
    });
    let (closed, unsaved) = app.close();
    if let Some(source) = unsaved {
        let text = text::write(&source);
        writeln!(io::stdout(), "k1 could not save this source; copy it from here.\n\n{text}").ok();
    }
    closed?;
    outcome
}

fn serve(app: &mut App, terminal: &mut Terminal) -> Result<()> {
    loop {
        if app.clock.wants_frame(&app.session, Instant::now()) {
            if terminal.capabilities() != app.capabilities {
                app.set_capabilities(terminal.capabilities());
            }
            terminal.draw(|frame| draw::draw(frame, app))?;
        }
        let incoming = terminal.wait(app.patience(Instant::now()))?;
        // The machine catches up first, so that a program that counts sees the key when it came.
        if incoming.events.is_empty() || !app.session.is_flat_out() {
            app.tick(Instant::now());
        }
        if !incoming.events.is_empty() {
            app.handle(incoming.events);
        }
        app.requests.extend(incoming.signals.iter().map(|signal| match signal {
            Signal::End => Request::Quit,
            Signal::Suspend => Request::Suspend(Scope::Process),
            Signal::Continue => Request::TakeOver,
            Signal::Repaint => Request::Repaint,
        }));
        for request in std::mem::take(&mut app.requests) {
            match request {
                Request::Quit => return Ok(()),
                Request::Copy(text) => terminal.copy(&text)?,
                Request::Suspend(scope) => {
                    app.save();
                    terminal.suspend(scope)?;
                    app.repaint();
                }
                Request::TakeOver => {
                    terminal.take_over()?;
                    app.repaint();
                }
                Request::Repaint => {
                    terminal.forget_frame()?;
                    app.repaint();
                }
            }
        }
    }
}
