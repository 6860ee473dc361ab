//! Keys and signals, gathered on threads of their own into one channel.

use std::io;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use crossterm::event::{self, Event, MouseEventKind};

use crate::ui::app::Request;

const LARGEST_BATCH: usize = 4096;

pub(in crate::ui) enum Incoming {
    /// Events that arrived together. Many keys at once are a paste.
    Events(Vec<Event>),
    Request(Request),
}

pub(super) fn forward_events(sender: Sender<Incoming>) {
    thread::spawn(move || {
        while let Ok(events) = read_batch() {
            if !events.is_empty() && sender.send(Incoming::Events(events)).is_err() {
                return;
            }
        }
        sender.send(Incoming::Request(Request::Quit)).ok();
    });
}

fn read_batch() -> io::Result<Vec<Event>> {
    let mut events = vec![event::read()?];
    while events.len() < LARGEST_BATCH && event::poll(Duration::ZERO)? {
        events.push(event::read()?);
    }
    events.retain(|event| match event {
        Event::Key(key) => !key.is_release(),
        Event::Mouse(mouse) => {
            !matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_))
        }
        _ => true,
    });
    Ok(events)
}

#[cfg(unix)]
pub(super) fn forward_signals(sender: Sender<Incoming>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let mut signals =
        signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT])?;
    let request = |signal| match signal {
        SIGTSTP => Request::Suspend(super::Scope::Process),
        SIGCONT => Request::TakeOver,
        _ => Request::Quit,
    };
    thread::spawn(move || {
        signals.forever().all(|signal| sender.send(Incoming::Request(request(signal))).is_ok())
    });
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn forward_signals(_sender: Sender<Incoming>) -> io::Result<()> {
    Ok(())
}
