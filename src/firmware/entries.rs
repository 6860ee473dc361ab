//! The addresses at which other programs may enter each part of k1's firmware.

use super::built::{basic, monitor};
use super::krusader::KrusaderBuild;
use super::monitor::{CASSETTE_IMAGE, ENTRIES};
use crate::machine::{Address, Machine, Span, cassette};

const CASSETTE_BEEP: u16 = 0xC1CC;
const BASIC_ENTRIES: [u16; 6] = [
    basic::ORIGIN,
    basic::KEY_ENTRY,
    basic::COLD_ENTRY,
    basic::WARM_ENTRY,
    basic::PRINT_ENTRY,
    basic::RUN_ENTRY,
];

/// One of k1's images, as it lies in a machine.
pub(crate) struct Part {
    pub name: &'static str,
    pub span: Span,
    pub entries: Vec<Address>,
    /// The instruction that goes to an address which the user has given, as `R` and `CALL` do.
    pub run_jump: Option<Address>,
}

/// Returns the parts of k1's own firmware that `machine` holds unchanged.
pub(crate) fn parts_in(machine: &Machine, build: Option<KrusaderBuild>) -> Vec<Part> {
    let monitor_entries: Vec<u16> = ENTRIES.iter().map(|&(_, address)| address).collect();
    let card = cassette::ROM.first.0;
    let fixed: [(_, _, _, &[u16], _); 3] = [
        ("monitor", monitor::ORIGIN, monitor::IMAGE, &monitor_entries, Some(monitor::RUN_JUMP)),
        ("BASIC", basic::ORIGIN, basic::IMAGE, &BASIC_ENTRIES, Some(basic::CALL_JUMP)),
        ("cassette ROM", card, CASSETTE_IMAGE, &[card, CASSETTE_BEEP], None),
    ];
    let mut parts = Vec::new();
    for (name, origin, image, entries, run_jump) in fixed {
        let span = Span::new(origin, origin + (image.len() - 1) as u16);
        if machine.memory().bytes()[span.indices()] == *image {
            let entries = entries.iter().copied().map(Address).collect();
            parts.push(Part { name, span, entries, run_jump: run_jump.map(Address) });
        }
    }
    if let Some(krusader) = build.and_then(|build| build.firmware_in(machine)) {
        parts.push(Part {
            name: "KRUSADER",
            span: krusader.span(),
            entries: krusader.entries.map(Address).to_vec(),
            run_jump: Some(krusader.run_jump),
        });
    }
    parts
}
