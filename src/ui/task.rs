//! Work that may take longer than a frame, such as a search or reading a file. It runs on a thread
//! of its own, so that the screen stays alive and Esc can cancel it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use crate::formats::Progress;

/// Work that has been planned and not yet started. Its result is a `T`.
pub(super) struct Task<T> {
    /// What the user is told while it runs, such as `Searching`.
    label: &'static str,
    can_cancel: bool,
    work: Arc<dyn Fn(Progress) -> T + Send + Sync>,
}

enum Report<T> {
    Progress(f64),
    Done(T),
}

/// Dropping it cancels the work at its next report of progress.
pub(super) struct RunningTask<T> {
    label: &'static str,
    pub can_cancel: bool,
    reports: Receiver<Report<T>>,
    progress: Option<f64>,
}

pub(super) enum Poll<T> {
    Pending,
    Done(T),
    /// The work has panicked.
    Failed,
}

impl<T> Clone for Task<T> {
    fn clone(&self) -> Self {
        Self { work: Arc::clone(&self.work), ..*self }
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn new(label: &'static str, work: impl Fn(Progress) -> T + Send + Sync + 'static) -> Self {
        Self { label, can_cancel: true, work: Arc::new(work) }
    }

    /// Returns a task that writes files, and so must not be abandoned.
    pub fn saving(work: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self { can_cancel: false, ..Self::new("Saving", move |_| work()) }
    }

    pub fn start(self) -> RunningTask<T> {
        let (sender, reports) = mpsc::channel();
        thread::spawn(move || {
            let result = (self.work)(&|done| match sender.send(Report::Progress(done)) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            });
            sender.send(Report::Done(result)).ok();
        });
        RunningTask { label: self.label, can_cancel: self.can_cancel, reports, progress: None }
    }
}

impl<T> RunningTask<T> {
    /// Waits for the result until `deadline`.
    pub fn poll(&mut self, deadline: Instant) -> Poll<T> {
        loop {
            match self.reports.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(Report::Progress(done)) => self.progress = Some(done),
                Ok(Report::Done(result)) => return Poll::Done(result),
                Err(RecvTimeoutError::Timeout) => return Poll::Pending,
                Err(RecvTimeoutError::Disconnected) => return Poll::Failed,
            }
        }
    }

    /// Returns a line such as `Searching… 40%. Esc cancels`.
    pub fn status(&self) -> String {
        let share = self.progress.map(|done| format!(" {:.0}%.", 100.0 * done)).unwrap_or_default();
        format!("{}…{share}{}", self.label, if self.can_cancel { " Esc cancels" } else { "" })
    }
}
