//! The byte stream to a board, and its clock.

use std::io;
use std::time::Duration;

/// A serial port, or a stand-in for one. All waiting goes through it, so time can be simulated.
pub(crate) trait Link {
    /// Returns how long the link has been open.
    fn now(&self) -> Duration;

    fn write(&mut self, byte: u8) -> io::Result<()>;

    /// Returns the next byte, or `None` if there is none by the moment `until`.
    fn read(&mut self, until: Duration) -> io::Result<Option<u8>>;
}
