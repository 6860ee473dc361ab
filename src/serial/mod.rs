//! Sending to a real board and receiving from it, through the serial port that is its second
//! keyboard and a copy of its display. `docs/serial.md` gives the method.

mod error;
mod port;
mod progress;
mod protocol;
#[cfg(test)]
mod tests;
mod transfers;

pub(crate) use error::TransferError;
pub(crate) use port::device::{Port, PortError, chosen_port};
pub(crate) use progress::Progress;
pub(crate) use protocol::connection::Channel;
pub(crate) use transfers::cache::Cache;
pub(crate) use transfers::history::keep_in_history;
pub(crate) use transfers::receive::{Received, receive_basic, receive_range, receive_source};
pub(crate) use transfers::send::{Sent, send};
pub(crate) use transfers::upload::Upload;
