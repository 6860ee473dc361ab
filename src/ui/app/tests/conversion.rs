//! Converting the document from the palette.

use super::*;
use crate::session::LanguageId;

const STAR: &str = "print_star: lda #42\n jmp $FFEF\n";

#[test]
fn a_conversion_opens_unsaved_in_the_other_language_and_leaves_the_original() {
    let mut desk = Desk::new();
    let path = desk.open("star.s", STAR.as_bytes());
    desk.choose("to_standard").shows("standard source already");
    desk.choose("to_krusader").shows("same bytes");
    assert_eq!(desk.text(), "PRNSTR .M  $300\n       LDA #$2A\n       JMP $FFEF\n");
    let documents = desk.app.state.session.documents();
    assert_eq!(documents.active_language(), LanguageId::Krusader);
    assert_eq!(documents.active().contents().file(), None);
    assert_eq!(documents.active().contents().name_or_default(), "star.asm");
    assert_eq!(documents.get(LanguageId::Standard).text().as_str(), STAR);

    desk.choose("to_standard");
    assert!(desk.text().contains("PRNSTR:\n        LDA #$2A\n"), "{}", desk.text());
    assert_eq!(std::fs::read_to_string(path).unwrap(), STAR);
}

#[test]
fn a_refused_conversion_says_why_and_changes_nothing() {
    let mut desk = Desk::new();
    desk.open("page.s", b" .org $2000\n rts\n");
    desk.choose("to_krusader").shows("not converted").shows("$2000");
    assert_eq!(desk.app.state.session.documents().active_language(), LanguageId::Standard);
    assert_eq!(desk.text(), " .org $2000\n rts\n");
}
