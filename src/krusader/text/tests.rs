use proptest::prelude::*;

use super::read::Reading;
use super::*;
use crate::krusader::tokens::Operation;

/// The fields of a one-line text, joined by `|`.
fn fields(text: &str) -> String {
    let source = read(text).unwrap().source;
    let Statement { label, operation, argument, comment } =
        source.lines().next().and_then(Line::statement).unwrap();
    [label, operation.name(), argument, comment].join("|")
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
        ("GREETING RTS", LongLabel("GREETING".into())),
        ("start: lda #1", LabelWithColon("START:".into())),
        ("MY_X NOP", BadLabel("MY_X".into())),
        (".LOOP", LoneLocal(".LOOP".into())),
        ("RTS", NotIndented("RTS".into())),
        (" .org $300", ForeignDirective(".ORG".into())),
        ("ECHO = $FFEF", ForeignDirective("=".into())),
        (" STZ $12", UnknownOperation("STZ".into())),
        (" LDA TEXT ,X", SpaceInArgument),
        (" LDA TEXT + 1", SpaceInArgument),
        (" .S 'A B'", SpaceInArgument),
        (" .S 'ABCDEFGHIJKLMN'", LongArgument("'ABCDEFGHIJKLMN'".into())),
        (" LDA #'é'", Character('é')),
        ("\x1B[32m RTS", Control('\x1B')),
    ] {
        assert_eq!(read(&format!("\n{text}")).unwrap_err(), (2, expected), "{text:?}");
    }
}

#[test]
fn only_comments_are_shortened_and_their_lines_are_named() {
    let reading = read(" NOP ; FITS IN 10\n NOP ; ONE TOO MANY\n; café").unwrap();
    assert_eq!(reading.shortened, [2, 3]);
    assert_eq!(write(&reading.source).lines().last(), Some(";      CAF?"));
}

#[test]
fn a_listing_loses_its_numbers_and_prompts() {
    let reading = read("? L\n009 GO     NOP\n00A\n00B        RTS\n?").unwrap();
    assert_eq!(write(&reading.source), "GO     NOP\n\n       RTS\n");
    assert_eq!(reading.origins, [2, 3, 4]);
}

fn line() -> impl Strategy<Value = (u8, String, Operation, String, String)> {
    let operation = prop::sample::select(Operation::all().collect::<Vec<_>>());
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
        let reading = read(&text).map_err(|error| TestCaseError::fail(format!("{error:?}\n{text}")))?;
        prop_assert_eq!(reading.source, source, "{}", text);
    }

    #[test]
    fn any_text_is_refused_or_becomes_well_formed_source(
        text in r"(([A-Z.é]{0,3})[ \t]{1,8}(LDA|\.S|\.=|RTS|é)[ \t]{0,3}['; é,A-C]{0,20}\n|.{0,30}\n){1,3}",
    ) {
        if let Ok(Reading { source, .. }) = read(&text) {
            prop_assert_eq!(Source::at_start_of(source.tokens()), Some(source));
        }
    }
}
