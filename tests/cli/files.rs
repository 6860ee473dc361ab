//! Loading files of every format, and `k1 convert`.

#[cfg(unix)]
use crate::support::home::K1;
use crate::support::home::data;
use crate::{Home, LAYOUTS};

const GREETING: [u8; 20] = [
    0xA2, 0x00, 0xBD, 0x10, 0x03, 0xF0, 0x06, 0x20, 0xEF, 0xFF, 0xE8, 0xD0, 0xF5, 0x4C, 0x1F, 0xFF,
    0x48, 0x49, 0x21, 0x00,
];

fn samples(prefixes: &[&str]) -> Vec<String> {
    let names = std::fs::read_dir(data("files")).expect("the samples are there").flatten();
    let names = names.filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| prefixes.iter().any(|prefix| name.starts_with(prefix))).collect()
}

#[test]
fn every_sample_loads_or_assembles_to_the_same_bytes_in_both_layouts() {
    let (code, source) = (samples(&["dump", "intel", "raw"]), samples(&["source", "tokens"]));
    assert_eq!((code.len(), source.len()), (6, 7));
    for (name, keys) in
        code.iter().map(|name| (name, "")).chain(source.iter().map(|name| (name, "A\n")))
    {
        for layout in LAYOUTS {
            let home = Home::new();
            home.k1(
                &format!("run --variant {layout} @data/files/{name} --save 300-313=code.bin"),
                keys,
            )
            .ok();
            assert_eq!(home.read("code.bin"), GREETING, "{name} in {layout}");
        }
    }
}

#[test]
fn every_bad_sample_is_refused_with_its_name_line_and_cause() {
    let refusals = [
        ("refuse-checksum.hex", ":1:", "checksum is 00 and should be 60"),
        ("refuse-names-collide.asm", ":3:", "GREETING2 and GREETING1, on line 1,"),
        ("refuse-no-memory.txt", ":1:", "no RAM at $9000"),
        ("refuse-past-the-end.txt", ":1:", "past the end"),
    ];
    assert_eq!(samples(&["refuse"]).len(), refusals.len());
    for (name, line, cause) in refusals {
        let home = Home::new();
        home.k1(&format!("run @data/files/{name} --save 0-FF=zero.bin"), "")
            .fails(2, &[&format!("{name}{line}"), cause]);
        assert!(!home.path().join("zero.bin").exists());
    }
}

#[test]
fn every_reported_form_of_code_loads_and_a_skipped_line_gets_a_notice() {
    for (name, noted) in [
        ("records.s19", None),
        ("paper-tape.ptp", None),
        ("header.prg", None),
        ("leader.ihx", None),
        ("joined.mon", None),
        ("examine.mon", Some(2)),
        ("preamble.mon", Some(1)),
    ] {
        let home = Home::new();
        let ran = home.k1(&format!("run @data/reports/{name} --save 300-305=code.bin"), "");
        match noted {
            Some(line) => assert!(ran.stderr.contains(&format!("{name}:{line}: ")), "{name}"),
            None => assert_eq!(ran.stderr, "", "{name}"),
        }
        ran.ok();
        assert_eq!(home.read("code.bin"), [0xA9, 0x41, 0x4C, 0xEF, 0xFF, 0x00], "{name}");
    }
}

#[test]
fn hex_without_an_address_is_refused_with_advice_that_works() {
    let home = Home::new();
    for command in ["run", "run --rom", "asm -o code.bin"] {
        home.k1(&format!("{command} @data/reports/byte-a-line.hex"), "")
            .fails(2, &["byte-a-line.hex:1", "no address", "such as 0300:"]);
    }
    home.write("mended.hex", format!("0300:\n{}", home.text(&data("reports/byte-a-line.hex"))));
    home.k1("convert mended.hex code.bin", "").ok();
    assert_eq!(home.read("code.bin"), [0xA9, 0x41, 0x4C, 0xEF, 0xFF]);
}

