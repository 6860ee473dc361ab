//! The cassette interface: its ROM, the deck, and recordings as files.

use crate::support::home::data;
use crate::{Home, LAYOUTS};

/// What `tape.wav` holds, as Apple's ROM wrote it.
const GREETING: [u8; 20] = [
    0xA2, 0x00, 0xBD, 0x10, 0x03, 0xF0, 0x06, 0x20, 0xEF, 0xFF, 0xE8, 0xD0, 0xF5, 0x4C, 0x1F, 0xFF,
    0x48, 0x49, 0x21, 0x00,
];

/// The microseconds between the edges of a WAV file that k1 wrote.
fn halves(wav: &[u8]) -> Vec<f64> {
    let samples = wav[44..].as_chunks().0.iter().map(|&it| f64::from(i16::from_le_bytes(it)));
    let samples: Vec<f64> = samples.collect();
    let full = samples.iter().copied().fold(0.0, f64::max);
    let mut edges = Vec::new();
    for (index, pair) in samples.windows(2).enumerate() {
        if pair[0] * pair[1] < 0.0 || pair[0] != 0.0 && pair[1] == 0.0 && pair[0].abs() == full {
            // Each of the two samples is the mean level of its own stretch of time.
            let before = (pair[0] + pair[1]) * pair[0].signum() / full / 2.0;
            edges.push((index as f64 + before) / 44_100.0 * 1e6);
        }
    }
    edges.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn apples_tape_is_read_by_the_card_in_both_layouts_and_as_a_file() {
    let home = Home::new();
    for layout in LAYOUTS {
        let flags = format!("--variant {layout} --boot monitor --tape @data/tape.wav");
        let output = home.k1(&format!("run {flags}"), "C100R\n300.313R\n300R\n").ok();
        assert!(output.contains("C100: A9*\n300.313R\n\\\n") && output.contains("HI!"), "{output}");
    }
    home.k1("convert @data/tape.wav@300 code.bin", "").ok();
    assert_eq!(home.read("code.bin"), GREETING);
    home.k1("run @data/tape.wav", "").fails(2, &["20 bytes", "tape.wav@280"]);
    home.write("hi_0300.0313R.wav", home.read(&data("tape.wav")));
    assert!(home.k1("run --boot monitor hi_0300.0313R.wav", "300R\n").ok().contains("HI!"));
}

#[test]
fn the_rom_writes_apples_signal_to_within_three_cycles() {
    let home = Home::new();
    home.k1("run --boot monitor --tape-out out.wav", "3FF:A5 0F\nC100R\n3FF.400W\n").ok();
    let bits = [1, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 1, 1, 1];
    let data = bits.into_iter().flat_map(|bit| [[238.0; 2], [473.0; 2]][bit]);
    let expected: Vec<f64> = [180.0, 238.0].into_iter().chain(data).collect();
    let halves = halves(&home.read("out.wav"));
    let (leader, rest) = halves.split_at(halves.len() - expected.len());
    assert!((16_380..16_390).contains(&leader.len()), "{}", leader.len());
    assert!(leader.iter().all(|half| (half - 592.0).abs() < 6.0));
    // Carrying into the next page takes four cycles more.
    let off = rest.iter().zip(&expected).filter(|(half, proper)| (*half - *proper).abs() > 3.1);
    assert!(off.clone().count() <= 1 && off.clone().all(|(a, b)| (a - b).abs() < 8.0), "{rest:?}");
}

#[test]
fn ranges_on_one_line_are_written_and_read_in_order() {
    let home = Home::new();
    let write = "4A:1 2\nFF:3\n300:4 5 6\n0:7 8\nC100R\n4A.F FW 302.300W 1W\n";
    home.k1("run --boot monitor --tape-out out.wav", write).ok();
    let read = "C100R\n4A.FFR\nC100R\n500.500R 600.601R\n4A.4B FF.100 500.501 600.601\n";
    let output = home.k1("run --boot monitor --tape out.wav", read).ok();
    for shown in ["004A: 01 02", "00FF: 03\n0100: 00", "0500: 06 00", "0600: 07 08"] {
        assert!(output.contains(shown), "{shown} is not in {output}");
    }
}

#[test]
fn the_prompt_comes_again_for_esc_and_for_a_stray_key_and_an_empty_line_leaves() {
    let home = Home::new();
    let session = |keys: &str| {
        let output = home.k1("run --boot monitor", &format!("C100R\n{keys}")).ok();
        output.split_once("A9*\n").expect("it prompts").1.to_owned()
    };
    assert_eq!(session("\n"), "\n\\\n");
    assert_eq!(session("30\x1B"), "30*\n");
    for stray in "_G@/:-,!QSZ".chars() {
        assert_eq!(session(&format!("3{stray}0W\n")), format!("3{stray}0W\n*\n"));
    }
}

#[test]
fn the_rom_has_what_programs_rely_on_and_keeps_to_its_memory() {
    let home = Home::new();
    home.k1("run --save C100-C1FF=rom.bin", "").ok();
    let rom = home.read("rom.bin");
    assert!(rom.starts_with(&[0xA9, 0xAA]) && rom[0x80] != rom[0x81]);
    home.k1("run --rom rom.bin --boot monitor --tape @data/tape.wav", "C100R\n300.313R\n").ok();

    // LDA #2; SEC or CLC; JSR $C1CC; JMP $FF1F
    for (carry, halves_of_leader) in [("38", 768), ("18", 512)] {
        let beep = format!("300:A9 2 {carry} 20 CC C1 4C 1F FF\n300R\n");
        home.k1("run --boot monitor --tape-out beep.wav", &beep).ok();
        // The first edge has no half before it, and the second starts from silence.
        assert_eq!(halves(&home.read("beep.wav")).len(), halves_of_leader + 2 - 2);
    }

    home.write("fill", [0x5A; 0x100]);
    let flags = "--boot monitor fill@0 --tape @data/tape.wav --save 0-FF=zero.bin";
    home.k1(&format!("run {flags}"), "C100R\n300.313R 300.313W\n").ok();
    let zero_page = home.read("zero.bin");
    assert!(zero_page[..0x24].iter().chain(&zero_page[0x2C..]).all(|&byte| byte == 0x5A));
}

#[test]
fn a_read_with_no_tape_or_past_its_end_says_so() {
    let home = Home::new();
    home.k1("run --boot monitor", "C100R\n300.313R\n").fails(1, &["no tape", "--tape"]);
    home.k1("run --boot monitor --tape @data/tape.wav", "C100R\n300.3FFR\n")
        .fails(1, &["past the end of the tape"]);
    home.k1("run --variant bare --tape @data/tape.wav", "").fails(2, &["no cassette interface"]);
    home.k1("run --tape @data/files/intel.hex", "").fails(2, &["no recording", "k1 convert"]);
}

#[test]
fn a_read_into_basics_socket_says_how_to_load_the_tape_there() {
    let home = Home::new();
    let read = |range: &str| {
        let flags = "run --variant rom --boot monitor --tape @data/tape.wav";
        home.k1(flags, &format!("C100R\n{range}R\n")).stderr
    };
    let warning = read("E000.E013");
    assert!(warning.contains("$E000, which is not RAM") && warning.contains("@E000"), "{warning}");
    assert_eq!(warning.lines().count(), 1, "{warning}");
    assert!(read("7FF0.8003").contains("$8000, which is not RAM"));
    assert_eq!(read("7FEC.7FFF"), "");

    home.k1("run --variant rom @data/tape.wav@E000 --save E000-E013=socket.bin", "").ok();
    assert_eq!(home.read("socket.bin"), GREETING);
}

#[test]
fn a_tape_that_nobody_named_is_kept_and_mere_sound_is_not() {
    let home = Home::new();
    let ran = home.k1("run --boot monitor", "300:60\nC100R\n300.300W\n");
    let kept = ran.stderr.split_once("kept as ").and_then(|it| it.1.split_once(';'));
    let name = kept.expect("it says where").0;
    home.k1(&format!("convert {name}@300 code.bin"), "").ok();
    assert_eq!(home.read("code.bin"), [0x60]);

    // LDY #100; again: LDA $C000; LDX #99; wait: DEX; BNE wait; DEY; BNE again; JMP $FF1F
    let tune = "300:A0 64 AD 0 C0 A2 63 CA D0 FD 88 D0 F5 4C 1F FF\n300R\n";
    assert_eq!(home.k1("run --boot monitor", tune).stderr, "");
    home.k1("run --boot monitor --tape-out tune.wav", tune).ok();
    let halves = halves(&home.read("tune.wav"));
    assert!(
        halves.len() == 98 && halves.iter().all(|half| (half - 505.0).abs() < 0.5),
        "{halves:?}"
    );
    home.k1("run tune.wav@300", "").fails(2, &["no Apple 1 tape"]);
}

#[test]
fn the_lines_that_convert_prints_load_code_source_and_basic_from_its_tape() {
    let home = Home::new();
    home.write(
        "two.mon",
        "10: 48\n300: A5 10 20 EF FF A9 49 20 EF FF A9 21 20 EF FF 4C 1F FF\n300R",
    );
    home.write("hi.bas", "10 PRINT \"H\";\"I!\"\n20 END\n");
    for (file, keys) in
        [("two.mon", ""), ("@data/files/source-tabs.asm", "A\nR MAIN\n"), ("hi.bas", "RUN\n")]
    {
        for layout in LAYOUTS {
            let lines = home.k1(&format!("convert --variant {layout} {file} out.wav"), "").ok();
            let run = format!("run --variant {layout} --boot monitor --tape out.wav");
            let output = home.k1(&run, &format!("{lines}{keys}")).ok();
            assert!(output.contains("HI!"), "{file}: {output}");
        }
        if !keys.is_empty() {
            assert!(home.k1("run out.wav", keys).ok().contains("HI!"), "{file} needs no address");
        }
    }
    home.k1("convert out.wav back.bas", "").ok();
    assert!(home.text("back.bas").contains("PRINT \"H\";\"I!\""));
}

#[test]
fn every_format_of_sound_is_read() {
    for name in [
        "lossy.mp3",
        "lossy.ogg",
        "stereo-24.flac",
        "eight-bit.aiff",
        "ms-adpcm.wav",
        "ima-adpcm.wav",
        // The tape lies beyond the length that the first frames suggest.
        "vbr-no-xing.mp3",
        // The tape is in the second stream, which has another sample rate.
        "chained.ogg",
    ] {
        let home = Home::new();
        home.k1(&format!("convert @data/tapes/{name}@300 code.bin"), "").ok();
        assert_eq!(home.read("code.bin"), GREETING, "{name}");
    }
}

#[test]
fn recordings_that_vorbis_has_distorted_are_read_exactly_and_without_warning() {
    for name in ["misread", "false-doubt", "late-doubt"] {
        let home = Home::new();
        let ran = home.k1(&format!("convert @data/tapes/{name}.ogg@300 code.bin"), "");
        assert_eq!(ran.stderr, "", "{name}");
        assert!(home.read("code.bin") == home.read(&data(&format!("tapes/{name}.bin"))), "{name}");
    }
}

#[test]
fn a_file_that_is_cut_short_within_its_block_converts_only_by_force() {
    let home = Home::new();
    let whole = home.read(&data("tapes/misread.ogg"));
    for size in [80_000, 120_000, 150_000] {
        home.write("cut.ogg", &whole[..size]);
        home.k1("convert cut.ogg@300 code.bin", "").fails(2, &["doubtful", "--force"]);
    }
}

#[test]
fn a_basic_tape_runs_if_it_includes_himem_or_starts_below_lomem() {
    let home = Home::new();
    home.write("hi.bas", "10 PRINT \"H\";\"I!\"\n20 END\n");
    home.k1("convert hi.bas hi.wav", "").ok();
    for range in ["800.1000", "300.FFF", "280.1000", "0.FFF"] {
        let keys = format!("C100R\n4A.FFR 800.FFFR\nC100R\n4A.FFW {range}W\n");
        home.k1("run --boot monitor --tape hi.wav --tape-out out.wav", &keys).ok();
        let ran = home.k1("run out.wav", "RUN\n");
        assert_eq!(ran.stderr, "", "{range}");
        assert!(ran.ok().contains("HI!"), "{range}");
    }
}

#[test]
fn a_doubtful_tape_loads_with_its_time_and_address_and_converts_only_by_force() {
    let home = Home::new();
    home.write("code", [0x55; 200]);
    home.k1("convert code@300 torn.wav", "").ok();
    let mut wav = home.read("torn.wav");
    // The leader takes 9.7 seconds, and each of these bytes 5.688 ms.
    wav[44 + 2 * (44_100.0 * (9.7 + 100.5 * 0.005_688)) as usize..][..400].fill(0);
    home.write("torn.wav", wav);
    let ran = home.k1("run torn.wav@300", "");
    assert!(ran.stderr.contains("doubtful from $0364 on: at 0:10.2"), "{}", ran.stderr);
    home.k1("convert torn.wav@300 torn.bin", "").fails(2, &["$0364", "--force"]);
    home.k1("convert torn.wav@300 torn.bin --force", "").ok();
    assert_eq!(home.read("torn.bin")[..100], [0x55; 100]);
}

#[test]
fn a_recording_may_pass_16_mb_but_not_an_hour() {
    let home = Home::new();
    home.k1("convert @data/files/intel.hex long.wav", "").ok();
    let lengthen = |rate: u32, seconds: u32| {
        let (mut wav, size) = (home.read("long.wav"), 2 * rate * seconds);
        wav[4..8].copy_from_slice(&(36 + size).to_le_bytes());
        wav[24..32].copy_from_slice(&[rate, 2 * rate].map(u32::to_le_bytes).concat());
        wav[40..44].copy_from_slice(&size.to_le_bytes());
        wav.resize(44 + size as usize, 0);
        home.write("long.wav", wav);
    };
    lengthen(44_100, 200);
    home.k1("convert long.wav@300 code.bin", "").ok();
    assert_eq!(home.read("code.bin"), GREETING);
    lengthen(6000, 3700);
    home.k1("run long.wav@300", "").fails(2, &["limit of an hour"]);
}

#[test]
fn a_layout_of_ones_own_may_have_the_card_and_a_macro_works_the_deck() {
    let home = Home::new();
    let layout = "variant = 'a1'\n[layouts.a1]\nram = '0000-1FFF'\nfirmware = 'monitor'\n";
    home.write("without.toml", layout);
    home.write("with.toml", format!("{layout}cassette = true"));
    home.write("hi.wav", home.read(&data("tape.wav")));
    let read = |range| format!("Line \"C100R\"\nLine \"{range}R\"\nSleep 11s\n");
    let steps = format!("Tape \"hi.wav\"\n{}Rewind\n{}Eject\n", read("300.313"), read("400.413"));
    home.write("twice.k1m", format!("Version 1\n{steps}Expect $0400 A2 00 BD\n"));
    home.k1("run --config with.toml --play twice.k1m", "").ok();
    home.k1("run --config without.toml --play twice.k1m", "").fails(1, &["cassette = true"]);
}
