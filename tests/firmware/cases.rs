//! The recorded cases: what the original ROMs do, what the manual says, and where k1 does better.

use std::collections::BTreeMap;

use k1::{Boot, CpuModel};
use serde::Deserialize;

use crate::board::{Board, Layout, RAM, RAM_65C02, ROM, ROM_65C02};

const MONITOR_CASES: &str = include_str!("../data/monitor.json");
const KRUSADER_CASES: &str = include_str!("../data/krusader.json");
const CMOS_CASES: &str = include_str!("../data/krusader-65c02.json");
/// The cases that pin the 6502 edition's tokens, or a form that only the 65C02 has.
const ONLY_FOR_THE_6502: [&str; 4] =
    ["source is tokenised", "comment tokens", "BIT #$12", "LDA ($12)"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    name: String,
    basis: String,
    keys: String,
    /// The only layout in which the case holds.
    layout: Option<String>,
    prints: Option<String>,
    #[serde(default)]
    prints_has: Vec<String>,
    /// Texts in the output from the last shell command on.
    #[serde(default)]
    reply_has: Vec<String>,
    #[serde(default)]
    memory: BTreeMap<String, String>,
}

#[test]
fn the_monitor_passes_every_case() {
    check_all(&cases(MONITOR_CASES), [ROM, RAM], Board::in_monitor);
}

#[test]
fn krusader_passes_every_case() {
    check_all(&cases(KRUSADER_CASES), [ROM, RAM], Board::new);
}

#[test]
fn the_65c02_edition_passes_its_own_cases_and_those_that_the_editions_share() {
    let mut shared = cases(KRUSADER_CASES);
    shared.retain(|case| !ONLY_FOR_THE_6502.contains(&case.name.as_str()));
    check_all(&shared, [ROM_65C02, RAM_65C02], Board::new);
    check_all(&cases(CMOS_CASES), [ROM_65C02, RAM_65C02], Board::new);
}

#[test]
fn both_pass_every_case_on_a_65c02() {
    fn start(layout: Layout, boot: Boot) -> Board {
        let mut settings = layout.settings(boot);
        settings.cpu = CpuModel::Cmos;
        Board::with(settings)
    }
    check_all(&cases(MONITOR_CASES), [ROM, RAM], |layout| start(layout, Boot::Monitor));
    check_all(&cases(KRUSADER_CASES), [ROM, RAM], |layout| start(layout, Boot::Krusader));
}

fn cases(json: &str) -> Vec<Case> {
    serde_json::from_str(json).expect("the cases are well formed")
}

fn check_all(cases: &[Case], layouts: [Layout; 2], start: fn(Layout) -> Board) {
    assert!(!cases.is_empty());
    for case in cases {
        let holds_in = |layout: &Layout| case.layout.as_ref().is_none_or(|it| it == layout.name);
        assert!(layouts.iter().any(holds_in), "{} names no layout", case.name);
        for layout in layouts.into_iter().filter(holds_in) {
            let title = format!("\"{}\" ({}) in {}", case.name, case.basis, layout.name);
            check(case, start(layout), &title);
        }
    }
}

fn check(case: &Case, mut board: Board, title: &str) {
    let output = board.type_keys(&case.keys);
    if let Some(expected) = &case.prints {
        assert_eq!(&output, expected, "{title}");
    }
    for text in &case.prints_has {
        assert!(output.contains(text), "{title}: no {text:?} in\n{output}");
    }
    let last_command = output.rsplit("\n? ").next().unwrap_or_default();
    let reply = last_command.split_once('\n').map_or("", |(_, reply)| reply);
    for text in &case.reply_has {
        assert!(reply.contains(text), "{title}: no {text:?} in\n{reply}");
    }
    for (address, bytes) in &case.memory {
        let first = u16::from_str_radix(address, 16).expect("a hex address");
        let byte = |digits| u8::from_str_radix(digits, 16).expect("a hex byte");
        let expected: Vec<u8> = bytes.split(' ').map(byte).collect();
        assert_eq!(board.read(first, expected.len()), expected, "{title}: at {address}");
    }
}
