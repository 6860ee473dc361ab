use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::basic::tokeniser::Tokeniser;
use crate::firmware::Edition;
use crate::krusader::symbols::Symbol;
use crate::krusader::tokens::Source;
use crate::machine::{Address, CpuModel, Span};

fn parse(bytes: impl AsRef<[u8]>) -> Result<Program, FileError> {
    Program::parse(bytes.as_ref(), Path::new("file"), None)
}

fn source_in(bytes: impl AsRef<[u8]>) -> Option<Source> {
    parse(bytes).unwrap().source().map(|file| file.source.clone())
}

fn error_message(bytes: impl AsRef<[u8]>) -> String {
    parse(bytes).unwrap_err().to_string()
}

#[test]
fn every_way_of_saving_a_text_gives_the_same_source() {
    let clean = "GO LDA #'A' ; CAFE\n\n RTS\n";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 11] = [
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\r\n").into(),
        format!("\u{FEFF}{clean}\x1A").into(),
        format!("{clean}\x1A  \r\n\0\0").into(),
        format!("{clean}\n  \n\t\n").into(),
        clean.trim_end().to_lowercase().replace(' ', "\t").into(),
        clean.replace("'A'", "‘A’").replace(' ', "\u{A0}").into(),
        b"GO LDA #\x91A\x92 ; CAFE\n\n RTS\n".into(),
        utf16(u16::to_le_bytes, &format!("\u{FEFF}{clean}")),
        utf16(u16::to_be_bytes, &format!("\u{FEFF}{clean}")),
        utf16(u16::to_le_bytes, clean),
    ];
    for variant in variants {
        assert_eq!(source_in(&variant), source_in(clean), "{variant:?}");
    }
}

#[test]
fn a_dump_keeps_its_run_address_and_the_text_after_it() {
    let program = parse("4A: 0 8\n800\n:1 2\nE2B3R\nRUN\n// DONE\n\n").unwrap();
    let blocks = [Block::new(Address(0x4A), vec![0, 8]), Block::new(Address(0x800), vec![1, 2])];
    assert_eq!(Block::merged(program.blocks()), blocks);
    assert_eq!((program.run_address(), program.keys()), (Some(Address(0xE2B3)), "RUN\n"));
}

#[test]
fn source_in_a_dump_is_found_where_the_dump_points_to_it() {
    let program = parse("FF: 30\n3000: 01 19 00 00").unwrap();
    assert_eq!(program.source().unwrap().source.tokens(), b"\x01\x19\0\0");
    assert_eq!(Block::merged(program.blocks()), [Block::new(Address(0xFF), vec![0x30])]);
    assert_eq!(source_in("3000: 01 19 00 00"), None);
}

#[test]
fn errors_name_the_line_and_what_would_work() {
    assert!(error_message("300: A9 41\n302: 4C O0").starts_with("file:2: \"O0\" is not a byte"));
    assert!(error_message("300: A9\nO301: 41").starts_with("file:2: \"O301\" is not an address"));
    assert!(error_message(": A9 41").starts_with("file:1: these hex bytes have no address"));
    assert!(
        error_message("0300 A9 41\n0302 60").starts_with("file:1: the monitor stores only after")
    );
    assert!(error_message("0300: A9414CEFFF").contains("a space between the bytes"));
    assert!(error_message("hello\nworld\n").contains("holds no instruction"));
    assert!(error_message(b"PK\x03\x04\x14\0").contains("ZIP archive"));
    assert!(error_message("name = 'k1'").contains("no label with a 16-bit value"));
    assert!(error_message(" NOP\n".repeat(100_001)).contains("limit of 100000 lines"));
    assert!(
        error_message(":0103000060 9C\n:00000001FF")
            .starts_with("file:1: is not an Intel HEX record")
    );
    assert!(error_message(":01030000609C\n").contains("cut short"));
    assert!(error_message(b"\xA9\xC1\x20\xEF\xFF\x60").contains("FILE@ADDRESS"));
    assert!(
        error_message(" NOP\n".repeat(20) + " R\0TS")
            .starts_with("file:21: the line holds the control character '\\0'")
    );
    assert!(error_message(b"\x4C\x00\x03").contains("FILE@ADDRESS"));
    assert!(
        error_message(b"\x01\x39\0\0").contains("FILE@ADDRESS"),
        "one unknown token is no source"
    );
    assert_eq!(error_message(" \n"), "file: is empty");
}