#[test]
fn a_comment_in_the_files_own_column_is_not_an_argument_and_an_ambiguous_one_gets_a_warning() {
    let home = Home::new();
    home.k1("asm @data/reports/shift-comment.asm -o code.bin", "").ok();
    assert_eq!(home.read("code.bin"), [0xA5, 0x30, 0x0A, 0x60]);
    home.write("alone.asm", home.text(&data("reports/shift-comment.asm")).replace("FETCH IT", ""));
    let ran = home.k1("asm alone.asm -o code.bin", "");
    assert!(ran.stderr.contains("alone.asm:4: COUNT is taken as the argument"), "{}", ran.stderr);
}

#[test]
fn reported_label_files_define_their_labels() {
    for (name, notices) in [("wide.lbl", 1), ("assigned.lbl", 0)] {
        let files = format!("@data/reports/joined.mon @data/reports/{name}");
        let ran = Home::new().k1(&format!("run --boot monitor {files} --break START"), "300R\n");
        assert!(ran.stderr.contains("breakpoint START, at $0300"), "{}", ran.stderr);
        assert_eq!(ran.stderr.matches("passed over").count(), notices, "{}", ran.stderr);
    }
}

#[cfg(unix)]
#[test]
fn writing_to_a_descriptor_adds_to_its_file() {
    let home = Home::new();
    for redirected in
        ["/dev/stdout >> log", "/dev/fd/3 3>> log", "/dev/stderr 2>> log", "log >> log"]
    {
        home.write("log", "earlier\n");
        let script = format!("\"$0\" run --report {redirected}; echo later >> log");
        home.run(command("sh", &["-c", &script, K1]), "").ok();
        let log = home.text("log");
        assert!(log.starts_with("earlier\n") && log.ends_with("}\nlater\n"), "{redirected}: {log}");
    }
}

#[cfg(unix)]
#[test]
fn a_writable_file_in_a_read_only_folder_is_written_and_keeps_its_owner() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    const NOBODY: u32 = 65534;

    let home = Home::new();
    let (file, k1) = (home.path().join("code.bin"), home.path().join("k1"));
    home.write("code.mon", "300: 60");
    home.write("code.bin", "the old content");
    fs::set_permissions(&file, Permissions::from_mode(0o666)).unwrap();
    let owner = fs::metadata(&file).unwrap().uid();
    // Root can write to any folder, so root runs a copy as another user.
    home.run(command("cp", &[K1, "k1"]), "").ok();
    let mut convert = command(&k1, &["convert", "code.mon", "code.bin"]);
    if owner == 0 {
        convert.uid(NOBODY).gid(NOBODY);
    }
    fs::set_permissions(home.path(), Permissions::from_mode(0o555)).unwrap();
    let ran = home.run(convert, "");
    fs::set_permissions(home.path(), Permissions::from_mode(0o755)).unwrap();
    ran.ok();
    assert_eq!((home.read("code.bin"), fs::metadata(&file).unwrap().uid()), (vec![0x60], owner));

    let other = if owner == 0 { NOBODY } else { owner };
    chown(&file, Some(other), None).unwrap();
    home.k1("convert code.mon code.bin", "").ok();
    assert_eq!(fs::metadata(&file).unwrap().uid(), other);
}

#[cfg(unix)]
fn command(program: impl AsRef<std::ffi::OsStr>, args: &[&str]) -> std::process::Command {
    let mut command = std::process::Command::new(program);
    command.args(args);
    command
}

#[test]
fn a_closing_run_is_executed_except_with_no_run() {
    let home = Home::new();
    assert!(home.k1("run @data/files/dump-cr-only.txt", "").ok().contains("HI!"));
    assert!(!home.k1("run @data/files/dump-cr-only.txt --no-run", "").ok().contains("HI!"));
}

#[test]
fn source_goes_where_a_dump_has_moved_it_and_may_be_loaded_from_the_monitor() {
    let home = Home::new();
    home.write("moved.hex", "FF: 30\n3000: 01 19 00 00\nF01CR\nM\n");
    assert!(home.k1("run --variant ram moved.hex", "").ok().contains("3000-3003"));
    assert!(
        home.k1("run --boot monitor @data/files/tokens.src.bin", "L\n").ok().contains("009 TEXT")
    );
}

