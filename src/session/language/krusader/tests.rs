use super::*;
use crate::config::Settings;
use crate::diagnostic::Diagnostic;

fn check(text: &str) -> Build {
    Assembler::new(&Settings::default(), None).unwrap().build(Text::new(text))
}

/// Returns each problem as its line, from 1, and its cause.
fn problems(text: &str) -> Vec<(usize, String)> {
    let place = |it: Diagnostic| (it.line().map_or(0, |line| line + 1), it.message);
    check(text).diagnostics.into_iter().map(place).collect()
}

fn lines_with_problems(text: &str) -> Vec<usize> {
    problems(text).into_iter().map(|(line, _)| line).collect()
}

#[test]
fn every_error_is_found_whatever_its_kind() {
    let text = "\
main    .m
.clear  lda #$100
        bne .claer
        ldaa #1
        jsr prnit
        jsr prnit
print   .m
print   inx
        bne far
other   .m $1000
far     rts
";
    let found = problems(text);
    assert_eq!(lines_with_problems(text), [2, 3, 4, 5, 6, 8, 9], "{found:#?}");
    for (index, part) in [
        (1, "Did you mean .clear?"),
        (2, "Did you mean LDA?"),
        (4, "PRNIT is never defined. Did you mean print?"),
        (5, "already defined, on line 7"),
        (6, "reach"),
    ] {
        assert!(found[index].1.contains(part), "{found:#?}");
    }
}

#[test]
fn what_only_follows_from_an_error_is_not_reported() {
    for broken in ["size .= $1G", "size = $10", "size: .= $10", "size .== $10"] {
        let text = format!("{broken}\n lda #size\n sta size,x\n jmp size\n");
        assert_eq!(lines_with_problems(&text), [1], "{broken}");
    }
    assert_eq!(lines_with_problems("top lda\n bne top\n jmp top\n"), [1]);
    // A module that fails still has locals of its own.
    assert_eq!(lines_with_problems("a .m\n.x nop\nb .m $1G\n.x nop\na .m\n.x nop\n"), [3, 5]);
}

#[test]
fn a_missing_local_is_missing_only_in_its_own_module() {
    assert_eq!(lines_with_problems("a .m\n jmp .x\n jmp .x\nb .m\n jmp .x\n.x rts\n"), [2, 3]);
}

#[test]
fn lines_without_errors_still_get_their_code() {
    let build = check("; top\n\n lda #$1\n oops\n rts\n");
    let bytes = |line| build.code_of(line).map(|block| block.bytes);
    assert_eq!([2, 3, 4].map(bytes), [Some(vec![0xA9, 0x01]), None, Some(vec![0x60])]);
    assert_eq!(
        [0, 4, 5].map(|line| build.debug_info.lines.number_of(line)),
        [Some(0), Some(4), None]
    );
}

#[test]
fn a_program_starts_at_main_or_else_at_its_first_instruction() {
    let entry = |text| check(text).debug_info.entry_point().map(|it| it.to_string());
    assert_eq!(entry("sub rts\nmain jsr sub\n").as_deref(), Some("MAIN"));
    assert_eq!(entry(" .s 'hi'\n rts\n").as_deref(), Some("$302"));
    assert_eq!(entry("main .= $1\n"), None);
}

#[test]
fn a_text_that_is_too_big_or_has_endless_errors_says_so() {
    assert!(problems(&" lda $1234\n".repeat(4000))[0].1.contains("too big for the machine"));
    let many = problems(&" lda\n".repeat(500));
    assert_eq!((many.len(), many[0].1.as_str()), (101, "there are more errors than these"));
}

#[test]
fn a_mnemonic_of_the_other_edition_is_an_error_of_its_line() {
    assert!(matches!(&problems(" nop\n stz $10\n")[..], [(2, cause)] if cause.contains("65c02")));
}
