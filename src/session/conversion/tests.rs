//! A conversion that succeeds has been verified, so these tests are about which programs convert,
//! and about what the result looks like.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;

use super::{Converted, convert};
use crate::config::Settings;
use crate::diagnostic::Diagnostic;
use crate::firmware::{BrkBytes, Edition};
use crate::formats::standard::{assemble, blocks_of};
use crate::formats::{Block, SourceOptions, Syntax};
use crate::krusader::operations::form_of;
use crate::krusader::tokens::Operation;
use crate::machine::CpuModel;
use crate::machine::cpu::Mode;
use crate::session::{Assembler, Builder, Text};

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn shown(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::render).collect::<Vec<_>>().join("\n")
}

fn attempt(text: &str, target: Syntax, settings: &Settings) -> Result<Converted, String> {
    let options = SourceOptions::default();
    convert(text, Path::new("main.s"), target, settings, &options).map_err(|it| shown(&it))
}

fn converted(text: &str, target: Syntax) -> Converted {
    attempt(text, target, &Settings::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn refusal(text: &str, target: Syntax) -> String {
    attempt(text, target, &Settings::default()).expect_err("it is refused")
}

fn cmos() -> Settings {
    let mut settings = Settings { cpu: CpuModel::Cmos, ..Settings::default() };
    settings.krusader.edition = Edition::Cmos;
    settings
}

fn firmware_bytes(text: &str, settings: &Settings) -> Vec<Block> {
    let build = Assembler::new(settings, None).unwrap().build(Text::new(text));
    assert_eq!(build.errors().next(), None, "{text}");
    Block::merged(&build.blocks)
}

/// Returns the text with one space between words, and with `|` for each line end.
fn squeezed(text: &str) -> String {
    let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.collect::<Vec<_>>().join("|")
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn each_case_that_should_convert_makes_its_recorded_bytes_with_the_firmware() {
    let cases = fs::read_to_string(repository("tests/data/standard/cases.json")).unwrap();
    let mut cases: Vec<serde_json::Value> = serde_json::from_str(&cases).unwrap();
    cases.retain(|case| case["converts"] == true);
    assert_eq!(cases.len(), 15);
    for case in cases {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in case["files"].as_object().unwrap() {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text.as_str().unwrap()).unwrap();
        }
        let (text, path) =
            (case["files"]["main.s"].as_str().unwrap(), folder.path().join("main.s"));
        let settings = Settings::default();
        let result = convert(text, &path, Syntax::Krusader, &settings, &SourceOptions::default());
        let text = result.unwrap_or_else(|it| panic!("{}: {}", case["name"], shown(&it))).text;
        let [block] = &firmware_bytes(&text, &settings)[..] else { panic!("{text}") };
        let hex: String = block.bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        assert_eq!(case["address"], block.address.to_string(), "{text}");
        assert_eq!(case["bytes"], hex, "{text}");
    }
}

#[test]
fn the_assemblers_own_samples_convert_unless_krusader_has_no_memory_for_them() {
    let mut count = 0;
    for name in ["idioms", "generated"] {
        let file = fs::read_to_string(repository(&format!("tests/data/standard/{name}.txt")));
        for case in file.unwrap().split("\n== ").filter(|case| !case.contains("\n-- ")) {
            let source = &case[case.find('\n').unwrap()..case.find("\n=>").unwrap()];
            for settings in [Settings::default(), cmos()] {
                match attempt(source, Syntax::Krusader, &settings) {
                    Ok(result) => {
                        let back = attempt(&result.text, Syntax::Standard, &settings);
                        back.unwrap_or_else(|error| panic!("{error}\n{}", result.text));
                        count += 1;
                    }
                    Err(error) => assert!(
                        error.contains("cannot put code at") || error.contains("keeps its source"),
                        "{error}\n{case}"
                    ),
                }
            }
        }
    }
    assert!(count > 200, "{count}");
}

#[test]
fn names_comments_and_structure_are_kept_on_the_way_to_krusader() {
    let text = r#"; Greets the world, at some length.

ECHO = $FFEF            ; prints A
        .zeropage
text_pointer: .res 2
        .code
.macro  point_at text
        lda #<text
        sta text_pointer
        lda #>text
        sta text_pointer+1
.endmacro

main:   point_at greeting
        jsr print_string
        lda #'!'
        jmp ECHO

; Prints up to a zero.
.proc   print_string
        ldy #0
next:   lda (text_pointer),y    ; the text is shorter than a page
        beq :+
        jsr ECHO
        iny
        bne next        ; always
:       rts
.endproc

greeting: .byte "HELLO, WIDE WORLD", 13, 0
"#;
    let result = converted(text, Syntax::Krusader);
    assert_eq!(shown(&result.notes), "");
    insta::assert_snapshot!(result.text, @r"
    ;      GREETS THE WORLD, AT SOME
    ;      LENGTH.

    ECHO   .=  $FFEF         PRINTS A
    TXTPNT .=  $30

    GRETNG .M  $31D
           .S  'HELLO,'
           .B  $20
           .S  'WIDE'
           .B  $20
           .S  'WORLD'
           .B  $D
           .B  $0

    ;      POINT_AT GREETING
    MAIN   .M  $300
           LDA #<GRETNG
           STA TXTPNT
           LDA #>GRETNG
           STA TXTPNT+1
           JSR PRNSTR
           LDA #'!'
           JMP ECHO

    ;      PRINTS UP TO A ZERO.
    PRNSTR .M
           LDY #$0
    ;      THE TEXT IS SHORTER THAN A
    ;      PAGE
    .NEXT  LDA (TXTPNT),Y
           BEQ .SKIP
           JSR ECHO
           INY
           BNE .NEXT         ALWAYS
    .SKIP  RTS
    ");
}

#[test]
fn what_krusader_cannot_express_is_worked_out() {
    for (standard, expected) in [
        (" lda a:$30,x", "MAIN .M $300|.B $BD LDA ABS,X|.W $30"),
        (" lda late\nlate = $32", "MAIN .M $300|LDA LATE|LATE .= $32"),
        (" lda (late),y\nlate = $32", "LATE .= $32||MAIN .M $300|LDA (LATE),Y"),
        ("t = $400\n lda t+200\n lda t-3", "T .= $400||MAIN .M $300|LDA $4C8 T+200|LDA T-3"),
        ("w = 4\n lda #w*2", "W .= $4||MAIN .M $300|LDA #$8 W*2"),
        (" .byte ?, 1, ?", "DATA .M $301|.B $1"),
        (" jmp *+5", "MAIN .M $300|JMP *+5"),
        (" bne *-2", "MAIN .M $300|BNE *-2"),
        (" .word 500, 2", "DATA .M $300|.W $1F4|.W $2"),
        (" .byte \"Hi\"", "; \"HI\"|DATA .M $300|.B 'H'|.B $69"),
        (" .setcpu \"6502X\"\nv = 5\n lax v", "V .= $5||MAIN .M $300|.B $A7 LAX V|.B V"),
        (" .pc02\n phx", "MAIN .M $300|.B $DA PHX"),
        ("inc_: nop\nx_: jmp inc_\n bne x_", "INC2 .M $300|NOP|X2 JMP INC2|BNE X2"),
        (" nop\n .org $500\nfar: rts", "MAIN .M $300|NOP||FAR .M $500|RTS"),
        ("put: rts\ngo: jmp put\n .start go", "PUT .M $300|RTS||MAIN .M|GO JMP PUT"),
    ] {
        assert_eq!(squeezed(&converted(standard, Syntax::Krusader).text), expected);
    }
}

#[test]
fn a_label_that_is_needed_before_its_line_gets_a_constant_and_a_warning() {
    let result = converted("go: lda #>done\n stx done\ndone: rts", Syntax::Krusader);
    let text = squeezed(&result.text);
    assert!(
        text.ends_with("|DONE2 .= $305 DONE||GO .M $300|LDA #>DONE2|STX DONE|DONE RTS"),
        "{text}"
    );
    assert!(shown(&result.notes).contains("(1 of them); update those addresses"));
}

#[test]
fn variables_that_the_code_or_the_source_may_run_into_are_pointed_out() {
    let notes = |text| shown(&converted(text, Syntax::Krusader).notes);
    assert!(notes(" inc n\n .bss\nn: .res 1").contains("from $0303 on lie directly after"));
    assert!(notes(" inc n\n .org $2000\nn: .res 1").contains("may overwrite the source"));
}

#[test]
fn the_machines_edition_and_brk_decide_which_mnemonics_are_written() {
    let text = attempt(" .pc02\n phx\n inc a\n lda ($30)", Syntax::Krusader, &cmos()).unwrap().text;
    assert_eq!(squeezed(&text), "MAIN .M $300|PHX|INA|LDA ($30)");
    let mut settings = Settings::default();
    settings.krusader.brk_bytes = BrkBytes::Two;
    let text = attempt(" brk", Syntax::Krusader, &settings).unwrap().text;
    assert_eq!(squeezed(&text), "MAIN .M $300|.B $0 BRK");
    let text = attempt(" BRK", Syntax::Standard, &settings).unwrap().text;
    assert!(squeezed(&text).starts_with(".org $0300|BRK|.byte 0"), "{text}");
}

#[test]
fn a_thousand_labels_fit_as_locals_and_keep_every_operand_symbolic() {
    let routine = |n| {
        let step = |s| format!("step_{n}_{s}: dex\n bne step_{n}_{s}\n");
        format!("routine_{n}: jsr routine_{}\n{} rts\n", n / 2, numbered(9, step))
    };
    let result = converted(&numbered(100, routine), Syntax::Krusader);
    assert_eq!(result.text.matches("BNE .").count(), 900);
    assert_eq!(result.text.matches("JSR R").count(), 100);
    assert_eq!(result.text.matches(" .M").count(), 100);
}

#[test]
fn full_tables_cost_names_and_not_the_conversion() {
    let text = numbered(300, |n| format!("c{n} = {}\n lda c{n}\n", 0x400 + n));
    let result = converted(&text, Syntax::Krusader);
    assert_eq!(result.text.matches("LDA C").count(), 255);
    assert!(shown(&result.notes).contains("room for 256 globals"));

    let calls = numbered(100, |n| format!(" jsr r{n}\n"));
    let result = converted(&(calls + &numbered(100, |n| format!("r{n}: rts\n"))), Syntax::Krusader);
    assert_eq!(result.text.matches(" .= ").count(), 15);
    assert!(shown(&result.notes).contains("room for 85 forward references"));
}

#[test]
fn comments_and_then_long_names_give_way_to_a_large_program() {
    let program =
        |count| format!("counter = 5\n{}", " inc counter ; a long comment\n".repeat(count));
    for (count, line, note) in [
        (1000, "INC COUNTR A LONG COM", "other comments cut"),
        (2000, "INC COUNTR", "the comments were left out"),
        (3000, "INC CNTR", "names cut to 4 characters"),
    ] {
        let result = converted(&program(count), Syntax::Krusader);
        assert!(squeezed(&result.text).ends_with(line), "{count}");
        assert!(shown(&result.notes).contains(note), "{count}");
    }
}

#[test]
fn a_program_that_exceeds_a_limit_is_refused_with_that_limit() {
    let origins = numbered(300, |n| format!(" .org {}\n nop\n", 0x300 + 2 * n));
    for (text, limit) in [
        (" lda #$12\n".repeat(3500), "and the limit is 23552 ($2000-$7BFF)"),
        (" .org $2000\n rts".to_owned(), "KRUSADER keeps its source from $2000"),
        (" .org $2100\n".to_owned() + &" nop\n".repeat(100), "code at $2100 is the limit"),
        (" .org $FF00\n rts".to_owned(), "cannot put code at $FF00"),
        (" .org $100\n rts".to_owned(), "cannot put code at $0100"),
        (origins, "needs 300 modules"),
        (" lda nowhere".to_owned(), "nowhere is not defined"),
    ] {
        let refusal = refusal(&text, Syntax::Krusader);
        assert!(refusal.contains(limit), "{refusal}");
    }
}

#[test]
fn names_comments_and_lines_are_kept_on_the_way_to_standard() {
    let text = "; A comment that is longer than the machine's.

ECHO   .=  $FFEF         PRINTS A
INC    .=  $30
MAIN   .M
       LDX #'A'+1
.LOOP  LDA TABLE+10,X    ; sixteen on
       STA INC+FF
       BNE .LOOP
.FAR   LDA LATE
1ST    BNE .FAR
       LDA #>ECHO+10
TABLE  .M  $500
       .S  'A\"B'
       .W  *+90
LATE   .=  $31
";
    insta::assert_snapshot!(converted(text, Syntax::Standard).text, @r#"
    ; A comment that is longer than the machine's.

    ECHO    = $FFEF                 ; PRINTS A
    INC_    = $30
            .org $0300
    MAIN:
            LDX #'A'+1
    @LOOP:  LDA TABLE+$10,X         ; sixteen on
            STA INC_-1
            BNE @LOOP
    MAIN_FAR: LDA a:LATE
    L_1ST:  BNE MAIN_FAR
            LDA #>(ECHO+$10)
            .org $500
    TABLE:
            .byte "A", $22, "B"
            .word *+$90
    LATE    = $31
    "#);
}

#[test]
fn krusader_source_with_an_error_or_an_overlap_is_refused_at_its_line() {
    assert!(refusal(" NOP\n JMP GONE", Syntax::Standard).starts_with("main.s:2: error: ERR: SYM"));
    let refusal = refusal("ONE .M $300\n NOP\nTWO .M $300\n RTS", Syntax::Standard);
    assert!(refusal.starts_with("main.s:2: error: a later module overwrites"), "{refusal}");
}

fn check_round_trip(text: &str, settings: &Settings) {
    let original = firmware_bytes(text, settings);
    let there = |text, target| {
        attempt(text, target, settings).unwrap_or_else(|error| panic!("{error}\n{text}")).text
    };
    let standard = there(text, Syntax::Standard);
    let assembly = assemble(&standard, Path::new(""), &SourceOptions::default());
    assert_eq!(blocks_of(&assembly), original);
    assert_eq!(firmware_bytes(&there(&standard, Syntax::Krusader), settings), original);
}

#[test]
fn the_examples_and_a_source_that_fills_the_memory_go_to_standard_and_back() {
    let examples = fs::read_dir(repository("examples")).unwrap().map(|it| it.unwrap().path());
    let mut paths: Vec<PathBuf> = examples.collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "asm"));
    assert!(paths.len() >= 6);
    for path in paths.into_iter().chain([repository("tests/data/large.asm")]) {
        check_round_trip(&fs::read_to_string(path).unwrap(), &Settings::default());
    }
}

/// Returns a line in which any of the names of [`program`] may be used.
fn statement() -> impl Strategy<Value = String> {
    let mut forms = vec![".B BYTE".to_owned(), ".W KNOWN".to_owned(), ".S 'A\";\\B'".to_owned()];
    for operation in Operation::all_in(Edition::Cmos) {
        for (_, mode) in operation.opcodes(Edition::Cmos) {
            let form = if mode == Mode::Relative { "NEAR" } else { form_of(mode).unwrap_or("") };
            let form = form.replace("$nnnn", "ANY").replace("$nn", "BYTE");
            forms.push(format!("{} {form}", operation.name()));
        }
    }
    let pick = |items: &'static [&'static str]| prop::sample::select(items);
    let known = pick(&["A", "ADD", "1ST", "$FFFF", "$0", "*", ".TOP", "'Z'", "';'"]);
    let later = pick(&["X", "END", ".END", "INC", "A"]);
    let near = pick(&["*", "*+81", "*-7E", ".TOP", ".END", ".TOP+3", ".END-1"]);
    let offset = prop_oneof![Just(String::new()), "[+-][0-9A-F]{1,2}"];
    let choices = (known, later, near, offset, pick(&["<", ">"]), any::<bool>());
    (prop::sample::select(forms), choices).prop_map(|(form, choices)| {
        let (known, later, near, offset, part, is_later) = choices;
        let any = if is_later { later } else { known };
        form.replace("BYTE", &format!("{part}KNOWN"))
            .replace("KNOWN", &format!("{known}{offset}"))
            .replace("ANY", &format!("{any}{offset}"))
            .replace("NEAR", near)
    })
}

fn program() -> impl Strategy<Value = String> {
    let module = (any::<bool>(), any::<bool>(), prop::collection::vec(statement(), 0..16));
    prop::collection::vec(module, 1..4).prop_map(|modules| {
        let mut text = "A .= $30\nADD .= $100\n1ST .= ADD+FF\n".to_owned();
        for (number, (has_origin, has_global, statements)) in modules.into_iter().enumerate() {
            let origin =
                if has_origin { format!("${:X}00", 8 + 2 * number) } else { String::new() };
            let global = if has_global { format!("G{number}") } else { String::new() };
            text += &format!("M{number} .M {origin}\n.TOP NOP\n");
            text.extend(statements.iter().map(|statement| format!(" {statement}\n")));
            text += &format!("{global} NOP\n.END RTS\n");
        }
        text + "END RTS\nX .= $40\nINC .= END+1\n"
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, failure_persistence: None, ..Default::default() })]

    #[test]
    fn krusader_to_standard_and_back_keeps_the_bytes(text in program()) {
        check_round_trip(&text, &cmos());
    }
}
