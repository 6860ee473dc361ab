//! The lowest layer: the serial device, and typing and listening at a board's pace.

pub(super) mod device;
pub(super) mod line;
pub(super) mod link;
mod lock;
pub(super) mod rates;
#[cfg(test)]
pub(super) mod simulated;