#[test]
fn standard_source_is_not_taken_for_labels_or_a_dump() {
    for text in ["ECHO = $FFEF\n jmp ECHO", "beef: db 1\n lda #1\n rts"] {
        assert!(parse(text).unwrap().standard().is_some(), "{text}");
    }
}

#[test]
fn control_characters_in_a_file_or_its_name_are_not_shown() {
    let error =
        Program::parse(b"       NOP\n       NOP\n \x1BcFOO", Path::new("a\x1B]0;b\x07\n"), None)
            .unwrap_err();
    assert!(!error.to_string().contains(char::is_control), "{error}");
}

#[test]
fn label_files_of_vice_and_ld65_are_read() {
    let labels = parse("al C:0300 .MAIN\nal 00FFEF .echo\n").unwrap().labels().to_vec();
    let symbol = |name: &str, value| Symbol { name: name.to_owned(), value: Address(value) };
    assert_eq!(labels, [symbol("MAIN", 0x300), symbol("echo", 0xFFEF)]);
    assert_eq!(parse(labels::write(&labels)).unwrap().labels().to_vec(), labels);
}

#[test]
fn label_lists_of_acme_and_64tass_are_read_and_the_rest_gets_one_notice() {
    let acme = "\tSTART\t= $300\t; ?\n\techo\t= $ffef\t; unused\n\tbig\t= $12345\n\tpi\t= 3.14\n";
    let tass = "START\t\t= $0300\necho\t\t:= 65519\nname\t\t= \"a b\"\nminus\t\t= -1\n";
    let tass_for_vice = "al 300 .START\nal ffef .echo\nal 12345 .big\nbreak 300\n";
    for text in [acme, tass, tass_for_vice] {
        let program = parse(text).unwrap();
        let labels: Vec<_> = program.labels().iter().map(|it| (&*it.name, it.value.0)).collect();
        assert_eq!(labels, [("START", 0x300), ("echo", 0xFFEF)], "{text}");
        let [notice] = &program.notices()[..] else { panic!("{text}") };
        assert!(notice.starts_with("file:3: ") && notice.contains("2 in all"), "{notice}");
    }
    assert!(parse("AL ADC .X\n.X RTS").unwrap().source().unwrap().is_text());
}

/// Returns the memory that `text` loads, as a dump on one line, and the lines with a warning.
fn loaded(text: impl AsRef<[u8]>) -> (String, Vec<usize>) {
    let program = parse(text).unwrap();
    let memory =
        dump::write(&Block::merged(program.blocks()), None).trim_end().replace("\r\n", " ");
    let line = |notice: &String| notice.split(':').nth(1).unwrap().parse().unwrap();
    (memory, program.notices().iter().map(line).collect())
}

#[test]
fn the_dump_reader_takes_what_the_monitor_takes_and_warns_of_what_it_skips() {
    for (text, warned) in [
        ("300:A9 41:60", &[][..]),
        ("$0300: $A9,$41,$60", &[]),
        ("*10300:A9 42_1 0060", &[]),
        ("200 300:A9\n:41 60", &[]),
        ("300:55\x1B300:A9 41 60", &[]),
        ("0x300: 0xA9, 0x41, 0x60", &[]),
        ("0300:\nA9\n41\n60", &[]),
        ("0300: A9\n41\n60", &[]),
        ("0300:\na94160", &[]),
        ("300:A9 41\n.30F\n:60", &[2]),
        ("300:A9 41 1260", &[1]),
        ("300:A9 41\n\x1A302:60", &[2]),
        ("300:A9 42\x081 60", &[]),
        ("300:A9 41 60\n24\n", &[2]),
        ("MY GAME\nCAR RACE\nBy A. Fan: 1977\n300:A9 41 60", &[1]),
        ("300:A9 41\nREAD ME\n:60", &[2]),
        ("300: A9 41  LDA #$41\n302: 60  add one", &[1]),
        ("300: A9 41  ADC $41\n302: 60", &[1]),
    ] {
        assert_eq!(loaded(text), ("0300: A9 41 60".to_owned(), warned.to_vec()), "{text:?}");
    }
    for text in ["300:60 R", "300:60\n300\nR", "300:60\n2FF.300R", "300R", "300:60\n300R to start"]
    {
        assert_eq!(parse(text).unwrap().run_address(), Some(Address(0x300)), "{text:?}");
    }
}

