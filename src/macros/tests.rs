use proptest::prelude::*;

use super::*;
use crate::config::{Layout, Settings};
use crate::machine::{Address, Span};

fn parse(text: &str) -> Result<Macro, SyntaxErrors> {
    Macro::parse(text, Path::new("m.k1m"))
}

#[test]
fn all_mistakes_are_reported_together_and_underlined() {
    let report = parse("Version 1\nTpye \"A\"\n\nSleep 5 # soon\nType \"OPEN\nExpect $300 A9 1G")
        .unwrap_err();
    insta::assert_snapshot!(report);
}

#[test]
fn a_later_version_is_refused_without_judging_its_lines() {
    let report = parse("Version 3\nTeleport").unwrap_err().to_string();
    assert!(report.contains("needs a newer k1") && !report.contains("Teleport"), "{report}");
}

#[test]
fn a_screenshot_must_stay_below_the_current_folder() {
    for name in ["../x.png", "/x.png", "a/../../x.png", ".profile"] {
        assert!(parse(&format!("Screenshot \"{name}\"")).is_err(), "{name}");
    }
    assert!(parse("Screenshot \"shots/x.png\"").is_ok());
}

#[test]
fn every_step_reads_back_as_it_was_written() {
    let text = r##"
        Line " lda #'\"' # @ \\"
        Type "A"
        Press Esc
        Press Ctrl+C 3
        Press Reset
        Press Clear
        Press Power
        Sleep 1.5s
        Wait "DONE" 20ms
        Expect "OK"
        Expect 0300: A9 0
        Load "a.bin@300"
        Start $300
        Start main+3
        Poke score: 1
        Set A=41 c = 1 X=<text Y=>text PC=main
        Call print
        Call rom:ECHO 5ms
        Expect A='a' X=' ' Y != 0 Cycles <= 1,000
        Start Krusader
        Poke $30 1 2
        Registers 300 1 2 3 FF 24
        Display instant
        Variant ram
        Edit 2:7 "a%0A" "%C3%A9 \"100%25\""
        Saved C0FFEE
        Speed 0.5
        Screenshot "a.png"
        Say "Hello"
        End"##;
    let entries = parse(text).unwrap().entries;
    assert_eq!(entries[0].step, Step::Keys(b" LDA #'\"' # @ \\\r".into()));
    assert_eq!(entries[7].step, Step::Sleep(Cycles(1_500_000)));
    for Entry { step, .. } in entries {
        assert_eq!(parse(&format!("Call 300\n{step}")).unwrap().entries[1].step, step);
    }
}

#[test]
fn a_wrong_register_value_or_comparison_is_named() {
    for (line, message) in [
        ("Set", "such as A=41"),
        ("Set A", "such as A=41"),
        ("Set A<3", "such as A=41"),
        ("Set A=", "expected a value"),
        ("Set A=100", "$100 does not fit in A"),
        ("Set C=2", "$2 does not fit in C"),
        ("Set score=1", "For memory, write Poke ADDR BYTES"),
        ("Call", "a routine's name or address"),
        ("Call 12345", "is not an address"),
        ("Call main+x", "is not an address"),
        ("Expect A=1 X", "expected a comparison"),
        ("Expect HELLO", "text needs double quotes"),
        ("Expect Cycles<=5", "none comes before"),
        ("Call 300\nExpect Cycles<=$10", "in decimal"),
    ] {
        let report = parse(line).unwrap_err().to_string();
        assert!(report.contains(message), "{report}");
    }
}

#[test]
fn only_an_address_that_looks_like_a_register_gets_a_warning() {
    let script = parse("Expect A 00\nExpect $A 00\nExpect 0A 00\nExpect B 00\nExpect c 1").unwrap();
    assert_eq!(
        Vec::from_iter(script.warnings().iter().map(Diagnostic::to_string)),
        [
            "m.k1m:1: warning: this checks $000A; for the register, write Expect A=00",
            "m.k1m:5: warning: this checks $000C; for the flag, write Expect C=1",
        ]
    );
}

