//! How fast each kind of board takes keys and prints.

use std::time::Duration;

use crate::config::{BoardModel, SerialSettings};

const PRINT_TIME: Duration = Duration::from_millis(12);
/// Keeps the keys a little further apart than their echoes, so that none waits in the latch.
const ECHO_MARGIN: Duration = Duration::from_millis(2);
const BITS_IN_A_CHARACTER: u32 = 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rates {
    /// The time between keys that are not echoed.
    pub key: Duration,
    pub print: Duration,
    /// How much delay later keys may catch up. A board with a key queue allows more.
    pub slack: Duration,
    /// The longest that the board's terminal takes to restart, if opening the port does that.
    pub restart: Option<Duration>,
}

impl Rates {
    pub fn of(settings: &SerialSettings) -> Self {
        let millis = Duration::from_millis;
        let (key, slack, restart) = match settings.board() {
            BoardModel::Te => (millis(20), millis(10), None),
            BoardModel::Plus => (millis(9), millis(1), None),
            BoardModel::Rc6502 => (millis(3), millis(1), Some(millis(4000))),
        };
        let on_the_wire = Duration::from_secs(1) * BITS_IN_A_CHARACTER / settings.baud();
        Self { key: key.max(on_the_wire), print: PRINT_TIME.max(on_the_wire), slack, restart }
    }

    /// Returns the time between keys that are echoed.
    pub fn echoed_key(self) -> Duration {
        self.key.max(self.print + ECHO_MARGIN)
    }
}
