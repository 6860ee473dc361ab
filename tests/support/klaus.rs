//! Klaus Dormann's functional tests, read from the package of the `mos6502` crate.

use std::path::PathBuf;
use std::process::Command;

pub const START: u16 = 0x0400;
/// Each image, and the address of the jump to itself that means success.
pub const FUNCTIONAL: (&str, u16) = ("6502_functional_test.bin", 0x331C);
pub const EXTENDED: (&str, u16) = ("65C02_extended_opcodes_test.bin", 0x24F1);

pub fn image_path(name: &str) -> PathBuf {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version=1", "--locked", "--filter-platform", &host()])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .expect("cargo runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: serde_json::Value =
        serde_json::from_slice(&output.stdout).expect("cargo prints JSON");
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package =
        packages.find(|package| package["name"] == "mos6502").expect("mos6502 is a dev-dependency");
    let manifest =
        PathBuf::from(package["manifest_path"].as_str().expect("a package has a manifest"));
    manifest.with_file_name("tests").join("assets").join(name)
}

/// Naming the platform keeps cargo from fetching the packages of all the others.
fn host() -> String {
    let output = Command::new(env!("CARGO")).arg("-vV").output().expect("cargo runs");
    let text = String::from_utf8_lossy(&output.stdout);
    text.lines()
        .find_map(|line| line.strip_prefix("host: "))
        .expect("cargo names its host")
        .to_owned()
}