#[test]
fn source_is_found_in_a_dump_that_runs_on_past_its_end_but_not_in_a_table() {
    let home = Home::new();
    home.write("rows.hex", "2000: 01 16 00 01 19 00 00 34\n2008: 35 00\n");
    let output = home.k1("run --variant ram rows.hex", "M\n$\n2007.2008\n").ok();
    assert!(output.contains("1D00-1D06") && output.contains("2007: 34\n2008: 35"), "{output}");
    home.write("table.hex", "1400: 01 16 00 00 07\n");
    assert!(home.k1("run table.hex", "$\n1400.1404\n").ok().contains("1400: 01 16 00 00 07"));
}

#[test]
fn source_with_an_unknown_token_is_kept_as_tokens_and_refused_as_text() {
    let home = Home::new();
    home.write("other.src.bin", b"\x01\x16\0\x01\x60$12\0\0");
    home.k1("convert other.src.bin other.src.hex", "").ok();
    assert!(home.k1("run other.src.hex", "L\n").ok().contains("001        ??? $12"));
    home.k1("convert other.src.bin other.asm", "").fails(2, &["line 001", ".src.bin"]);
}

#[test]
fn what_cannot_be_loaded_says_what_would_work() {
    let home = Home::new();
    home.write("code", GREETING);
    home.k1("run code", "").fails(2, &["code@300"]);
    home.k1("asm code -o code.bin", "").fails(2, &["holds no KRUSADER source"]);
    home.k1("run test.k1m", "").fails(2, &["--play test.k1m"]);
    home.k1("run code@GO", "").fails(2, &["not an address"]);
    home.k1("run --variant bare @data/files/source-tabs.asm", "").fails(2, &["no KRUSADER"]);
    home.write("long.asm", " LDA $1234\n".repeat(4000));
    home.k1("run long.asm", "").fails(2, &["32001 bytes", "source_page"]);
    std::fs::File::create(home.path().join("huge")).unwrap().set_len(1 << 32).unwrap();
    home.k1("run huge", "").fails(2, &["16 MB"]);
}

#[test]
fn a_source_that_fits_only_without_its_comments_loads_and_its_file_keeps_them() {
    let home = Home::new();
    let text = format!("MAIN\n{}", " LDA $12   SOME NOTES\n; MORE\n".repeat(2000));
    home.write("big.asm", &text);
    for layout in LAYOUTS {
        let ran = home.k1(&format!("run --variant {layout} big.asm"), "A\n");
        assert!(ran.stderr.contains("fits only without its comments"), "{}", ran.stderr);
        assert!(ran.ok().contains("0300-129F"));
    }
    home.k1("run big.asm --save 2000-7BFF=big.asm", "").fails(2, &["comments"]);
    assert!(home.text("big.asm") == text);
}

#[test]
fn code_and_a_rom_for_the_65c02_get_a_notice_on_a_6502_only() {
    let home = Home::new();
    home.k1("rom --edition 65c02 -o edition.rom", "").ok();
    for file in ["@data/reports/for-65c02.mon --no-run", "--rom edition.rom --boot monitor"] {
        assert!(home.k1(&format!("run {file}"), "").stderr.contains("try --cpu 65c02"), "{file}");
        assert_eq!(home.k1(&format!("run --cpu 65c02 {file}"), "").stderr, "", "{file}");
    }
}

#[test]
fn long_comments_get_one_notice() {
    let ran = Home::new().k1("run @data/files/source-tabs.asm", "");
    assert_eq!((ran.status, ran.stderr.lines().count()), (0, 1));
    assert!(
        ran.stderr.contains("source-tabs.asm:1") && ran.stderr.contains("2 in all"),
        "{}",
        ran.stderr
    );
}

#[test]
fn text_becomes_the_tokens_of_the_original_and_comes_back_the_same() {
    let home = Home::new();
    home.k1("convert @data/files/source-listed.txt a.src.bin", "").ok();
    assert_eq!(home.read("a.src.bin"), home.read(&data("files/tokens.src.bin")));
    for step in ["@data/large.asm b.src.hex", "b.src.hex b.asm"] {
        home.k1(&format!("convert {step}"), "").ok();
    }
    let words = |name: &str| home.text(name).replace(' ', "");
    assert!(words("b.asm") == words(&data("large.asm")));
    home.k1("convert b.asm c.src.hex", "").ok();
    assert!(home.read("c.src.hex") == home.read("b.src.hex"));
}

