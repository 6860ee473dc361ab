//! `k1 rom`, and images that users bring.

use crate::{Home, LAYOUTS};

/// Greets, echoes one key, and goes to the monitor.
const STAND_IN_FOR_BASIC: [u8; 19] = [
    0xA9, 0xBE, 0x20, 0xEF, 0xFF, 0xAD, 0x11, 0xD0, 0x10, 0xFB, 0xAD, 0x10, 0xD0, 0x20, 0xEF, 0xFF,
    0x4C, 0x1F, 0xFF,
];

/// Our own image with another banner, which k1 must treat as an unknown ROM.
pub fn foreign_image(home: &Home, layout: &str) -> Vec<u8> {
    home.k1(&format!("rom --variant {layout} -o own.bin"), "").ok();
    let mut image = home.read("own.bin");
    let banner = image.windows(8).position(|it| it == b"KRUSADER").expect("the banner is there");
    image[banner] = b'C';
    image
}

fn basic() -> Vec<u8> {
    let mut image = STAND_IN_FOR_BASIC.to_vec();
    image.resize(0x1000, 0);
    image
}

#[test]
fn the_images_have_their_sizes_and_the_configured_bytes() {
    let home = Home::new();
    home.write(
        "k1.toml",
        "[krusader]\nbrk_bytes = 2\ncode_page = 4\nsource_page = 0x30\ntable_page = 0x60",
    );
    for (layout, size) in [("rom", 4096), ("ram", 3840)] {
        home.k1(&format!("rom --config k1.toml --variant {layout} -o image.bin"), "").ok();
        let image = home.read("image.bin");
        assert_eq!((image.len(), [image[1], image[5], image[9]]), (size, [0x04, 0x30, 0x60]));
        let output =
            home.k1(&format!("run --variant {layout} --rom image.bin"), "N\n BRK\n\x1BA\nM\n").ok();
        assert!(output.contains("0400-0401") && output.contains("3000-3003"), "{output}");
    }
    home.k1("rom --variant bare -o image.bin", "").fails(2, &["no KRUSADER"]);
}

#[test]
fn the_dump_of_the_ram_build_can_be_typed_at_a_monitor() {
    let home = Home::new();
    home.k1("rom --variant ram -o krusader.mon", "").ok();
    home.write(
        "k1.toml",
        "variant = 'plain'\n[layouts.plain]\nram = '0000-7FFF'\nfirmware = 'monitor'",
    );
    let output = home.k1("run --config k1.toml", &(home.text("krusader.mon") + "7100R\nM\n")).ok();
    assert!(output.ends_with("1D00-1D00\n? "), "{output}");
}

#[test]
fn a_whole_board_rom_boots_and_runs_its_basic() {
    let home = Home::new();
    home.write("board.rom", [basic(), foreign_image(&home, "rom")].concat());
    let output =
        home.k1("run --rom board.rom @data/files/source-tabs.asm", "A\nR MAIN\nE000R\nX").ok();
    assert!(
        output.contains("CRUSADER") && output.contains("HI!") && output.contains(">X"),
        "{output}"
    );
}

#[test]
fn smaller_images_find_their_places_from_flags_and_from_the_config_file() {
    let home = Home::new();
    home.write("basic.rom", basic());
    home.write("for-ram.bin", &foreign_image(&home, "ram")[..3800]);
    home.write("monitor.rom", &foreign_image(&home, "rom")[0xF00..]);
    home.write("k1.toml", "rom = ['basic.rom', 'monitor.rom']");
    let output = home.k1("run --config k1.toml --rom for-ram.bin", "$\nE000R\nY").ok();
    assert!(
        output.contains("7100R") && output.contains("CRUSADER") && output.contains(">Y"),
        "{output}"
    );
}

