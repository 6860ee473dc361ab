//! Both processors under Klaus Dormann's functional tests.

use crate::support::klaus::{self, EXTENDED, FUNCTIONAL, START};
use crate::{Home, report};

fn passes(cpu: &str, (name, success): (&str, u16)) {
    let home = Home::new();
    home.write(name, std::fs::read(klaus::image_path(name)).expect("the image is there"));
    home.k1(
        &format!("run --variant bare --cpu {cpu} {name}@0 --start {START:X} --report report.json"),
        "",
    )
    .ok();
    assert_eq!((&report(&home)["stop"], &report(&home)["pc"]), (&"loop".into(), &success.into()));
}

#[test]
fn the_6502_passes_the_functional_test() {
    passes("6502", FUNCTIONAL);
}

#[test]
fn the_65c02_passes_the_functional_test() {
    passes("65c02", FUNCTIONAL);
}

#[test]
fn the_65c02_passes_the_test_of_its_own_opcodes() {
    passes("65c02", EXTENDED);
}
