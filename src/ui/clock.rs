//! Frame timing: draws promptly after a key, and sleeps as long as possible while idle.

use std::time::{Duration, Instant};

use crate::session::Session;

const FRAME: Duration = Duration::from_micros(16_667);
/// At full speed, frames are less frequent, because drawing takes time from the machine.
const UNTHROTTLED_FRAME: Duration = Duration::from_millis(50);
/// For this long after a key, a change on the screen is drawn at once.
const ECHO_TIME: Duration = Duration::from_millis(50);
const ECHO_TICK: Duration = Duration::from_millis(2);
/// The longest sleep, which bounds how late a save or a closed terminal is dealt with.
const MAX_SLEEP: Duration = Duration::from_millis(250);

pub(super) struct FrameClock {
    /// Whether a frame is to be drawn at once.
    is_dirty: bool,
    started: Instant,
    last_frame: Instant,
    last_input: Instant,
    is_cursor_lit: bool,
    /// Where the cursor was, and how many rows had scrolled away, at the last frame.
    drawn: ((usize, usize), u64),
}

impl FrameClock {
    pub fn new(now: Instant) -> Self {
        Self {
            is_dirty: true,
            started: now,
            last_frame: now,
            last_input: now,
            is_cursor_lit: true,
            drawn: Default::default(),
        }
    }

    pub fn note_input(&mut self, now: Instant) {
        self.last_input = now;
        self.is_dirty = true;
    }

    pub fn request_frame(&mut self) {
        self.is_dirty = true;
    }

    pub fn is_cursor_lit(&self) -> bool {
        self.is_cursor_lit
    }

    /// Returns whether the cursor is lit at `now`, and the time until it changes. The hardware's
    /// cursor has its own timer, so it blinks in real time at any speed.
    fn blink(&self, session: &Session, now: Instant) -> (bool, Duration) {
        let (on, off) = session.machine().display().timing().blink();
        let nanos_into_blink = (now - self.started).as_nanos() % (on + off).as_nanos();
        let phase = Duration::from_nanos(nanos_into_blink as u64);
        if phase < on { (true, on - phase) } else { (false, on + off - phase) }
    }

    /// Whether to draw now. If so, the frame counts as drawn.
    pub fn wants_frame(&mut self, session: &Session, now: Instant) -> bool {
        let display = session.machine().display();
        let printed = (display.cursor(), display.rows_departed());
        let (is_cursor_lit, _) = self.blink(session, now);
        let interval = if session.is_unthrottled() { UNTHROTTLED_FRAME } else { FRAME };
        let has_printed = printed != self.drawn;
        let is_echo = has_printed && now < self.last_input + ECHO_TIME;
        let is_due = now >= self.last_frame + interval && (has_printed || !session.is_idle());
        let wanted = self.is_dirty || is_echo || is_due || is_cursor_lit != self.is_cursor_lit;
        if wanted {
            self.last_frame = now;
            self.is_dirty = false;
            self.is_cursor_lit = is_cursor_lit;
            self.drawn = printed;
        }
        wanted
    }

    /// Returns how long to wait for input before the next tick.
    pub fn timeout(&self, session: &Session, now: Instant) -> Duration {
        if session.is_unthrottled() || session.pacer().is_behind() {
            Duration::ZERO
        } else if session.is_idle() {
            let (_, until_blink) = self.blink(session, now);
            until_blink.min(MAX_SLEEP)
        } else if now < self.last_input + ECHO_TIME {
            ECHO_TICK
        } else {
            (self.last_frame + FRAME).saturating_duration_since(now)
        }
    }
}
