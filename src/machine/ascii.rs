//! The control codes that the firmware and the keyboards act on.

pub(crate) const BACKSPACE: u8 = 0x08;
pub(crate) const RETURN: u8 = 0x0D;
pub(crate) const ESCAPE: u8 = 0x1B;
pub(crate) const DELETE: u8 = 0x7F;
