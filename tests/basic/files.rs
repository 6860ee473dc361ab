//! Listings and dumps, through the binary.

use crate::home::{Home, data};

const HELLO: &str = "10 PRINT \"HELLO\";6*7\n20 END\n";

fn home_with(name: &str, content: &str) -> Home {
    let home = Home::new();
    home.write(name, content);
    home
}

fn example(name: &str, keys: &str) -> String {
    let path = format!("{}/examples/{name}.bas", env!("CARGO_MANIFEST_DIR"));
    let home = Home::new();
    home.write("example.bas", home.read(&path));
    let ran = home.k1("run --display instant example.bas", keys);
    assert_eq!(ran.stderr, "");
    ran.ok()
}

#[test]
fn it_boots_in_both_layouts() {
    for layout in ["rom", "ram"] {
        let ran = Home::new().k1(&format!("run --variant {layout} --boot basic"), "PRINT 6*7\n");
        assert!(ran.ok().ends_with(">PRINT 6*7\n42\n\n>"));
    }
}

#[test]
fn a_layout_with_ram_in_the_socket_gets_it_when_asked_and_lets_a_program_keep_its_keys() {
    let home = home_with(
        "k1.toml",
        "[layouts.apple]\nram = ['0000-0FFF', 'E000-EFFF']\nfirmware = 'monitor'",
    );
    // The routine waits for a key without reading it, which would stop the program at line 20.
    let listing = "300: AD 11 D0 10 FB 60\n10 POKE -6030,234:POKE -6029,234:CALL 768\n\
        20 PRINT PEEK(-12272):END\nRUN\n";
    home.write("keys.bas", listing);
    assert!(home.k1("run --config k1.toml --variant apple keys.bas", "A").ok().contains("\n193\n"));
    assert!(home.k1("run keys.bas", "A").ok().contains("STOPPED AT 20"));
    home.k1("run --variant bare keys.bas", "").fails(2, &["keys.bas", "BASIC needs the monitor"]);
}

#[test]
fn the_whole_rom_is_basic_and_then_what_plain_rom_writes() {
    let home = home_with("hello.bas", HELLO);
    home.k1("rom -o upper.bin", "").ok();
    home.k1("rom --whole -o whole.bin", "").ok();
    assert_eq!(home.read("whole.bin")[0x1000..], home.read("upper.bin"));
    assert!(home.k1("run --rom whole.bin hello.bas", "RUN\n").ok().contains("HELLO42"));
}

#[test]
fn listings_open_in_every_common_form() {
    let with_monitor_lines = format!("300: A9 C1\n302: 4C EF FF\nE000R\n5 CALL 768\n{HELLO}RUN");
    for (listing, output) in [
        (format!("{HELLO}run").to_lowercase(), "HELLO42"),
        (format!("E000R\n{HELLO}RUN\n").replace('\n', "\r"), "HELLO42"),
        (format!("A GREETING\n\nSCR\n{HELLO}RUN\n").replace('\n', "\r\n"), "HELLO42"),
        (with_monitor_lines, "AHELLO42"),
        ("LOMEM=768\nHIMEM=8192\n1 PRINT PEEK(75);PEEK(77):END\nRUN".to_owned(), "332"),
        ("4A: 00 03 00 20\nE2B3R\n1 PRINT PEEK(75);PEEK(77):END\nRUN".to_owned(), "332"),
        ("1 INPUT A:PRINT -A:END\nRUN\n5\n".to_owned(), "?5\n-5"),
    ] {
        let home = home_with("listing.txt", &listing);
        let printed = home.k1("run listing.txt", "").ok();
        assert!(printed.ends_with(&format!(">RUN\n{output}\n\n>")), "{listing}\n{printed}");
        let printed = home.k1("run --no-run listing.txt", "").ok();
        assert!(printed.ends_with("\n>") && !printed.contains("RUN"), "{listing}\n{printed}");
    }
}

#[test]
fn refused_lines_are_reported_with_their_line_numbers() {
    let home = home_with("bad.bas", "E000R\n10 END\n\n20 PRUNT 1\n30 END\n40 A=\n");
    for command in ["run bad.bas", "convert bad.bas bad.mon"] {
        home.k1(command, "").fails(2, &["bad.bas:4:", "SYNTAX", "Line 6", "--force"]);
    }
}