#[test]
fn records_of_every_format_are_read_and_their_checksums_and_counts_checked() {
    let data = ["S1060300A94160AC", ";030300A941600150", ":03030000A94160B0"];
    for text in [
        format!("S00600004844521B\n{}\nS5030001FB\n", data[0]),
        "S207000300A94160AB\nS804000000FB".to_owned(),
        "s30800000300a94160aa\ns70500000000fa".to_owned(),
        format!("\0\0\0\0{}\r\n\0\0\0\0\0\0;0000010001\r\n\0\0\0\0\0\0\x13", data[1]),
        format!("; MY TAPE\n{}\n;00\n", data[1]),
        format!("{}\n:00030000FD\n\x1A", data[2]),
    ] {
        assert_eq!(loaded(&text), ("0300: A9 41 60".to_owned(), vec![]), "{text:?}");
    }
    assert_eq!(loaded(format!("KIM\n{}\n;0000010001", data[1])).1, [1]);
    for record in data {
        assert!(error_message(record.replace("41", "42")).starts_with("file:1: the checksum is"));
        assert!(
            error_message(format!("{record}\n{}", record.replace("41", "4I")))
                .starts_with("file:2: is not")
        );
        let cut_short = error_message(record);
        let closing = cut_short.split_once("record ").unwrap().1.split_once(',').unwrap().0;
        assert_eq!(loaded(format!("{record}\n{closing}")).0, "0300: A9 41 60");
    }
    assert!(
        error_message(format!("{}\nS5030002FA", data[0])).contains("counts 2 records and has 1")
    );
    assert!(
        error_message(format!("{}\n;0000020002", data[1])).contains("counts 2 records and has 1")
    );
    assert!(parse(";0123456789AB\n RTS").unwrap().source().unwrap().is_text());
}

#[test]
fn a_file_with_its_own_address_that_is_loaded_raw_gets_a_notice() {
    let raw = |bytes: &[u8], name| Program::parse(bytes, Path::new(name), Some(Address(0x300)));
    for (bytes, name) in [(&b"300: 60"[..], "a"), (b"A9\n41\n", "a"), (b"\0\x03\x60", "a.prg")] {
        let program = raw(bytes, name).unwrap();
        assert_eq!(program.blocks()[0].bytes, bytes);
        assert!(program.notices()[0].contains("leave out the @"));
    }
    assert_eq!(raw(b"SOME TEXT", "a").unwrap().notices(), [""; 0]);
}

#[test]
fn code_for_the_65c02_is_distinguished_from_data_and_from_undocumented_opcodes() {
    let notice = |text| parse(text).unwrap().cpu_warning(CpuModel::Nmos).map(|it| it.message);
    let in_a_subroutine = "300: 20 06 03 4C 1F FF DA FA 60";
    assert!(notice(in_a_subroutine).unwrap().contains("PHX at $0306"));
    assert!(notice("300: 64 30 00\n300R").unwrap().contains("--cpu 65c02"));
    assert_eq!(parse(in_a_subroutine).unwrap().cpu_warning(CpuModel::Cmos), None);
    for text in [
        "300: 4C 1F FF 80 DA 64\n300R",
        "300: 20 00 04 52 55 4E 20 49 54 00 60\n300R",
        "300: A7 30 60\n300R",
        "300: 80 80 80 80 12 34",
    ] {
        assert_eq!(notice(text), None, "{text}");
    }
}

#[test]
fn the_error_for_a_source_that_is_too_large_suggests_a_page_that_holds_it() {
    let program = parse("GO NOP ; WAIT\n".to_owned() + &" NOP ; WAIT\n".repeat(99)).unwrap();
    let (source, notices) =
        program.source().unwrap().fitted(Span::new(0x2000, 0x21FF), Edition::Nmos).unwrap();
    assert_eq!((source.tokens().len(), source.line_count()), (303, 100));
    assert!(notices[0].message.contains("without its comments"));
    let message = program
        .source()
        .unwrap()
        .fitted(Span::new(0x2100, 0x21FF), Edition::Nmos)
        .unwrap_err()
        .to_string();
    assert!(message.contains("source_page = 0x20"), "{message}");
}

