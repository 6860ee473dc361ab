//! The workstation: the machine's screen among its panes, in a terminal.
//!
//! A key goes to the overlay or the focused pane, which answers with an `Intent`. `commands` plans
//! a command into further intents, and `App` executes them. Then the panes are arranged, and each
//! draws itself from a `View`.

mod app;
mod build_command;
mod changes;
mod clock;
mod commands;
mod documents;
mod guide;
mod intent;
mod keyboard;
mod layout;
mod messages;
mod notices;
mod open_panes;
mod outside_editor;
mod overlays;
mod panes;
mod recent;
mod reference;
mod rescue;
mod style;
mod surface;
mod tape;
mod task;
mod terminal;
mod transfer;
mod view;
mod watcher;
mod widgets;

use std::io::{self, Write};
use std::time::Instant;

use color_eyre::Result;

use crate::job::Scope;
use crate::session::Launch;
use app::App;
use intent::Request;
use style::ColourDepth;
use terminal::{Signal, Terminal};

/// Runs until the user quits or the terminal is gone, and saves the session either way.
pub(crate) fn run(launch: Launch) -> Result<()> {
    let (launched, depth) = (Instant::now(), ColourDepth::of_terminal());
    let mut app = App::new(launch, depth)?;
    let outcome =
        Terminal::open(app.config(), depth, launched).and_then(|mut terminal| {
            match serve(&mut app, &mut terminal) {
                Err(_) if terminal.is_gone() => Ok(()),
                outcome => outcome,
            }
        });
    let (closed, unsaved) = app.close();
    for paragraph in rescue::rescue(&unsaved) {
        writeln!(io::stdout(), "{paragraph}").ok();
    }
    closed?;
    outcome
}

fn serve(app: &mut App, terminal: &mut Terminal) -> Result<()> {
    loop {
        if app.wants_frame(Instant::now()) {
            let capabilities = terminal.capabilities();
            terminal.draw(|frame| app.show(frame, capabilities))?;
        }
        let incoming = terminal.wait(app.timeout(Instant::now()))?;
        app.take_turn(incoming.events, Instant::now());

        let mut requests = app.take_requests();
        for signal in incoming.signals {
            match signal {
                Signal::End => requests.push(Request::Quit),
                Signal::Suspend => requests.push(Request::Suspend(Scope::Process)),
                Signal::Continue => terminal.reinitialise()?,
                Signal::Repaint => terminal.invalidate_frame()?,
            }
            app.repaint();
        }
        for request in requests {
            match request {
                Request::Quit => return Ok(()),
                Request::Copy(text) => terminal.copy(&text)?,
                Request::Mouse(is_on) => terminal.set_mouse(is_on)?,
                Request::EditFile(path) => {
                    app.save();
                    app.finish_editing(terminal.edit(&path)?);
                }
                Request::Suspend(scope) => {
                    app.save();
                    terminal.suspend(scope)?;
                    app.repaint();
                }
            }
        }
    }
}
