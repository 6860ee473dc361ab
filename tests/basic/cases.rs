//! The recorded cases: what the original BASIC prints and stores.

use std::collections::BTreeMap;

use k1::{Boot, CpuModel};
use serde::Deserialize;

use crate::board::{Board, settings};

#[derive(Deserialize)]
struct Case {
    name: String,
    keys: String,
    prints: String,
    #[serde(default)]
    memory: BTreeMap<String, String>,
}

#[test]
fn every_case_passes() {
    check_all(CpuModel::Nmos);
}

#[test]
fn every_case_passes_on_a_65c02() {
    check_all(CpuModel::Cmos);
}

fn check_all(cpu: CpuModel) {
    let json = include_str!("../data/basic.json");
    let cases: Vec<Case> = serde_json::from_str(json).expect("the cases are well formed");
    assert!(!cases.is_empty());
    for case in &cases {
        let mut settings = settings(Boot::Basic);
        settings.cpu = cpu;
        let mut board = Board::with(settings);
        assert_eq!(board.type_keys(&case.keys), case.prints, "{}", case.name);
        for (address, bytes) in &case.memory {
            let first = u16::from_str_radix(address, 16).expect("a hex address");
            let byte = |digits| u8::from_str_radix(digits, 16).expect("a hex byte");
            let expected: Vec<u8> = bytes.split(' ').map(byte).collect();
            assert_eq!(board.read(first, expected.len()), expected, "{}: at {address}", case.name);
        }
    }
}
