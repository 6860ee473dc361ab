//! Standard source in the workstation.

use super::*;
use crate::machine::Address;
use crate::session::LanguageId;

const HELLO: &str = "ECHO = $FFEF
main:   ldx #0
@next:  lda greeting_text,x
        beq @done
        jsr ECHO
        inx
        bne @next
@done:  rts
greeting_text: .asciiz \"HI\", \" THERE\"
";

impl Desk {
    fn language(&self) -> LanguageId {
        self.app.state.session.documents().active_language()
    }

    fn byte_at(&self, address: u16) -> u8 {
        self.app.state.session.machine().peek(Address(address))
    }
}

#[test]
fn it_runs_and_leaves_krusaders_document_alone() {
    let mut desk = Desk::new();
    desk.size = (160, 40);
    desk.open("old.asm", b"OLD NOP\n");
    desk.open("hello.s", HELLO.as_bytes());
    assert_eq!(desk.language(), LanguageId::Standard);
    desk.keys(RUN).shows("HI THERE").shows("greeting_text");
    desk.keys("L\n").shows("OLD    NOP");
    let documents = desk.app.state.session.documents();
    assert!(documents.get(LanguageId::Krusader).text().as_str().contains("OLD NOP"));
}

#[test]
fn f12_stops_at_the_entry_point() {
    let mut desk = Desk::new();
    desk.open("a.s", b"table: .byte 1, 2\nmain: lda table\n rts\n");
    desk.press(KeyCode::F(12));
    let session = &desk.app.state.session;
    assert!(session.pacer().is_paused());
    assert_eq!(session.machine().pc(), Address(0x0302));
}

#[test]
fn a_paste_into_an_empty_document_switches_its_language() {
    let mut desk = Desk::new();
    desk.keys(EDIT).send(Event::Paste(HELLO.to_owned()));
    assert_eq!((desk.language(), desk.text().trim_end()), (LanguageId::Standard, HELLO.trim_end()));
    desk.keys(RUN).shows("HI THERE");
}

#[test]
fn a_standard_line_in_a_krusader_document_offers_the_switch() {
    let mut desk = Desk::new();
    desk.size = (160, 40);
    desk.keys(EDIT).keys("loop: lda #10\n rts\n").shows("standard");
    desk.send(Event::Key(KeyEvent::new(KeyCode::F(12), KeyModifiers::SHIFT)));
    assert_eq!(desk.language(), LanguageId::Standard);
    desk.keys(RUN);
    assert_eq!([0x300, 0x301].map(|address| desk.byte_at(address)), [0xA9, 10]);
}

#[test]
fn going_to_a_definition_opens_an_included_file_and_going_back_keeps_the_edits() {
    const DEFINITION: &str = "\x07";
    const BACK: &str = "\x02";
    let mut desk = Desk::new();
    std::fs::write(desk.path("io.inc"), "; Output.\nprint: jmp $FFEF\n").unwrap();
    desk.open("a.s", b"main: jmp print\n.include \"io.inc\"\n");
    desk.keys(EDIT).press(KeyCode::End).keys(" ; go").shows("6 bytes");
    for _ in 0.."t ; go".len() {
        desk.press(KeyCode::Left);
    }
    desk.keys(DEFINITION).shows("io.inc").shows("0303 4C EF FF").shows(" 2:17 ");
    assert_eq!(desk.text(), "; Output.\nprint: jmp $FFEF\n");
    desk.keys(BACK);
    assert!(desk.text().starts_with("main: jmp print ; go\n"), "{}", desk.text());
}

#[test]
fn watching_a_file_watches_what_it_includes() {
    let mut desk = Desk::watching("a.s", Some(".include \"b.inc\"\nmain: lda #VALUE\n rts\n"));
    for value in [5, 6] {
        std::fs::write(desk.path("b.inc"), format!("VALUE = {value}\n")).unwrap();
        desk.pass(Duration::from_secs(1));
        assert_eq!(desk.byte_at(0x301), value);
    }
}

#[test]
fn the_next_start_resumes_unsaved_standard_source() {
    let mut desk = Desk::new();
    desk.keys(EDIT).send(Event::Paste(HELLO.to_owned()));
    std::fs::write(desk.path("a.lbl"), "al C:0400 .OTHER\n").unwrap();
    let mut desk = desk.restart_with("a.lbl");
    assert_eq!((desk.language(), desk.text().trim_end()), (LanguageId::Standard, HELLO.trim_end()));
    desk.keys(RUN).shows("HI THERE");
}
