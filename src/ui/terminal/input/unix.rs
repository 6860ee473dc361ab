//! Input from a Unix terminal: its bytes and the process's signals, in one `poll`.

use std::io::{self, Write};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

use super::{Incoming, Signal};
use crate::ui::terminal::decoder::{Answer, Decoded, Decoder, Unfinished};

/// How long after Esc the rest of a key's sequence may come.
const ESCAPE_TIMEOUT: Duration = Duration::from_millis(10);
/// How long it may take while an answer is awaited, which a slow link may have cut after its Esc.
const ESCAPE_TIMEOUT_BEFORE_ANSWER: Duration = Duration::from_millis(300);
const SEQUENCE_TIMEOUT: Duration = Duration::from_secs(3);
/// A terminal that has not answered by then is taken to be silent.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);
/// A read of this many bytes is part of a paste, whose next part is given a moment to follow.
const BURST: usize = 64;
const BURST_GAP: Duration = Duration::from_millis(10);
const LARGEST_BATCH: usize = 1 << 20;

pub(in crate::ui::terminal) struct Input {
    signals: SignalDelivery<UnixStream, SignalOnly>,
    decoder: Decoder,
    last_read: Instant,
    /// When the terminal was asked, until its last answer has come.
    asked_at: Option<Instant>,
}

impl Input {
    pub fn new() -> io::Result<Self> {
        let (reader, writer) = UnixStream::pair()?;
        let wanted = [SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH];
        Ok(Self {
            signals: SignalDelivery::with_pipe(reader, writer, SignalOnly, wanted)?,
            decoder: Decoder::default(),
            last_read: Instant::now(),
            asked_at: None,
        })
    }

    pub fn ask(&mut self, queries: &str) -> io::Result<()> {
        self.asked_at = Some(Instant::now());
        write!(io::stdout(), "{queries}")?;
        io::stdout().flush()
    }

    pub fn awaits_answer(&self, now: Instant) -> bool {
        self.asked_at.is_some_and(|asked_at| now < asked_at + ANSWER_TIMEOUT)
    }

    /// Returns as soon as something has come, and after `timeout` at the latest.
    pub fn wait(&mut self, mut timeout: Duration) -> io::Result<Incoming> {
        if let Some(deadline) = self.deadline_for_the_rest() {
            timeout = timeout.min(deadline.saturating_duration_since(Instant::now()));
        }
        let mut incoming = Incoming::default();
        let mut bytes = Vec::new();
        while bytes.len() < LARGEST_BATCH && self.poll(timeout, &mut incoming)? {
            let mut buffer = [0; 4096];
            match rustix::io::read(io::stdin(), &mut buffer) {
                Ok(count @ 1..) => bytes.extend(&buffer[..count]),
                Err(Errno::INTR | Errno::AGAIN) => break,
                Ok(0) | Err(_) => {
                    incoming.signals.push(Signal::End);
                    break;
                }
            }
            timeout = if bytes.len() >= BURST { BURST_GAP } else { Duration::ZERO };
        }
        for decoded in self.decode(&bytes) {
            match decoded {
                Decoded::Event(event) => incoming.events.push(event),
                Decoded::Answer(answer) => {
                    if matches!(answer, Answer::Attributes { .. }) {
                        self.asked_at = None;
                    }
                    incoming.answers.push(answer);
                }
            }
        }
        Ok(incoming)
    }

    /// Drops the signals that the keyboard sent while another program had the terminal.
    pub fn forget_interrupts(&mut self) {
        for signal in self.signals.pending().collect::<Vec<_>>() {
            if [SIGTERM, SIGHUP].contains(&signal) {
                signal_hook::low_level::raise(signal).ok();
            }
        }
    }

    /// Returns whether there are bytes to read. Signals go into `incoming`.
    fn poll(&mut self, timeout: Duration, incoming: &mut Incoming) -> io::Result<bool> {
        let stdin = io::stdin();
        let mut sources = [
            PollFd::new(&stdin, PollFlags::IN),
            PollFd::new(self.signals.get_read(), PollFlags::IN),
        ];
        match poll(&mut sources, Timespec::try_from(timeout).ok().as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let [has_bytes, has_signals] = sources.map(|source| !source.revents().is_empty());
        if has_signals {
            incoming.signals.extend(self.signals.pending().map(|signal| match signal {
                SIGTSTP => Signal::Suspend,
                SIGCONT => Signal::Continue,
                SIGWINCH => Signal::Repaint,
                _ => Signal::End,
            }));
        }
        Ok(has_bytes)
    }

    fn decode(&mut self, bytes: &[u8]) -> Vec<Decoded> {
        let now = Instant::now();
        if !bytes.is_empty() {
            self.last_read = now;
            self.decoder.feed(bytes)
        } else if self.deadline_for_the_rest().is_some_and(|deadline| now >= deadline) {
            self.decoder.give_up().into_iter().collect()
        } else {
            Vec::new()
        }
    }

    /// When to stop waiting for the rest of what the decoder holds back.
    fn deadline_for_the_rest(&self) -> Option<Instant> {
        let timeout = match self.decoder.unfinished()? {
            Unfinished::Escape if self.awaits_answer(self.last_read) => {
                ESCAPE_TIMEOUT_BEFORE_ANSWER
            }
            Unfinished::Escape => ESCAPE_TIMEOUT,
            Unfinished::Sequence => SEQUENCE_TIMEOUT,
        };
        Some(self.last_read + timeout)
    }
}
