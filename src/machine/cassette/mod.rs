//! The cassette interface, its tapes and their signal.

mod card;
mod signal;
mod tape;

pub(crate) use card::{Activity, Cassette, PORTS, ROM};
pub(crate) use signal::Signal;
pub(crate) use tape::Tape;
