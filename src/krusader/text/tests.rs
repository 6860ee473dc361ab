use proptest::prelude::*;

use super::error::SyntaxWarning;
use super::parse::LineContent;
use super::*;
use crate::firmware::Edition;
use crate::krusader::tokens::Operation;

fn read(text: &str) -> ParsedSource {
    parse(text.lines())
}

fn errors(text: &str) -> Vec<(usize, SyntaxError)> {
    let error = |(number, line): (usize, super::parse::ParsedLine)| match line.content {
        LineContent::Error(error) => Some((number, error)),
        _ => None,
    };
    (1..).zip(read(text).lines).filter_map(error).collect()
}

fn warned_lines(text: &str) -> Vec<usize> {
    read(text).diagnostics().filter(|it| !it.is_error()).map(|it| it.line().unwrap() + 1).collect()
}

/// Returns the fields of the last line of a text, joined by `|`.
fn fields(text: &str) -> String {
    assert_eq!(errors(text), [], "{text:?}");
    match read(text).source().lines().last().unwrap() {
        Line::Statement(Statement { label, operation, argument, comment }) => {
            [label, operation.name(), argument, comment].join("|")
        }
        other => other.to_string(),
    }
}

#[test]
fn fields_are_found_however_they_are_spaced() {
    for (text, expected) in [
        ("LOOP   LDA #$1           LOAD IT", "LOOP|LDA|#$1|LOAD IT"),
        ("loop\tlda\t#$1;load it", "LOOP|LDA|#$1|LOAD IT"),
        ("  LOOP LDA #$1", "LOOP|LDA|#$1|"),
        ("echo.=$ffef", "ECHO|.=|$FFEF|"),
        ("MAIN ; START", "MAIN|.M||START"),
        ("       ASL               TIMES TWO", "|ASL||TIMES TWO"),
        ("\tASL\t\t\tTWO", "|ASL|TWO|"),
        (" RTS  DONE", "|RTS||DONE"),
        (" NOP  $12", "|NOP|$12|"),
        (" LDA #';';SEMI", "|LDA|#';'|SEMI"),
        (" LDA #'''", "|LDA|#'''|"),
        (" .S 'A;B' ;IT'S", "|.S|'A;B'|IT'S"),
        ("INC NOP", "INC|NOP||"),
        (" JMP INC", "|JMP|INC|"),
        ("       .S  'ABCDEFGHIJKL'NOTE", "|.S|'ABCDEFGHIJKL'|NOTE"),
        ("       .S  'ABCDEFGHIJKLM'", "|.S|'ABCDEFGHIJKLM'|"),
    ] {
        assert_eq!(fields(text), expected, "{text:?}");
    }
}

#[test]
fn what_would_have_to_be_guessed_is_refused() {
    use SyntaxError::*;
    for (text, expected) in [
        ("start: lda #1", LabelWithColon("START:".into())),
        ("MY_X NOP", BadLabel("MY_X".into())),
        (".LOOP", LoneLocal(".LOOP".into())),
        ("RTS", NotIndented("RTS".into())),
        (" .org $300", ForeignDirective(".ORG".into())),
        ("ECHO = $FFEF", ForeignDirective("=".into())),
        (" LAX $12", UnknownOperation("LAX".into())),
        (" LDA TEXT ,X", SpaceInArgument),
        (" LDA TEXT + 1", SpaceInArgument),
        (" .S 'A B'", SpaceInArgument),
        (" .S 'ABCDEFGHIJKLMN'", LongArgument("'ABCDEFGHIJKLMN'".into())),
        (" LDA #'é'", Character('é')),
        ("\x1B[32m RTS", Control('\x1B')),
    ] {
        assert_eq!(errors(&format!("\n{text}")), [(2, expected)], "{text:?}");
    }
}

#[test]
fn only_comments_are_shortened_and_their_lines_are_named() {
    let parsed = read(" NOP ; FITS IN 10\n NOP ; ONE TOO MANY\n; café");
    let shortened: Vec<bool> = parsed.tokens().map(|(_, tokens)| tokens.is_shortened).collect();
    assert_eq!(shortened, [false, true, true]);
    assert_eq!(write(&parsed.source()).lines().last(), Some(";      CAF?"));
}

