//! Compares the machine with what an `Expect` says about memory, registers and cycles.

use super::failure::{Cause, Mismatch};
use super::{Comparison, Place};
use crate::debug::condition::Register;
use crate::debug::names::Names;
use crate::machine::{Cycles, Machine};

/// What a macro's checks look at.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub machine: &'a Machine,
    pub names: &'a Names,
    /// How long the last `Call` took.
    pub call_cycles: Cycles,
}

impl Subject<'_> {
    pub(super) fn check_memory(self, place: &Place, expected: &[u8]) -> Result<(), Cause> {
        let address = match (place.resolve(self.names), register_advice(place, expected)) {
            (Err(error), Some(advice)) => return Err(Cause::Other(format!("{error}; {advice}"))),
            (address, _) => address?,
        };
        let found: Vec<u8> =
            (0..expected.len()).map(|offset| self.machine.peek(address + offset as u16)).collect();
        if found == expected {
            return Ok(());
        }
        let name = place.name().map(str::to_owned);
        Err(Cause::Memory { address, name, expected: expected.to_vec(), found })
    }

    pub(super) fn check_values(self, comparisons: &[Comparison]) -> Result<(), Cause> {
        let mut mismatches = Vec::new();
        for comparison in comparisons {
            match *comparison {
                Comparison::Register(register, operator, ref value) => {
                    let expected = value.for_register(register, self.names)?;
                    let found = register.get(self.machine.cpu().registers());
                    if !operator.holds(found, expected) {
                        mismatches.push(Mismatch::Register { register, operator, expected, found });
                    }
                }
                Comparison::Cycles(operator, expected) => {
                    let found = self.call_cycles;
                    if !operator.holds(found, expected) {
                        mismatches.push(Mismatch::Cycles { operator, expected, found });
                    }
                }
            }
        }
        if mismatches.is_empty() { Ok(()) } else { Err(Cause::Values(mismatches)) }
    }
}

/// Returns how to write the check, if its address looks like a register or a flag.
pub(super) fn register_advice(place: &Place, bytes: &[u8]) -> Option<String> {
    let byte = bytes.first()?;
    Some(match place.to_string().parse().ok()? {
        flag @ Register::Flag(_) => format!("for the flag, write Expect {flag}={byte:X}"),
        register => format!("for the register, write Expect {register}={byte:02X}"),
    })
}
