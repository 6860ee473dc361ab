use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::krusader::symbols::Symbol;
use crate::machine::Address;

fn parse(bytes: impl AsRef<[u8]>) -> Result<Program, FileError> {
    Program::parse(bytes.as_ref(), Path::new("file"), None)
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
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
        assert_eq!(parse(&variant).unwrap().source, parse(clean).unwrap().source, "{variant:?}");
    }
}

#[test]
fn a_dump_keeps_its_run_address_and_the_text_after_it() {
    let program = parse("4A: 0 8\n800\n:1 2\nE2B3R\nRUN\n// DONE\n\n").unwrap();
    let blocks = [Block::new(Address(0x4A), vec![0, 8]), Block::new(Address(0x800), vec![1, 2])];
    assert_eq!(Block::merged(&program.blocks), blocks);
    assert_eq!((program.run, &*program.typed), (Some(Address(0xE2B3)), "RUN\n"));
}

#[test]
fn source_in_a_dump_is_found_where_the_dump_points_to_it() {
    let program = parse("FF: 30\n3000: 01 19 00 00").unwrap();
    assert_eq!(program.source.unwrap().tokens(), b"\x01\x19\0\0");
    assert_eq!(Block::merged(&program.blocks), [Block::new(Address(0xFF), vec![0x30])]);
    assert_eq!(parse("3000: 01 19 00 00").unwrap().source, None);
}

#[test]
fn refusals_name_the_line_and_what_would_work() {
    assert!(refusal("300: A9 41\n302: 123").starts_with("file:2: \"123\" is not a byte"));
    assert!(refusal("MY GAME\n300: A9").starts_with("file:1: \"MY GAME\" is not an address"));
    assert!(refusal(": A9 41").starts_with("file:1: these bytes have no address"));
    assert!(
        refusal(":0103000060 9C\n:00000001FF").starts_with("file:1: is not an Intel HEX record")
    );
    assert!(refusal(":01030000609C\n").contains("cut short"));
    assert!(refusal(b"\xA9\xC1\x20\xEF\xFF\x60").contains("FILE@ADDRESS"));
    assert!(
        refusal(" NOP\n".repeat(20) + " R\0TS")
            .starts_with("file:21: the line holds the control character '\\0'")
    );
    assert!(refusal(b"\x4C\x00\x03").contains("FILE@ADDRESS"));
    assert!(refusal(b"\x01\x39\0\0").contains("FILE@ADDRESS"), "one unknown token is no source");
    assert_eq!(refusal(" \n"), "file: is empty");
}

#[test]
fn control_characters_in_a_file_or_its_name_are_not_shown() {
    let error =
        Program::parse(b"       NOP\n       NOP\n \x1B[2JFOO", Path::new("a\x1B]0;b\x07\n"), None)
            .unwrap_err();
    assert!(!error.to_string().contains(char::is_control), "{error}");
}

#[test]
fn label_files_of_vice_and_ld65_are_read() {
    let labels = parse("al C:0300 .MAIN\nal 00FFEF .echo\n").unwrap().labels;
    let symbol = |name: &str, value| Symbol { name: name.to_owned(), value: Address(value) };
    assert_eq!(labels, [symbol("MAIN", 0x300), symbol("echo", 0xFFEF)]);
    assert_eq!(parse(labels::write(&labels)).unwrap().labels, labels);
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

proptest! {
    #[test]
    fn arbitrary_bytes_are_read_or_refused_in_one_printable_line(
        bytes in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..200),
            prop::collection::vec(prop::sample::select(&b"\0\0\x01\x01\x02;A\x19"[..]), 0..20),
            "(300: 1\n|:00000001FF\n|al C:1 .A\n)?[0-9A-FR:/ \n\r.é]{0,80}".prop_map(String::into_bytes),
        ],
    ) {
        match parse(&bytes) {
            Ok(Program { blocks, .. }) => {
                prop_assert!(blocks.iter().all(|it| it.bytes.is_empty() || it.span().is_some()));
            }
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }

    #[test]
    fn memory_reads_back_as_it_was_written(blocks in blocks()) {
        for format in [OutputFormat::Dump, OutputFormat::IntelHex] {
            let read = parse(format.encode_memory(&blocks)).unwrap().blocks;
            prop_assert_eq!(Block::merged(&read), Block::merged(&blocks));
        }
        let raw = OutputFormat::Raw.encode_memory(&blocks[..1]);
        let read = Program::parse(&raw, Path::new("raw"), Some(blocks[0].address)).unwrap().blocks;
        prop_assert_eq!(&read[..], &blocks[..1]);
    }

    #[test]
    fn source_reads_back_as_it_was_written(
        text in "([A-Z]{0,2} (LDA #\\$1|RTS|PHP|\\.B \\$0)( ;HI)?\n|; NOTE\n){1,9}",
    ) {
        let source = parse(text).unwrap().source.unwrap();
        for format in [OutputFormat::Text, OutputFormat::RawTokens, OutputFormat::DumpedTokens] {
            let written = format.encode_source(&source, Address(0x2000)).unwrap();
            let read = parse(written).unwrap().source;
            prop_assert_eq!(read.as_ref(), Some(&source));
        }
    }
}