#[cfg(unix)]
#[test]
fn writing_keeps_the_mode_hard_links_and_a_dangling_link() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, link, twin] = ["file", "link", "twin"].map(|name| folder.path().join(name));
    symlink("file", &link).unwrap();
    files::write(&link, b"first").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o751)).unwrap();
    files::write(&link, b"second").unwrap();
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o751);
    fs::hard_link(&file, &twin).unwrap();
    for text in ["a longer third", "4th"] {
        files::write(&link, text.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(&twin).unwrap(), text);
    }
    assert!(link.is_symlink());
}

#[cfg(unix)]
#[test]
fn writing_through_a_link_replaces_its_target() {
    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    files::write(&target, b"old").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    files::write(&link, b"new").unwrap();
    assert_eq!(std::fs::read(target).unwrap(), b"new");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

fn blocks() -> impl Strategy<Value = Vec<Block>> {
    let block = (0x2100..=0xFFFFu16, prop::collection::vec(any::<u8>(), 1..60)).prop_map(
        |(at, mut bytes)| {
            bytes.truncate(0x1_0000 - usize::from(at));
            Block::new(Address(at), bytes)
        },
    );
    prop::collection::vec(block, 1..5)
}

/// The same five bytes as Intel HEX, S-records and paper tape.
const RECORDS: [&str; 3] = [
    ":05030000A92A4CEFFFEB\n:00000001FF\n",
    "S1080300A92A4CEFFFE7\nS9030000FC\n",
    ";050300A92A4CEFFF0315\n;0000010001\n",
];
const OTHER_TEXTS: [&str; 5] = [
    "0300: A9 2A\n: 4C EF FF\n300R\n",
    "GO LDA #'A' ; HI\n\n RTS\n",
    "HIMEM=8192\n10 PRINT \"HI\": REM SO\n20 END\nRUN\n",
    "al C:03AB .GO\n",
    "!addr GO = 0x3AB\nON = $FFEF\n",
];

#[test]
fn an_s_record_whose_type_is_damaged_is_refused() {
    for kind in ["S0", "S5", "S6", "S7", "S8", "S9"] {
        let message = error_message(RECORDS[1].replace("S1", kind));
        assert!(message.starts_with("file:1: ") && message.contains("not S1, S2"), "{message}");
    }
}

#[test]
fn code_that_starts_like_an_mp3_is_recognised_by_what_follows_and_by_its_name_in_any_case() {
    let code = [0xFF, 0xFB, 0x90, 0x00];
    let program = Program::parse(&code, Path::new("GAME"), Some(Address(0x300))).unwrap();
    assert_eq!(program.blocks(), [Block::new(Address(0x300), code.to_vec())]);
    let frames = [&code[..], &[0; 413]].concat().repeat(3);
    assert!(!tape::is_audio(&frames, Path::new("GAME.BIN")));
    assert!(tape::is_audio(&frames, Path::new("GAME")));
}

/// Returns everything that a file loads, and its warnings. The case of labels is ignored.
#[track_caller]
fn summary(bytes: &[u8]) -> String {
    let program = parse(bytes).unwrap_or_else(|error| panic!("{}: {error}", bytes.escape_ascii()));
    let mut notices = program.notices();
    notices.retain(|notice| !notice.contains("a terminal or a forum"));
    let source = program.source().map(|file| &file.source);
    let listing = program.listing().map(|file| &file.listing);
    let keys = listing.map(|it| it.entries.iter().map(|it| it.keys()).collect::<Vec<_>>());
    let labels: Vec<_> =
        program.labels().iter().map(|it| (it.name.to_uppercase(), it.value)).collect();
    format!(
        "{:?}",
        (program.blocks(), source, keys, labels, program.run_address(), program.keys(), notices)
    )
}

#[test]
fn every_text_format_opens_as_a_terminal_or_a_forum_has_left_it() {
    let changes: [fn(&str) -> String; 9] = [
        |line| format!("\x1B[1;32m{line}\x1B[0m\x1B[K\n"),
        |line| format!("\x1B]0;A TITLE\x07\x1B(B{line}\n"),
        |line| format!("[1976-04-11 09:41:00.250] {line}\n"),
        |line| format!("09:41:00.250 -> {line}\n"),
        |line| format!("{line}77\x08 \x08\x08 \x08\n"),
        |line| format!("\"\x08 \x089\x08{line}\n"),
        |line| format!("{line}\r\n\0\0\0\0"),
        |line| format!("[CODE]{line}[/CODE]\n"),
        |line| format!("> {line}\n"),
    ];
    for plain in RECORDS.into_iter().chain(OTHER_TEXTS) {
        for change in changes {
            let changed: String = plain.lines().map(change).collect();
            assert_eq!(summary(changed.as_bytes()), summary(plain.as_bytes()), "{changed:?}");
        }
        for frame in ["```text", "=~=~=~=~ PuTTY log =~=~=~=~", "Script started on 1976-04-11"] {
            let framed = format!("{frame}\n{plain}{frame}");
            assert_eq!(summary(framed.as_bytes()), summary(format!("\n{plain}").as_bytes()));
        }
    }
}

#[test]
fn a_source_or_a_listing_says_that_it_was_captured() {
    for text in [" RTS\n```", "10 END\n```"] {
        assert_eq!(
            parse(text).unwrap().notices(),
            ["file:2: what a terminal or a forum has added to the text was passed over"]
        );
    }
}

#[test]
fn a_string_in_a_listing_keeps_its_backspace() {
    let program = parse("10 PRINT \"AN OLD TRICK FOR BOLD LETTERS: A\x08A\"").unwrap();
    assert!(program.listing().unwrap().listing.entries[0].text.ends_with("A\x08A\""));
}

#[test]
fn a_record_may_have_a_comment_and_a_damaged_one_is_never_skipped() {
    for plain in RECORDS {
        let commented = plain.replace('\n', "  ; SO\n");
        assert_eq!(summary(commented.as_bytes()), summary(plain.as_bytes()));
        let (first, _) = plain.split_once('\n').unwrap();
        let slashed =
            error_message(format!("{first}\n{first}\n{}\n{plain}", first.replace('0', "Ø")));
        assert!(slashed.starts_with("file:3: is not"), "{slashed}");
    }
    assert!(
        error_message("0300: A9 41 20 EF FF\nØ3Ø5: 1Ø 2Ø")
            .starts_with("file:2: \"Ø3Ø5\" is not an")
    );
}

#[test]
fn a_page_number_or_a_second_numbering_in_a_listing_gets_a_notice() {
    let notices = |text| {
        let typed =
            parse(text).unwrap().listing().unwrap().tokenise(&Tokeniser::new(), &[]).unwrap();
        typed.warnings.iter().map(|it| it.without_severity() + "\n").collect::<String>()
    };
    assert!(notices("10 A=1\n20 B=2\n\n10\n30 END").starts_with("file:4: as at the prompt, this"));
    assert!(
        notices("1\t10 A=1\n2\t20 END").contains("one line number, here and on other lines, 2")
    );
    assert_eq!(notices("10 A=1\n7\n10 A=1\n20 END"), "");
}

#[test]
fn a_large_file_is_refused_by_its_start_or_its_line_ends_and_else_is_read() {
    assert!(error_message([1, 2, 3].repeat(1 << 20)).contains("nor would its 3145728 bytes fit"));
    assert!(error_message("\r\n".repeat(1 << 20)).contains("limit of 100000 lines"));
    let at_the_limit = format!("{}300: 60\r\r\n", "; é\r\r\n".repeat(99_999));
    let block = Block { line: Some(99_999), ..Block::new(Address(0x300), vec![0x60]) };
    assert_eq!(parse(at_the_limit).unwrap().blocks().to_vec(), [block]);
}

#[test]
fn tokens_that_go_on_past_the_size_of_memory_are_no_source() {
    let endless_tokens = [b"\x01\x19\0".repeat(30_000), vec![0]].concat();
    assert!(error_message(endless_tokens).contains("nor would its 90001 bytes fit"));
}

#[test]
fn every_text_format_opens_in_any_encoding_case_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.bytes().map(|byte| byte | 0x80).collect(),
        |text| text.bytes().map(|byte| byte | (byte.count_ones() as u8) << 7).collect(),
        |text| format!("{text}\x1A").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for plain in RECORDS.into_iter().chain(OTHER_TEXTS) {
        let expected = summary(plain.as_bytes());
        for cased in [plain.to_lowercase(), plain.to_uppercase()] {
            for text in ["\n", "\r", "\r\n", "\n\r", "\r\n\r"].map(|end| cased.replace('\n', end)) {
                for encode in encodings {
                    assert_eq!(summary(&encode(&text)), expected, "{text:?}");
                }
            }
        }
    }
}

