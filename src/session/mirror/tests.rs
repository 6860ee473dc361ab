use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::firmware::Edition;
use crate::formats::Program;
use crate::krusader::text;
use crate::session::document::{Direction, Location};
use crate::session::language::krusader::Tokenised;
use crate::text::Edit;

const WRITTEN: &str =
    "; A comment far longer than the machine keeps\nmain\tldx #$0\t; lower case\n\n\tinx\n\trts\n";

fn in_step(characters: &str) -> Mirror<Tokenised> {
    let home = Location::Suggested("a.asm".to_owned());
    let contents = Contents::unsaved(characters, home, LanguageId::Krusader);
    let program = Tokenised::of_text(&contents.text, Edition::Nmos);
    let mut mirror = Mirror::new(LanguageId::Krusader);
    mirror.replace(SavedMirror { contents, program, is_current: true }, HistoryReason::Load);
    mirror.document.clear_undo();
    mirror
}

/// Has `mirror` follow a machine in which `command` has left the source of `characters`.
fn follow(mirror: &mut Mirror<Tokenised>, characters: &str, command: char) -> Option<SyncEvent> {
    let found = Tokenised::of_source(text::parse(characters.lines()).source());
    mirror.document.end_firmware_command();
    mirror.follow(found, Access::Prompt, Some(command))
}

fn type_at(document: &mut Document, offset: usize, keys: &str) {
    for (at, key) in keys.char_indices() {
        document.edit(Edit::new(offset + at..offset + at, key));
    }
}

#[test]
fn lines_that_the_machine_has_not_touched_keep_their_text() {
    let mut mirror = in_step(WRITTEN);
    let event = follow(&mut mirror, &WRITTEN.replace("\tinx\n", " DEY\n NOP\n"), 'E');
    assert_eq!(event, Some(SyncEvent::LinesLost(HistoryReason::CommandE)));
    let merged = WRITTEN.replace("\tinx\n", "       DEY\n       NOP\n");
    assert_eq!(mirror.document.text().as_str(), merged);
    assert_eq!(mirror.drain_versions()[0].contents.text.as_str(), WRITTEN);
    mirror.document.undo_or_redo(Direction::Undo);
    assert_eq!((mirror.document.text().as_str(), mirror.current_program()), (WRITTEN, None));
}

#[test]
fn n_starts_another_document_and_p_or_an_undo_brings_the_first_back_whole() {
    for by_undo in [true, false] {
        let mut mirror = in_step(WRITTEN);
        let before = mirror.document.contents().clone();
        follow(&mut mirror, "", 'N');
        assert_eq!(mirror.document.contents(), &Contents::default());
        if by_undo {
            mirror.document.undo_or_redo(Direction::Undo);
        } else {
            follow(&mut mirror, WRITTEN, 'P');
        }
        assert_eq!(mirror.document.contents(), &before);
    }
}

#[test]
fn deleting_the_last_line_keeps_the_documents_name() {
    let mut mirror = in_step(" rts\n");
    follow(&mut mirror, "", 'E');
    assert_eq!(mirror.document.contents().name().as_deref(), Some("a.asm"));
}

#[test]
fn typing_is_undone_a_line_at_a_time_and_a_jump_starts_a_new_step() {
    let mut document = Document::default();
    type_at(&mut document, 0, " inx\n iny");
    type_at(&mut document, 0, "top");
    let mut undone = || {
        document.undo_or_redo(Direction::Undo);
        document.text().as_str().to_owned()
    };
    assert_eq!([undone(), undone(), undone(), undone()], [" inx\n iny", " inx\n", " inx", ""]);
}

#[test]
fn a_line_that_is_not_valid_keeps_its_number_in_the_machine() {
    let held = Tokenised::of_text(&Text::new(" inx\n oops\n rts"), Edition::Nmos);
    assert_eq!(
        text::write(&held.source),
        "       INX\n       .B  ???           NOT VALID\n       RTS\n"
    );
}

#[test]
fn a_captured_text_opens_as_a_copy_so_that_saving_takes_nothing_from_its_file() {
    let open = |name: &str, written: &str| {
        let program = Program::parse(written.as_bytes(), Path::new(name), None).unwrap();
        Contents::of_program(&program).unwrap()
    };
    for (name, written, shown) in [
        ("a.asm", "```\n rts\n```\n", "\n rts\n\n"),
        ("a.asm", "[09:41:00]  rts ; [/code]\n", " rts ; \n"),
        ("a.bas", "> 10 END\n", "10 END\n"),
    ] {
        let copy = open(name, written);
        assert_eq!(
            (copy.text.as_str(), &copy.location),
            (shown, &Location::Suggested(name.to_owned()))
        );
        // What comes back from the user's own editor is taken as it stands.
        let edited = Contents::of_file(written.as_bytes(), Path::new(name)).unwrap();
        assert_eq!(edited.text.as_str(), written);
    }
    let with_prompts = open("a.bas", ">10 END\n>\n");
    assert!(with_prompts.file().is_some() && with_prompts.text.as_str() == ">10 END\n>\n");
}

fn lines() -> impl Strategy<Value = Vec<&'static str>> {
    let line =
        prop::sample::select(vec![" inx", "a\trts ; Back", "", "; note", "  lda #$1", " bad"]);
    prop::collection::vec(line, 0..8)
}

proptest! {
    #[test]
    fn the_text_follows_any_tokens_and_every_change_can_be_undone_and_redone(
        first in lines(),
        later in prop::collection::vec(lines(), 1..4),
    ) {
        let start = first.join("\n");
        let mut mirror = in_step(&start);
        for lines in later {
            follow(&mut mirror, &format!("{}\n nop", lines.join("\n")), 'X');
            let text = mirror.document.text();
            prop_assert!(mirror.program.is_valid_for(text));
            prop_assert_eq!(&Tokenised::of_text(text, Edition::Nmos).source, &mirror.program.source);
        }
        let document = &mut mirror.document;
        let end = document.text().clone();
        while document.undo_or_redo(Direction::Undo) {}
        prop_assert_eq!(document.text().as_str(), start);
        while document.undo_or_redo(Direction::Redo) {}
        prop_assert_eq!(document.text(), &end);
    }
}
