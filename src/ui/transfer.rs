//! A transfer to or from a real board, run on a background thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};

use crate::basic::program::BasicProgram;
use crate::config::SerialSettings;
use crate::config::folders::Folders;
use crate::krusader::tokens::Source;
use crate::serial::{self, Cache, Channel, Port, Progress, Received, Sent, TransferError, Upload};

#[derive(Clone)]
pub(super) enum Job {
    Send(Box<Upload>),
    ReceiveSource,
    ReceiveBasic,
}

pub(super) enum Outcome {
    Sent(Sent),
    Source(Received<Source>),
    Basic(Received<BasicProgram>),
}

/// What the thread reports.
pub(super) enum TransferEvent {
    Progress(Progress),
    /// Something has been put into the source history.
    Kept(String),
    Ended(Result<Outcome, String>),
}

pub(super) struct Transfer {
    stop: Arc<AtomicBool>,
    events: Receiver<TransferEvent>,
    thread: Option<JoinHandle<()>>,
}

impl Transfer {
    pub fn start(job: Job, port: PathBuf, settings: SerialSettings, folders: Folders) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        let (sender, events) = mpsc::channel();
        let flag = Arc::clone(&stop);
        let thread = thread::spawn(move || {
            let notify = |event| _ = sender.send(event);
            notify(TransferEvent::Ended(run(&job, &port, &settings, &folders, &flag, &notify)));
        });
        Self { stop, events, thread: Some(thread) }
    }

    /// Asks the transfer to stop. It first returns the board to its prompt.
    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    pub fn take_events(&self) -> Vec<TransferEvent> {
        self.events.try_iter().collect()
    }
}

/// Waits for the transfer to stop, so that quitting does not leave the board in the loader.
impl Drop for Transfer {
    fn drop(&mut self) {
        self.stop();
        self.thread.take().map(JoinHandle::join);
    }
}

fn run(
    job: &Job,
    port: &Path,
    settings: &SerialSettings,
    folders: &Folders,
    stop: &AtomicBool,
    notify: &dyn Fn(TransferEvent),
) -> Result<Outcome, String> {
    let link = &mut Port::open(port, settings.baud()).map_err(|error| error.to_string())?;
    let report = &mut |progress| notify(TransferEvent::Progress(progress));
    let channel = Channel { link, settings, stop, report };
    let cache = Cache::within(folders);
    let mut keeper =
        |work| serial::keep_in_history(work, folders).map(|note| notify(TransferEvent::Kept(note)));
    let outcome: Result<Outcome, TransferError> = match job {
        Job::Send(upload) => {
            serial::send(channel, upload, Some(&mut keeper), &cache).map(Outcome::Sent)
        }
        Job::ReceiveSource => serial::receive_source(channel, &cache).map(Outcome::Source),
        Job::ReceiveBasic => serial::receive_basic(channel).map(Outcome::Basic),
    };
    outcome.map_err(|error| format!("{}: {error}", port.display()))
}
