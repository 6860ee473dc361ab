//! The status register, kept unpacked so that most instructions set it with plain moves.

const CARRY: u8 = 0x01;
const ZERO: u8 = 0x02;
const INTERRUPT_DISABLE: u8 = 0x04;
pub(crate) const DECIMAL: u8 = 0x08;
/// This bit exists only in the copy that `PHP` and `BRK` push.
pub(super) const BREAK: u8 = 0x10;
const ALWAYS_SET: u8 = 0x20;
const OVERFLOW: u8 = 0x40;
const NEGATIVE: u8 = 0x80;

pub(super) struct Flags {
    pub carry: bool,
    pub overflow: bool,
    pub decimal: bool,
    pub interrupt_disable: bool,
    /// The last result, from which N and Z are derived: Z is a zero low byte, and N is bit 7 of
    /// either byte. The high byte lets both be set at once.
    result: u16,
}

impl Flags {
    #[inline(always)]
    pub fn from_byte(byte: u8) -> Self {
        let mut flags = Self {
            carry: byte & CARRY != 0,
            overflow: byte & OVERFLOW != 0,
            decimal: byte & DECIMAL != 0,
            interrupt_disable: byte & INTERRUPT_DISABLE != 0,
            result: 0,
        };
        flags.set_nz_separately(byte & NEGATIVE != 0, byte & ZERO != 0);
        flags
    }

    #[inline(always)]
    pub fn to_byte(&self) -> u8 {
        let bit = |set: bool, mask: u8| u8::from(set) * mask;
        ALWAYS_SET
            | bit(self.carry, CARRY)
            | bit(self.zero(), ZERO)
            | bit(self.interrupt_disable, INTERRUPT_DISABLE)
            | bit(self.decimal, DECIMAL)
            | bit(self.overflow, OVERFLOW)
            | bit(self.negative(), NEGATIVE)
    }

    #[inline(always)]
    pub fn zero(&self) -> bool {
        self.result as u8 == 0
    }

    #[inline(always)]
    pub fn negative(&self) -> bool {
        self.result & 0x8080 != 0
    }

    /// Sets N and Z from `value`, and returns it.
    #[inline(always)]
    pub fn set_nz(&mut self, value: u8) -> u8 {
        self.result = value.into();
        value
    }

    /// Sets N and Z where they do not describe one value.
    #[inline(always)]
    pub fn set_nz_separately(&mut self, negative: bool, zero: bool) {
        self.result = u16::from(negative) << 15 | u16::from(!zero);
    }
}