#[test]
fn a_listing_loses_its_numbers_and_prompts() {
    let parsed = read("? L\n009 GO     NOP\n00A\n00B        RTS\n?");
    assert_eq!(write(&parsed.source()), "GO     NOP\n\n       RTS\n");
    assert_eq!(parsed.tokens().map(|(index, _)| index).collect::<Vec<_>>(), [1, 2, 3]);
    assert_eq!(parsed.lines[1].fields.label, 4..6);
}

#[test]
fn a_comment_without_a_mark_is_found_in_the_column_where_the_file_keeps_them() {
    let spaces = "        LDA COUNT       FETCH IT\n";
    let tabs = "\tLDA\tCOUNT\tFETCH IT\n";
    let marked = "        LDA COUNT       ; FETCH IT\n";
    let only_implied = "        LDA COUNT\n        INX             NEXT\n";
    for (others, line, expected) in [
        (spaces, "        ASL             COUNT TWICE", "|ASL||COUNT TWIC"),
        (spaces, "        ROR             COUNT", "|ROR||COUNT"),
        (spaces, "        ROL              * 2", "|ROL||* 2"),
        (spaces, "        ASL COUNT       TWICE", "|ASL|COUNT|TWICE"),
        (spaces, "        ASL COUNT", "|ASL|COUNT|"),
        (spaces, "NEXT    .M              PART 2", "NEXT|.M||PART 2"),
        (spaces, "NEXT                    PART 2", "NEXT|.M||PART 2"),
        (spaces, "        RTS             (DONE)", "|RTS||(DONE)"),
        (spaces, "        ADC #$FF        -1", "|ADC|#$FF|-1"),
        (spaces, "                        FROM THE TABLE", ";      FROM THE TABLE"),
        (tabs, "\tASL\t\tCOUNT TWICE", "|ASL||COUNT TWIC"),
        (tabs, "\tASL\t\t\tCOUNT TWICE", "|ASL||COUNT TWIC"),
        (tabs, "\tASL\tCOUNT\tTWICE", "|ASL|COUNT|TWICE"),
        (marked, "        LSR             COUNT HALVED", "|LSR||COUNT HALV"),
        (only_implied, "        LSR             COUNT", "|LSR||COUNT"),
        (" LDA #$1 ONE\n", "LOOP ASL COUNT TWICE", "LOOP|ASL|COUNT|TWICE"),
        ("\tLDA\tCOUNT\n\tRTS\t; DONE\n", "\tASL\tCOUNT", "|ASL|COUNT|"),
    ] {
        let text = format!("{others}{line}");
        assert_eq!((fields(&text), warned_lines(&text)), (expected.to_owned(), vec![]), "{text}");
    }
}

#[test]
fn where_the_file_does_not_show_its_comments_the_line_gets_a_warning() {
    for line in [
        "        ASL             COUNT TIMES TWO",
        "        ASL             COUNT",
        "        ASL   COUNT TIMES TWO",
        "        ASL COUNT TIMES TWO",
    ] {
        assert_eq!(warned_lines(&format!("        LDA COUNT\n{line}")), [2], "{line}");
    }
    assert_eq!(warned_lines("  LDA COUNT   FETCH\n              AND KEEP IT"), [2]);
    assert_eq!(warned_lines(" LDA COUNT\n ASL COUNT ; TIMES TWO\n ASL   $30 TWICE"), [0; 0]);
}

#[test]
fn a_label_is_cut_to_six_characters_and_an_argument_only_if_it_must_be() {
    assert_eq!(fields("greeting lda greeting,x"), "GREETI|LDA|GREETING,X|");
    assert_eq!(fields(".nextchar lda (screenpointer+1),y"), ".NEXTC|LDA|(SCREEN+1),Y|");
}

#[test]
fn names_that_would_become_one_are_refused_with_both_lines() {
    let same = |name: &str, other: &str, line| SyntaxError::SameName {
        name: name.to_owned(),
        other: other.to_owned(),
        line,
    };
    assert_eq!(errors("COUNTER1 NOP\nCOUNTER2 NOP"), [(2, same("COUNTER2", "COUNTER1", 1))]);
    assert_eq!(errors("COUNTE NOP\nCOUNTER NOP"), [(2, same("COUNTER", "COUNTE", 1))]);
    assert_eq!(errors(" JSR PRINTCR\nPRINTCH RTS"), [(1, same("PRINTCR", "PRINTCH", 2))]);
    assert_eq!(errors("A\n.AGAIN1 NOP\n.AGAIN2 NOP"), [(3, same(".AGAIN2", ".AGAIN1", 2))]);
    assert_eq!(errors("A\n.AGAIN1 BNE .AGAIN1\nB\n.AGAIN2 BNE .AGAIN2"), []);
    assert_eq!(errors("GETKEY JMP GETKEYS\nPRINTER JMP PRINTE"), []);
    let parsed = read("COUNTER1 LDA COUNTER10");
    assert!(matches!(parsed.lines[0].warning, Some(SyntaxWarning::LongerName { line: 1, .. })));
}

