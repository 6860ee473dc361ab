//! Input from a Unix terminal: its bytes and the process's signals, in one `poll`.

use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

use super::{Incoming, Signal};
use crate::ui::terminal::decoder::{Decoded, Decoder, Pending, Reply};

/// How long to wait after Esc for the rest of a key's sequence.
const ESCAPE_TIMEOUT: Duration = Duration::from_millis(10);
/// The same wait while a reply is expected, since a slow link may split a reply after its Esc.
const ESCAPE_TIMEOUT_BEFORE_REPLY: Duration = Duration::from_millis(300);
const SEQUENCE_TIMEOUT: Duration = Duration::from_secs(3);
/// After this long, the terminal is assumed not to reply at all.
const REPLY_TIMEOUT: Duration = Duration::from_secs(5);
/// A read of this many bytes is probably part of a paste, so k1 waits briefly for more.
const BURST: usize = 64;
const BURST_GAP: Duration = Duration::from_millis(10);
const MAX_BATCH: usize = 1 << 20;
/// How often a terminal that `poll` refuses is checked for input.
const CHECK_INTERVAL: Duration = Duration::from_millis(4);

pub(in crate::ui::terminal) struct Input {
    signals: SignalDelivery<UnixStream, SignalOnly>,
    decoder: Decoder,
    last_read: Instant,
    /// When the queries were sent. It is cleared by the last reply.
    queried_at: Option<Instant>,
}

impl Input {
    pub fn new() -> io::Result<Self> {
        let (reader, writer) = UnixStream::pair()?;
        let wanted = [SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH];
        Ok(Self {
            signals: SignalDelivery::with_pipe(reader, writer, SignalOnly, wanted)?,
            decoder: Decoder::default(),
            last_read: Instant::now(),
            queried_at: None,
        })
    }

    pub fn send_queries(&mut self, queries: &str) -> io::Result<()> {
        self.queried_at = Some(Instant::now());
        write!(io::stdout(), "{queries}")?;
        io::stdout().flush()
    }

    pub fn awaits_reply(&self, now: Instant) -> bool {
        self.queried_at.is_some_and(|queried_at| now < queried_at + REPLY_TIMEOUT)
    }

    /// Waits up to `timeout` for input or a signal.
    pub fn wait(&mut self, mut timeout: Duration) -> io::Result<Incoming> {
        if let Some(deadline) = self.pending_deadline() {
            timeout = timeout.min(deadline.saturating_duration_since(Instant::now()));
        }
        let mut incoming = Incoming::default();
        let mut bytes = Vec::new();
        while bytes.len() < MAX_BATCH && self.poll(timeout, &mut incoming)? {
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
                Decoded::Reply(reply) => {
                    if matches!(reply, Reply::Attributes { .. }) {
                        self.queried_at = None;
                    }
                    incoming.replies.push(reply);
                }
            }
        }
        Ok(incoming)
    }

    /// Drops the signals that the keyboard sent while another program had the terminal.
    pub fn discard_interrupts(&mut self) {
        for signal in self.signals.pending().collect::<Vec<_>>() {
            if [SIGTERM, SIGHUP].contains(&signal) {
                signal_hook::low_level::raise(signal).ok();
            }
        }
    }

    /// Returns whether there are bytes to read. Signals go into `incoming`.
    fn poll(&mut self, timeout: Duration, incoming: &mut Incoming) -> io::Result<bool> {
        let (stdin, signal_pipe) = (io::stdin(), self.signals.get_read().as_fd());
        let [input, _] = poll_for_input([stdin.as_fd(), signal_pipe], timeout)?;
        let has_bytes = if input.contains(PollFlags::NVAL) {
            wait_without_poll(stdin.as_fd(), signal_pipe, timeout)?
        } else {
            !input.is_empty()
        };
        incoming.signals.extend(self.signals.pending().map(|signal| match signal {
            SIGTSTP => Signal::Suspend,
            SIGCONT => Signal::Continue,
            SIGWINCH => Signal::Repaint,
            _ => Signal::End,
        }));
        Ok(has_bytes)
    }

    fn decode(&mut self, bytes: &[u8]) -> Vec<Decoded> {
        let now = Instant::now();
        if !bytes.is_empty() {
            self.last_read = now;
            self.decoder.feed(bytes)
        } else if self.pending_deadline().is_some_and(|deadline| now >= deadline) {
            self.decoder.flush().into_iter().collect()
        } else {
            Vec::new()
        }
    }

    /// Returns when to stop waiting for the rest of the decoder's incomplete input.
    fn pending_deadline(&self) -> Option<Instant> {
        let timeout = match self.decoder.pending()? {
            Pending::Escape if self.awaits_reply(self.last_read) => ESCAPE_TIMEOUT_BEFORE_REPLY,
            Pending::Escape => ESCAPE_TIMEOUT,
            Pending::Sequence => SEQUENCE_TIMEOUT,
        };
        Some(self.last_read + timeout)
    }
}

/// Waits up to `timeout` for any of `sources` to be readable, and returns the events of each.
fn poll_for_input<const N: usize>(
    sources: [BorrowedFd; N],
    timeout: Duration,
) -> io::Result<[PollFlags; N]> {
    let mut sources = sources.map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN));
    match poll(&mut sources, Timespec::try_from(timeout).ok().as_ref()) {
        Ok(_) | Err(Errno::INTR) => Ok(sources.map(|source| source.revents())),
        Err(error) => Err(error.into()),
    }
}

/// Waits for input or a signal, and returns whether `input` can be read without blocking. macOS
/// cannot `poll` a terminal that was opened as `/dev/tty`, but it can count the bytes waiting there.
fn wait_without_poll(
    input: BorrowedFd,
    signals: BorrowedFd,
    timeout: Duration,
) -> io::Result<bool> {
    let started = Instant::now();
    // An error means that the terminal is gone, which the next read will report.
    while rustix::io::ioctl_fionread(input) == Ok(0) {
        let left = timeout.saturating_sub(started.elapsed());
        if left.is_zero()
            || poll_for_input([signals], left.min(CHECK_INTERVAL))? != [PollFlags::empty()]
        {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_without_poll_ends_at_input_a_signal_or_the_timeout() {
        let (input, mut keyboard) = UnixStream::pair().unwrap();
        let (signals, mut signal_sender) = UnixStream::pair().unwrap();
        let wait = |timeout| wait_without_poll(input.as_fd(), signals.as_fd(), timeout).unwrap();
        assert!(!wait(Duration::from_millis(10)));

        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| wait(Duration::MAX));
            keyboard.write_all(b"A").unwrap();
            assert!(waiting.join().unwrap());
        });
        rustix::io::read(&input, &mut [0]).unwrap();
        signal_sender.write_all(b"S").unwrap();
        assert!(!wait(Duration::MAX));
    }
}
