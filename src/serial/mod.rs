//! Sending to a real board and receiving from it, through the serial port that is its second
//! keyboard and a copy of its display. `docs/serial.md` gives the method.
//!
//! From the bottom up: a `link` carries bytes and a `line` types and listens. `prompt` finds the
//! board, `monitor` and `loader` move bytes, and a `connection` makes of those a memory that is
//! read and written with proof. `send` and `receive` know what the bytes mean.

mod backup;
mod basic;
mod cache;
mod connection;
mod edition;
mod error;
mod frame;
mod history;
mod krusader;
mod line;
mod link;
mod loader;
mod monitor;
mod pace;
mod port;
mod progress;
mod prompt;
mod rates;
mod receive;
mod scratch;
mod send;
mod shipment;
#[cfg(test)]
mod simulated;
#[cfg(test)]
mod tests;
mod typing;

pub(crate) use cache::Cache;
pub(crate) use connection::Channel;
pub(crate) use error::TransferError;
pub(crate) use history::keep_in_history;
pub(crate) use port::{Port, PortError, chosen_port};
pub(crate) use progress::Progress;
pub(crate) use receive::{Received, receive_basic, receive_range, receive_source};
pub(crate) use send::{Sent, send};
pub(crate) use shipment::Shipment;