#[test]
fn the_machine_line_carries_a_layout_of_the_users_own() {
    let ram = vec![Span::new(0, 0xBFFF), Span::new(0xE000, 0xEFFF)];
    let variant = Variant::Custom(Layout { name: "big".to_owned(), ram, ..Variant::Rom.layout() });
    let mut settings = Settings { variant, ..Settings::default() };
    settings.krusader.table_page = Some(0xBC);
    let header = Header { settings: Overrides::all_of(&settings), firmware: Some(0xC0FFEE) };
    assert_eq!(parse(&header.to_string()).unwrap().header, Some(header));
}

#[test]
fn reading_stops_at_each_limit() {
    let last_error = |report: SyntaxErrors| {
        let (line, _, error) = report.errors.last().unwrap();
        format!("{line}: {}", error.message)
    };
    let junk = parse(&"junk\n".repeat(5000)).unwrap_err();
    assert_eq!(last_error(junk), "100: that makes 100 mistakes, so no later line was checked");
    let wordy = parse(&format!("Poke 0{}", " 0".repeat(70_000))).unwrap_err();
    assert_eq!(last_error(wordy), "1: a line has at most 70000 words");

    let zeros = crate::machine::packed::pack(&vec![0; 400_000]);
    let text = format!("State {zeros}\nLoad \"a\" {zeros}\n\nDocument {zeros}\nEnd");
    let packed = Macro::parse_within(&text, Path::new("m.k1m"), 1).unwrap_err();
    assert_eq!(last_error(packed), "4: unpacked, the macro is larger than the limit of 1 MB");
}

#[test]
fn a_macro_and_its_name_may_be_in_capitals() {
    assert_eq!(parse("SLEEP 5MS").unwrap().entries[0].step, Step::Sleep(Cycles(5000)));
    let machine = "Machine variant=BIG ram=0-FFF krusader=rom monitor=true cpu=65c02 code_page=1a";
    assert_eq!(parse(&machine.to_uppercase()).unwrap(), parse(machine).unwrap());
    assert!(is_macro_file(Path::new("DEMO.K1M")));
}

fn recordable_step() -> impl Strategy<Value = Step> {
    let bytes = || prop::collection::vec(any::<u8>(), 1..20);
    let edit = |(line, column, removed, inserted)| Step::Edit { line, column, removed, inserted };
    prop_oneof![
        "[ -_]{0,20}\r?".prop_map(|keys| Step::Keys(keys.into())),
        (0..0x20u8).prop_map(|code| Step::Keys(vec![code])),
        (1..9999usize, 1..99usize, "(?s).{0,9}", "[ %\"\\\\\r\n\x08\x1B‘é]{0,9}").prop_map(edit),
        (0..0xFF00u16, bytes()).prop_map(|(at, bytes)| Step::Poke(Address(at).into(), bytes)),
        ("[ -~]{1,9}", bytes()).prop_map(|(name, copy)| Step::Load { name, copy: Some(copy) }),
        bytes().prop_map(Step::State),
    ]
}

proptest! {
    #[test]
    fn a_recorded_step_comes_back_from_a_file_with_any_line_ends(
        step in recordable_step(),
        timings in prop::collection::vec((0..1u64 << 50, any::<bool>()), 0..4),
        line_end in "\r|\n|\r\n",
    ) {
        let timing = |(after, early)| Timing { after: Cycles(after), early };
        let timings: Vec<Timing> = timings.into_iter().map(timing).collect();
        let file = write::timed_line(&step, &timings).replace('\n', &line_end);
        let text = crate::formats::plain_text::decode(file.as_bytes()).unwrap();
        let entry = parse(&text).unwrap().entries.remove(0);
        prop_assert_eq!((entry.step, entry.timings), (step, timings));
    }

    #[test]
    fn arbitrary_lines_are_read_or_reported_in_printable_text(
        text in "((Type|Press|Sleep|Wait|Expect|Load|State|Machine|Poke|Version|Set|Call) )?[ \"\\\\@~#=<>'+$0-9a-fé\x1B]{0,30}",
    ) {
        if let Err(report) = parse(&text) {
            prop_assert!(!report.to_string().contains(|c: char| c.is_control() && c != '\n'));
        }
    }
}
