//! A background thread for the work that would slow start-up in a large data folder. It lists the
//! history, and then adds to it the texts of the sessions that start-up did not read.

use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use super::history::History;
use super::slots::{SessionFile, texts_of};

pub(super) struct Indexer {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Indexer {
    pub fn start(history: History, sessions: Vec<SessionFile>) -> Self {
        let (stop, stopped) = mpsc::channel();
        let thread = thread::spawn(move || {
            history.entries();
            for file in sessions.iter().take_while(|_| stopped.try_recv().is_err()) {
                for version in file.read_if_idle().iter().flat_map(texts_of) {
                    // The text is still in its session's file, and the next start tries again.
                    history.add_if_new(version, file.saved_at).ok();
                }
            }
        });
        Self { stop, thread: Some(thread) }
    }
}

impl Drop for Indexer {
    /// Lets the thread finish the file that it is writing.
    fn drop(&mut self) {
        self.stop.send(()).ok();
        self.thread.take().map(JoinHandle::join);
    }
}