#[test]
fn an_edition_that_numbers_its_mnemonics_otherwise_exchanges_no_text() {
    let home = Home::new();
    home.write("save.asm", " PHP\n CLC\n");
    for layout in LAYOUTS {
        let mut image = foreign_image(&home, layout);
        home.write("alike.rom", &image);
        // PHP and CLC trade places in the three tables of letters and the one of opcodes.
        let tables = image.windows(5).position(|it| it == b"?PCPS").expect("the tables are there");
        (0..4).map(|table| tables + 57 * table).for_each(|at| image.swap(at + 1, at + 2));
        home.write("other.rom", &image);

        assert!(home.k1("run --rom alike.rom save.asm", "L\n").ok().contains("000        PHP"));
        home.k1("run --rom other.rom save.asm", "").fails(2, &["save.asm", "65C02 edition"]);
        let source = if layout == "rom" { "2000-20FF" } else { "1D00-1DFF" };
        let save = |name| format!("run --rom other.rom --save {source}={name}");
        home.k1(&save("typed.asm"), "N\n PHP\n\x1B").fails(2, &["65C02 edition"]);
        home.k1(&save("typed.src.bin"), "N\n PHP\n\x1B").ok();
        assert!(
            home.k1("run --rom other.rom typed.src.bin", "L\n").ok().contains("000        PHP")
        );
    }
}

#[test]
fn an_image_may_come_as_a_dump_or_as_intel_hex() {
    let home = Home::new();
    home.write("other.bin", foreign_image(&home, "rom"));
    for name in ["other.mon", "other.ihx"] {
        home.k1(&format!("convert other.bin@F000 {name}"), "").ok();
        assert!(home.k1(&format!("run --rom {name}"), "").ok().contains("CRUSADER"), "{name}");
    }
    home.write("torn.mon", "FF00: D8 58\nFF02: A0 7G\n");
    home.k1("run --rom torn.mon", "").fails(2, &["torn.mon:2", "not a byte"]);
    home.write("over.mon", "FFFE: 01 02 03\n");
    home.k1("run --rom over.mon", "").fails(2, &["over.mon:1", "past the end"]);
}

#[test]
fn a_size_that_fits_nowhere_is_refused_with_those_that_do() {
    let home = Home::new();
    home.write("odd.rom", [0; 5000]);
    home.k1("run --rom odd.rom", "").fails(2, &["odd.rom", "5000", "8192", "4096", "3840", "256"]);
    home.k1("run --rom odd.rom@F000", "").fails(2, &["does not fit"]);
    home.k1("run --rom odd.rom@9000", "").ok();
}

#[test]
fn only_an_image_with_a_reset_vector_into_its_page_is_taken_for_a_monitor() {
    let home = Home::new();
    let output = home.k1("run --boot monitor --rom @data/reports/card.rom", "C100.C102\n").ok();
    assert!(output.contains("C100: A9 AA 20"), "{output}");
    home.write("page.rom", [0xEA; 256]);
    home.k1("run --rom page.rom", "").fails(2, &["page.rom", "no reset vector", "FILE@C100"]);
    home.k1("run --rom page.rom@C100", "").ok();
    home.k1("run --rom @data/files/source-tabs.asm", "").fails(2, &["source", "without --rom"]);
    home.k1("run --rom @data/files/standard.asm", "").fails(2, &["source", "without --rom"]);
}

#[test]
fn an_empty_socket_says_how_to_fill_it_and_a_dump_replaces_basic() {
    let home = Home::new();
    home.write("k1.toml", "[layouts.small]\nram = ['0000-1FFF']\nfirmware = 'monitor'");
    let small = "run --config k1.toml --variant small";
    home.k1(small, "E000R\n").fails(1, &["BASIC socket is empty", "--boot basic", "--rom"]);
    assert!(home.k1(&format!("{small} --boot basic"), "PRINT 6*7\n").ok().contains("42"));
    home.write("basic.bin", basic());
    home.k1("convert basic.bin@E000 basic.hex", "").ok();
    home.write("basic.hex", home.text("basic.hex") + "E000R\nZ");
    assert!(home.k1("run basic.hex", "").ok().contains(">Z"));
}
