//! Runaway sources. Each must end with an error that names its line, on a small stack.

use super::{Project, image, rendered};
use crate::standard::limits::MAX_DIAGNOSTICS;
use crate::standard::{Assembly, Options};

const STACK_BYTES: usize = 2 << 20;

fn on_small_stack(project: Project) -> Assembly {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let thread = thread.spawn(move || project.assemble(&Options::default()));
    thread.expect("a thread starts").join().expect("the assembler does not panic")
}

/// `line` counts from 1.
#[track_caller]
fn assert_project_refused(project: Project, line: usize, words: &str) {
    let assembly = on_small_stack(project);
    let found = assembly.errors().find(|error| error.message.contains(words));
    let found_line = found.and_then(|error| Some(error.span.as_ref()?.line + 1));
    assert_eq!(found_line, Some(line), "{:.600}", rendered(&assembly));
}

#[track_caller]
fn assert_refused(source: &str, line: usize, words: &str) {
    assert_project_refused(Project::parse(source), line, words);
}

fn numbered_lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn recursion_ends() {
    assert_refused(".macro m\n m\n.endmacro\n m\n", 2, "nested 250 deep");
    assert_refused("!macro m { +m }\n +m\n", 1, "nested 250 deep");
    assert_refused(".define one two\n.define two one\n .byte one\n", 3, "without end");
    assert_refused(" nop\n.include \"main.s\"\n", 2, "includes itself");
    assert_refused(
        ".include \"b.s\"\n-- b.s\n\n.include \"c.s\"\n-- c.s\n.include \"b.s\"\n",
        1,
        "itself",
    );
}

#[test]
fn growth_by_doubling_ends() {
    assert_refused(".macro m p\n m {p p}\n.endmacro\n m 1\n", 2, "expands to more than");
    let calls = ".macro m n\n.if n\n m n-1\n m n-1\n.endif\n.endmacro\n m 60\n";
    assert_refused(calls, 7, "limit of 4000000 words");
    let strings = ".macro m s\n m .concat(s, s)\n.endmacro\n m \"ab\"\n";
    assert_refused(strings, 2, "longer than 60000 bytes");
}

#[test]
fn huge_repeats_end() {
    assert_refused(".repeat 2000000000\n nop\n.endrepeat\n", 1, "must be from 0 to");
    assert_refused(".repeat 99999\n.repeat 99999\n.endrepeat\n.endrepeat\n", 1, "limit of");
    assert_refused(" nop\n .while 1\n .next\n", 2, "limit of");
    assert_refused("!for i, 0, $FFFFFFFF { }\n", 1, "limit of");
    assert_refused(".repeat 1000000\n nop\n.endrepeat\n", 2, "past $FFFF");
}

#[test]
fn huge_reservations_end() {
    assert_refused(" nop\n .res $7FFFFFFF\n", 2, "must be from 0 to 65536");
    assert_refused(" nop\n .res -1\n", 2, "must be from 0 to 65536");
    assert_refused(" .res $FFFF\n", 1, "past $FFFF");
    assert_refused(".repeat 99999\n.org 0\n.res $FFFF\n.endrepeat\n", 3, "more than 1048576 bytes");
}

#[test]
fn deep_nesting_ends() {
    for opening in ["(", "[", "-", "< ", "!", ".lobyte(", "1+("] {
        assert_refused(
            &format!(" nop\n lda #{}1\n", opening.repeat(5000)),
            2,
            "nested more than 100",
        );
    }
    assert_refused(&".scope\n".repeat(5000), 251, "nested 250 deep");
    assert_refused(&".if 1\n".repeat(50_000), 1, "has no .endif");
    let segments = numbered_lines(300, |index| format!(".segment \"S{index}\""));
    assert_refused(&segments, 250, "more than 250 segments");
}

#[test]
fn long_chains_end() {
    assert_refused(&format!(" .word 0{}\n", "+0".repeat(20_000)), 1, "too long a chain");
    let forward = numbered_lines(5000, |index| format!("n{index} = n{}", index + 1));
    assert_refused(&(forward + "n5000 = 1\n"), 601, "too long a chain");
    assert_refused(&format!(" nop\n .byte 1{}\n", ",1".repeat(40_000)), 2, "longer than 60000");
}

#[test]
fn a_long_chain_of_names_that_are_defined_above_is_no_error() {
    let chain = numbered_lines(5000, |index| format!("n{} = n{index} + 1", index + 1));
    let assembly = on_small_stack(Project::parse(&format!("n0 = 0\n{chain} .word n5000\n")));
    assert_eq!((rendered(&assembly), image(&assembly)), (String::new(), "8813".to_owned()));
}

#[test]
fn names_that_each_use_the_last_twice_take_no_longer() {
    let chain = numbered_lines(200, |index| format!("n{} = n{index} | n{index}", index + 1));
    assert_refused(&format!("n0 = missing\n{chain} lda n200\n"), 1, "missing is not defined");
}

#[test]
fn a_value_that_never_settles_ends() {
    assert_refused("one:\n.if two = one\n nop\n.endif\ntwo:\n", 2, "has not settled");
}

#[test]
fn a_binary_file_is_refused() {
    let bytes: Vec<u8> =
        (0..200_000_u32).map(|it| (it.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    let including = Project::parse(" nop\n.include \"rom.bin\"\n").with("rom.bin", bytes.clone());
    assert_project_refused(including, 2, "is not text");
    let too_large = Project::parse(" nop\n.incbin \"rom.bin\"\n").with("rom.bin", bytes.clone());
    assert_project_refused(too_large, 2, "past $FFFF");
    let errors = on_small_stack(Project::default().with(super::MAIN, bytes)).errors().count();
    assert!((1..=MAX_DIAGNOSTICS + 1).contains(&errors), "{errors}");
}