#[test]
fn every_line_has_its_fields_as_written_and_reading_goes_on_after_an_error() {
    let text = "gö\u{A0}ldq #1\nagain\u{A0}lda #‘a’\t; café\n lax $1\n\n";
    let parsed = read(text);
    let found: Vec<[&str; 4]> = (text.lines().zip(&parsed.lines))
        .map(|(line, read)| {
            let it = read.fields.clone();
            [it.label, it.mnemonic, it.argument, it.comment].map(|range| &line[range])
        })
        .collect();
    assert_eq!(found[0], ["gö", "ldq", "#1", ""]);
    assert_eq!(found[1], ["again", "lda", "#‘a’", "; café"]);
    let spans = parsed.diagnostics().filter_map(|it| it.span).map(|it| (it.line, it.columns));
    assert_eq!(spans.collect::<Vec<_>>(), [(0, Some(0..11)), (2, Some(1..7))]);
    assert_eq!(parsed.lines[3].content, LineContent::Skipped);
    assert_eq!(write(&parsed.source()), "AGAIN  LDA #'A'          CAF?\n");
}

#[test]
fn comments_and_then_blank_lines_are_dropped_when_the_source_and_its_globals_need_the_room() {
    let source = read("; TITLE\nGO NOP ; WAIT\n\n RTS").source();
    let fitted = |room| fit(&source, room).map(|it| write(&it));
    assert_eq!(room_needed(&source), 24 + 8);
    assert_eq!(fit(&source, 32), Some(source.clone()));
    assert_eq!(fitted(31).unwrap(), "\nGO     NOP\n\n       RTS\n");
    assert_eq!(fitted(20).unwrap(), "GO     NOP\n       RTS\n");
    assert_eq!(fitted(9).unwrap(), "GO     NOP\n       RTS\n");
    assert_eq!(fitted(8), None);
}

fn line() -> impl Strategy<Value = (u8, String, Operation, String, String)> {
    let operation = prop::sample::select(Operation::all_in(Edition::Cmos).collect::<Vec<_>>());
    let argument = r"|#?[<>]?(\$[0-9A-F]{1,4}|[A-Z]{1,6}|'[!-_]')([+-][0-9A-F])?(,X)?";
    (0..8u8, r"|\.?[A-Z][A-Z0-9]{0,4}", operation, argument, "|[!-_]([ -_]{0,8}[!-_])?")
}

proptest! {
    #[test]
    fn what_is_written_reads_back_the_same(lines in prop::collection::vec(line(), 0..20)) {
        let mut source = Source::default();
        for (kind, label, operation, argument, comment) in &lines {
            source.push(match kind {
                0 => Line::Blank,
                1 => Line::Comment(comment),
                _ => Line::Statement(Statement { label, operation: *operation, argument, comment }),
            });
        }
        source.push(Line::Comment("BLANK LINES AT THE END GO"));
        let text = write(&source);
        prop_assert_eq!(read(&text).source(), source, "{}", text);
    }

    #[test]
    fn any_text_is_refused_or_becomes_well_formed_source(
        text in r"(([A-Z.é]{0,3})[ \t]{1,8}(LDA|\.S|\.=|RTS|é)[ \t]{0,3}['; é,A-C]{0,20}\n|.{0,30}\n){1,3}",
    ) {
        let parsed = read(&text);
        for (line, read) in text.lines().zip(&parsed.lines) {
            let it = read.fields.clone();
            for range in [it.label, it.mnemonic, it.argument, it.comment] {
                prop_assert!(line.get(range).is_some());
            }
        }
        let source = parsed.source();
        prop_assert_eq!(Source::at_start_of(source.tokens()), Some(source));
    }
}