#[test]
fn the_editor_and_the_host_tokenise_alike() {
    let home = Home::new();
    home.write("typed.asm", "; A WHOLE LINE OF COMMENT TEXT\n\nGO LDA #$1 TEN LETTER\n RTS  DONE\n .S 'ABCDEFGHIJKLM'\n");
    home.k1("run --save 2000-20FF=editor.src.bin", &format!("N\n{}\x1B", home.text("typed.asm")))
        .ok();
    home.k1("convert typed.asm host.src.bin", "").ok();
    assert_eq!(home.read("editor.src.bin"), home.read("host.src.bin"));
}

#[test]
fn code_survives_a_round_trip_through_every_format() {
    let home = Home::new();
    for step in ["@data/files/intel.hex a.woz", "a.woz a.ihx", "a.ihx a.bin", "a.bin@300 b.mon"] {
        home.k1(&format!("convert {step}"), "").ok();
    }
    assert_eq!(home.read("a.bin"), GREETING);
    assert!(home.k1("run --boot monitor", &(home.text("b.mon") + "300R\n")).ok().contains("HI!"));
}

#[test]
fn a_file_with_long_comments_is_replaced_only_with_force() {
    let home = Home::new();
    let original = " RTS ; much more than ten characters\n";
    home.write("mine.asm", original);
    home.k1("convert mine.asm mine.asm", "").fails(2, &["comments", "--force"]);
    home.k1("run mine.asm --save 2000-20FF=mine.asm", "").fails(2, &["comments"]);
    assert_eq!(home.text("mine.asm"), original);
    home.k1("convert mine.asm mine.asm --force", "").ok();
    assert_eq!(home.text("mine.asm"), "       RTS               MUCH MORE\n");
}

#[test]
fn prg_and_s19_are_written_as_other_tools_write_them() {
    let home = Home::new();
    home.k1("convert @data/reports/records.s19 code.prg", "").ok();
    assert_eq!(home.read("code.prg"), home.read(&data("reports/header.prg")));
    home.k1("convert @data/reports/header.prg code.s19", "").ok();
    assert_eq!(home.text("code.s19"), "S1080300A9414CEFFFD0\nS9030000FC\n");

    home.write("gap.mon", "300: 1\n303: 2\n");
    home.k1("convert gap.mon gap.prg", "").ok();
    assert_eq!(home.read("gap.prg"), [0x00, 0x03, 1, 0, 0, 2]);
}

#[test]
fn a_saved_dump_ends_with_its_run_command_only_when_asked() {
    const DUMP: &str = "0300: A9 2A 20 EF FF 4C 1F FF\r\n";
    let home = Home::new();
    home.write("star.asm", " LDA #'*'\n JSR $FFEF\n JMP $FF1F\n");
    home.write("plain.mon", DUMP);
    home.write("parts.mon", format!("0280: 01\r\n{DUMP}"));
    home.k1("convert parts.mon out.mon --run", "").fails(2, &["--start"]);
    home.write("other.mon", format!("{DUMP}305R\nKEYS\n"));
    for (command, ending) in [
        ("asm star.asm -o out.mon", ""),
        ("run other.mon --start 300 --save 300-307=out.mon", ""),
        ("asm star.asm -o out.mon --start 300", "0300R\r\n"),
        ("convert other.mon out.mon --start 300", "0300R\r\n"),
        ("convert other.mon out.mon --run", "0305R\r\n"),
        ("convert plain.mon out.mon --run", "0300R\r\n"),
        ("run other.mon --save 300-307=out.mon@300", "0300R\r\n"),
    ] {
        home.k1(command, "").ok();
        assert_eq!(home.text("out.mon"), format!("{DUMP}{ending}"), "{command}");
    }
    assert!(home.k1("run --boot monitor", &home.text("out.mon")).ok().contains("0300: A9*"));

    home.k1("asm star.asm -o out.s19 --start 300", "").ok();
    assert!(home.text("out.s19").ends_with("\nS9030300F9\n"));
    home.k1("asm star.asm -o out.bin --start 300", "").fails(0, &["out.bin", "where its program"]);
    home.k1("run --save 300-307=out.bin@300", "").fails(2, &["out.bin", "where its program"]);
}
