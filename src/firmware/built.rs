//! The output of `build.rs`: one module for each image, with its bytes, exports and labels.

use crate::machine::Address;

include!(concat!(env!("OUT_DIR"), "/firmware.rs"));

pub(super) fn with_addresses(
    labels: &'static [(&'static str, u16)],
) -> impl Iterator<Item = (&'static str, Address)> {
    labels.iter().map(|&(name, address)| (name, Address(address)))
}