#[test]
fn force_loads_the_good_lines_as_typing_them_would() {
    let listing = "10 PRINT 1\n10 PRUNT 2\n20 A=\n30 PRINT 3:END\n";
    let home = home_with("bad.bas", listing);
    let typed = home.k1("run --boot basic", &format!("{listing}LIST\n")).ok();
    let (_, listed) = typed.split_once(">LIST").unwrap();
    home.write("load.k1m", "Load \"bad.bas\"\n");
    for command in ["run --force bad.bas", "--force run bad.bas", "run --force --play load.k1m"] {
        let ran = home.k1(command, "LIST\n");
        assert!(ran.stdout.ends_with(listed), "{command}: {}", ran.stdout);
        ran.fails(0, &["bad.bas:2:", "bad.bas:3:", "left out"]);
    }
    home.k1("convert bad.bas good.bas --force", "").fails(0, &["bad.bas:2:", "left out"]);
    assert_eq!(home.text("good.bas"), "10 PRINT 1\n30 PRINT 3:END\n");

    // The listing is checked before the port is opened.
    home.k1("send bad.bas --port none", "").fails(2, &["bad.bas:2:", "--force"]);
    let forced = home.k1("send bad.bas --port none --force", "").stderr;
    assert!(forced.contains("left out") && !forced.contains("--force"), "{forced}");
}

#[test]
fn a_large_listing_gets_more_memory_with_a_notice() {
    let listing: String =
        (1..=1500).map(|number| format!("{number} A=A+{}\n", number % 7)).collect();
    let home = home_with("large.bas", &format!("{listing}2000 PRINT A:END\nRUN\n"));
    for (layout, himem) in [("rom", "HIMEM=32767"), ("ram", "HIMEM=28928")] {
        let ran = home.k1(&format!("run --variant {layout} large.bas"), "");
        assert!(ran.stderr.contains(himem), "{}", ran.stderr);
        assert!(ran.ok().contains("\n4497\n"));
    }
}

#[test]
fn a_listing_that_fits_nowhere_or_has_too_many_rows_is_refused() {
    let rows = |count, text: &str| (1..=count).map(|n| format!("{n} {text}\n")).collect::<String>();
    let home = home_with("huge.bas", &rows(400, &format!("REM {}", "X".repeat(100))));
    home.k1("run huge.bas", "").fails(2, &["huge.bas", "takes 42400 bytes"]);
    home.write("endless.bas", rows(7001, "END"));
    home.k1("run endless.bas", "").fails(2, &["endless.bas", "7000"]);
}

#[test]
fn a_listing_and_a_dump_convert_into_each_other() {
    let listing = format!("HIMEM=8192\nLOMEM=768\n{HELLO}");
    let home = home_with("hello.bas", &listing);
    for dump in ["hello.mon", "hello.ihx"] {
        home.k1(&format!("convert hello.bas {dump}"), "").ok();
        assert!(home.k1(&format!("run {dump}"), "RUN\n").ok().contains("HELLO42"));
        home.k1(&format!("convert {dump} again.bas"), "").ok();
        assert_eq!(home.text("again.bas"), listing);
    }
    // The dump is also what a board's monitor takes.
    let typed = home.k1("run --boot monitor", &(home.text("hello.mon") + "RUN\n")).ok();
    assert!(typed.contains("HELLO42"));
    home.k1("convert @data/files/intel.hex code.bas", "").fails(2, &["no BASIC program"]);
}

#[test]
fn a_dump_runs_if_it_says_so_and_otherwise_leaves_basic_ready() {
    let dump = "4A: 00 08 00 10\nCA: F6 0F 00 08\nFF6: 0A 0A 00 62 B4 2A 00 03 51 01\n";
    let home = home_with("game.txt", &format!("{dump}E2B3R\nRUN\n"));
    assert!(home.k1("run game.txt", "").ok().contains("\n42\n"));
    assert!(home.k1("run --no-run game.txt", "LIST\n").ok().contains("10 PRINT 42: END"));
    home.write("cold.txt", format!("{dump}E000R\n"));
    assert!(home.k1("run cold.txt", "RUN\n").ok().contains("\n42\n"));
}