proptest! {
    #[test]
    fn a_damaged_record_never_gives_other_bytes(
        text in prop::sample::select(&RECORDS[..]),
        at in 0..20usize,
        damage in "[0-9A-FOl é]?",
    ) {
        let mut damaged = text.to_owned();
        damaged.replace_range(at..=at, &damage);
        if let Ok(program) = parse(&damaged) {
            prop_assert_eq!(program.blocks(), parse(text).unwrap().blocks().to_vec(), "{}", damaged);
        }
    }

    #[test]
    fn s_records_paper_tape_and_prg_files_give_the_bytes_that_they_spell(blocks in blocks()) {
        let digits = |bytes: &[u8]| hex(bytes).replace(' ', "");
        let (mut s_records, mut tape) = (String::new(), String::new());
        for Block { address, bytes, .. } in &blocks {
            let fields = [&address.0.to_be_bytes()[..], bytes].concat();
            let size = bytes.len() as u16;
            let sum = size + fields.iter().map(|&byte| u16::from(byte)).sum::<u16>();
            s_records += &format!("S1{:02X}{}{:02X}\n", size + 3, digits(&fields), !(sum + 3) as u8);
            tape += &format!(";{size:02X}{}{sum:04X}\n", digits(&fields));
        }
        for text in [s_records + "S9030000FC", tape + &format!(";00{0:04X}{0:04X}", blocks.len())] {
            prop_assert_eq!(Block::merged(parse(text).unwrap().blocks()), Block::merged(&blocks));
        }
        let prg = [&blocks[0].address.0.to_le_bytes()[..], &blocks[0].bytes].concat();
        prop_assert_eq!(&Program::parse(&prg, Path::new("A.PRG"), None).unwrap().blocks().to_vec(), &blocks[..1]);
    }

    #[test]
    fn labels_read_back_as_they_were_written(
        labels in prop::collection::vec(("[A-Za-z_][A-Za-z0-9_]{0,9}", any::<u16>()), 1..6),
    ) {
        let symbol = |(name, value)| Symbol { name, value: Address(value) };
        let symbols: Vec<Symbol> = labels.into_iter().map(symbol).collect();
        prop_assert_eq!(parse(labels::write(&symbols)).unwrap().labels().to_vec(), symbols);
    }

    #[test]
    fn arbitrary_bytes_are_read_or_refused_in_one_printable_line(
        bytes in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..200),
            prop::collection::vec(prop::sample::select(&b"\0\0\x01\x01\x02;A\x19"[..]), 0..20),
            "(300: 1\n|:00000001FF\n|al C:1 .A\n|S1|;0|A = )?[0-9A-FR:;S_=/ \n\r.é]{0,80}".prop_map(String::into_bytes),
        ],
    ) {
        match parse(&bytes) {
            Ok(program) => {
                prop_assert!(program.blocks().iter().all(|it| it.bytes.is_empty() || it.span().is_some()));
            }
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }

    #[test]
    fn memory_reads_back_as_it_was_written(blocks in blocks()) {
        for format in [OutputFormat::Dump, OutputFormat::IntelHex, OutputFormat::SRecords] {
            let read = parse(format.encode_memory(&blocks)).unwrap().blocks().to_vec();
            prop_assert_eq!(Block::merged(&read), Block::merged(&blocks));
        }
        let prg = OutputFormat::Prg.encode_memory(&blocks[..1]);
        let read = Program::parse(&prg, Path::new("code.prg"), None).unwrap().blocks().to_vec();
        prop_assert_eq!(&read[..], &blocks[..1]);
        let raw = OutputFormat::Raw.encode_memory(&blocks[..1]);
        let read = Program::parse(&raw, Path::new("raw"), Some(blocks[0].address)).unwrap().blocks().to_vec();
        prop_assert_eq!(&read[..], &blocks[..1]);
    }

    #[test]
    fn source_reads_back_as_it_was_written(
        text in "([A-Z]{0,2} (LDA #\\$1|RTS|PHP|\\.B \\$0)( ;HI)?\n|; NOTE\n){1,9}",
    ) {
        let source = source_in(text).unwrap();
        for format in [OutputFormat::Text, OutputFormat::RawTokens, OutputFormat::DumpedTokens] {
            let written = format.encode_source(&source, Address(0x2000)).unwrap();
            let read = source_in(written);
            prop_assert_eq!(read.as_ref(), Some(&source));
        }
    }
}
