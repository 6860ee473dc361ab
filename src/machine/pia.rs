//! The 6821 PIA, with the keyboard on port A and the display on port B.
//!
//! Models the direction, data and control registers and the two ports' flags. Omits the interrupt
//! outputs, which are not wired, and the choice of handshake: every write to port B's data is a
//! character.

const DATA_SELECTED: u8 = 0x04;
const WRITABLE_CONTROL: u8 = 0x3F;
const HIGH_BIT: u8 = 0x80;

/// Whether the PIA answers at `address`: any $Dxxx with bit 4 set.
#[inline(always)]
pub(crate) fn selects(address: u16) -> bool {
    address & 0xF010 == 0xD010
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Register {
    KeyboardData,
    KeyboardControl,
    DisplayData,
    DisplayControl,
}

impl Register {
    pub fn at(address: u16) -> Self {
        match address & 3 {
            0 => Self::KeyboardData,
            1 => Self::KeyboardControl,
            2 => Self::DisplayData,
            _ => Self::DisplayControl,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Port {
    pub output: u8,
    pub direction: u8,
    pub control: u8,
}

impl Port {
    fn data_selected(self) -> bool {
        self.control & DATA_SELECTED != 0
    }

    fn peek(self, pins: u8) -> u8 {
        if self.data_selected() {
            self.output & self.direction | pins & !self.direction
        } else {
            self.direction
        }
    }

    fn write(&mut self, value: u8) {
        if self.data_selected() {
            self.output = value;
        } else {
            self.direction = value;
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pia {
    pub keyboard: Port,
    pub display: Port,
    pub key: u8,
    pub key_pending: bool,
    /// A character was sent, and `taken` does not reflect it yet. The terminal takes it when it
    /// stops being busy, so the flag rises without an access to the PIA.
    pub sent: bool,
    /// The terminal took an earlier character, and port B's data has not been read since.
    pub taken: bool,
}

impl Pia {
    /// Clears the registers. The keyboard's own latch keeps its code.
    pub fn reset(&mut self) {
        *self = Self { key: self.key, ..Self::default() };
    }

    pub fn press(&mut self, key: u8) {
        self.key = key;
        self.key_pending = true;
    }

    pub fn key_pending(&self) -> bool {
        self.key_pending
    }

    pub fn peek(&self, register: Register, display_busy: bool) -> u8 {
        let high_bit = |set: bool| u8::from(set) * HIGH_BIT;
        match register {
            Register::KeyboardData => self.keyboard.peek(self.key | HIGH_BIT),
            Register::KeyboardControl => self.keyboard.control | high_bit(self.key_pending),
            Register::DisplayData => self.display.peek(high_bit(display_busy)),
            Register::DisplayControl => {
                self.display.control | high_bit(self.display_flag(display_busy))
            }
        }
    }

    pub fn read(&mut self, register: Register, display_busy: bool) -> u8 {
        if register == Register::KeyboardData && self.keyboard.data_selected() {
            self.key_pending = false;
        }
        if register == Register::DisplayData && self.display.data_selected() {
            self.taken = false;
            self.sent &= display_busy;
        }
        self.peek(register, display_busy)
    }

    /// Returns the character for the display, if the write sent one.
    pub fn write(&mut self, register: Register, value: u8, display_busy: bool) -> Option<u8> {
        match register {
            Register::KeyboardData => self.keyboard.write(value),
            Register::KeyboardControl => self.keyboard.control = value & WRITABLE_CONTROL,
            Register::DisplayData => self.display.write(value),
            Register::DisplayControl => self.display.control = value & WRITABLE_CONTROL,
        }
        if register != Register::DisplayData || !self.display.data_selected() {
            return None;
        }
        self.taken = self.display_flag(display_busy);
        self.sent = true;
        Some(value)
    }

    /// Returns bit 7 of the display's control register.
    fn display_flag(&self, display_busy: bool) -> bool {
        self.taken || self.sent && !display_busy
    }
}
