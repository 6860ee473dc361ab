//! Sources whose bytes came from the real assemblers, by way of tests/data/standard/record.py.

use super::{Project, assembled, cases, image, rendered};
use crate::machine::{Address, CpuModel};
use crate::standard::Options;

fn assert_same_bytes(file: &str, may_warn: bool) {
    for case in cases(file) {
        let assembly = assembled(case.source);
        let is_clean =
            assembly.errors().count() == 0 && (may_warn || assembly.diagnostics.is_empty());
        assert!(is_clean, "{}\n{}", case.title, rendered(&assembly));
        assert_eq!(image(&assembly), case.expected, "{}", case.title);
    }
}

#[test]
fn idioms_give_the_bytes_of_their_assemblers() {
    assert_same_bytes(include_str!("../../../tests/data/standard/idioms.txt"), true);
}

#[test]
fn whole_programs_give_the_bytes_of_their_assemblers_and_no_warning() {
    assert_same_bytes(include_str!("../../../tests/data/standard/programs.txt"), false);
}

#[test]
fn generated_programs_give_the_bytes_of_their_assemblers() {
    assert_same_bytes(include_str!("../../../tests/data/standard/generated.txt"), true);
}

#[test]
fn other_bytes_come_with_a_warning() {
    for case in cases(include_str!("../../../tests/data/standard/disagreements.txt")) {
        let assembly = assembled(case.source);
        assert_eq!(assembly.errors().count(), 0, "{}\n{}", case.title, rendered(&assembly));
        assert_ne!(image(&assembly), case.expected, "{}", case.title);
        assert!(rendered(&assembly).contains("warning"), "{}", case.title);
    }
}

#[test]
fn what_is_not_supported_is_an_error() {
    for case in cases(include_str!("../../../tests/data/standard/unsupported.txt")) {
        assert_ne!(assembled(case.source).errors().count(), 0, "{}", case.title);
    }
}

#[test]
fn the_cases_of_the_specification_hold() {
    let json = include_str!("../../../tests/data/standard/cases.json");
    let cases: Vec<serde_json::Value> = serde_json::from_str(json).expect("it is a list");
    for case in cases {
        let mut project = Project::default();
        for (name, text) in case["files"].as_object().expect("a case has files") {
            project = project.with(name, text.as_str().expect("a file is a string"));
        }
        let cpu = if case["cpu"] == "65c02" { CpuModel::Cmos } else { CpuModel::Nmos };
        let assembly = project.assemble(&Options { cpu, ..Options::default() });
        let context = format!("{}\n{}", case["name"], rendered(&assembly));
        let lines = |is_error| -> Vec<u64> {
            let chosen = assembly.diagnostics.iter().filter(|it| it.is_error() == is_error);
            chosen.filter_map(|it| Some(it.span.as_ref()?.line as u64 + 1)).collect()
        };
        let Some(bytes) = case["bytes"].as_str() else {
            let first = *lines(true).first().expect(&context);
            assert_eq!(first, case["refused_at"].as_u64().unwrap_or(first), "{context}");
            continue;
        };
        let address = case["address"].as_str().and_then(|it| u16::from_str_radix(it, 16).ok());
        assert!(lines(true).is_empty(), "{context}");
        assert_eq!(image(&assembly), bytes.to_lowercase(), "{context}");
        assert_eq!(assembly.loaded().next().map(|it| it.0), address.map(Address), "{context}");
        if let Some(line) = case["warns_at"].as_u64() {
            assert!(lines(false).contains(&line), "{context}");
        }
    }
}