#[test]
fn an_image_from_a_cffa1_card_loads_however_it_is_named_or_padded() {
    let home = Home::new();
    let tiny = home.read(&data("reports/TINY#F10800"));
    let padded = [&tiny[..], &[0; 0x7100]].concat();
    for (name, bytes, notice) in [
        ("TINY#F10800", &tiny, ""),
        ("tiny#f10800.bin", &padded, ""),
        ("TINY", &tiny, ""),
        ("TINY#F10000", &tiny, "saved from $0800"),
    ] {
        home.write(name, bytes);
        for layout in ["rom", "ram"] {
            let ran = home.k1(&format!("run --variant {layout} {name}"), "RUN\n");
            assert!(ran.stderr.contains(notice) && ran.stderr.is_empty() == notice.is_empty());
            assert!(ran.ok().ends_with(">RUN\n42\n\n>"), "{name}");
        }
    }
    home.k1("convert TINY#F10800 tiny.bas", "").ok();
    assert_eq!(home.text("tiny.bas"), "10 PRINT 6*7\n20 END\n");
}

#[test]
fn a_damaged_image_from_a_cffa1_card_is_explained() {
    let home = Home::new();
    let mut tiny = home.read(&data("reports/TINY#F10800"));
    home.write("SHORT#F10800", &tiny[..tiny.len() - 3]);
    home.k1("run SHORT#F10800", "").fails(2, &["SHORT#F10800", "last 3 bytes"]);
    home.write("BARE#F10800", &tiny[512..]);
    home.k1("run BARE#F10800", "").fails(2, &["header", "FILE@ADDRESS"]);
    home.k1("run BARE#F10800@800", "").ok();
    // This is the length of the first line.
    tiny[0x9EF] = 1;
    home.write("ODD#F10800", &tiny);
    home.k1("run ODD#F10800 --save FEF-FEF=byte.bin", "").fails(0, &["plain memory", "E2B3R"]);
    assert_eq!(home.read("byte.bin"), [1]);
}

#[test]
fn a_listing_opens_under_the_users_own_basic() {
    let home = home_with("hello.bas", &format!("{HELLO}RUN\n"));
    home.k1("rom --whole -o whole.bin", "").ok();
    let mut image = home.read("whole.bin")[..0x1000].to_vec();
    let word = image.windows(5).position(|bytes| bytes == b"\xD0\xD2\xC9\xCE\xD4").unwrap();
    image[word..word + 5].copy_from_slice(b"\xD7\xD2\xC9\xD4\xC5");
    home.write("other.rom", image);
    home.k1("run --rom other.rom hello.bas", "").fails(2, &["hello.bas:1:", "SYNTAX"]);
    home.write("hello.bas", home.text("hello.bas").replace("PRINT", "WRITE"));
    assert!(home.k1("run --rom other.rom hello.bas", "").ok().contains("HELLO42"));
}

#[test]
fn the_mandelbrot_set_is_drawn_the_same_above_and_below() {
    let output = example("mandelbrot", "RUN\n");
    let rows: Vec<&str> = output.lines().filter(|row| row.len() == 39).collect();
    assert_eq!(rows.len(), 21);
    assert!(rows.iter().eq(rows.iter().rev()) && rows[10].contains(&"#".repeat(30)));
}

#[test]
fn the_code_breaker_marks_each_guess() {
    let output = example("codebreaker", "RUN\n7\nAB\nABCD\nCBAA\n");
    assert!(output.contains("PLEASE\nTRY 1?ABCD\n      *++.\nTRY 2?CBAA\n      ****\nBROKEN IN 2"));
}

#[test]
fn a_listing_of_krusaders_with_labels_like_basics_words_is_still_source() {
    let home = home_with("listed.txt", "000 NEXT   INX\n001 END    RTS\n");
    home.k1("asm listed.txt -o code.bin", "").ok();
    assert_eq!(home.read("code.bin"), [0xE8, 0x60]);
}
