//! KRUSADER source and BASIC, and what they replace.

use super::*;
use crate::config::folders::Folders;
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::serial::progress::Stage;

const HELLO: &str = "MAIN   LDA #'A'\n       JSR $FFEF\n       RTS\n";
const OLD_SOURCE: &str = "F000R\nN\nOLD LDX #$1\n RTS\n\x1B";
const OLD_TEXT: &str = "OLD    LDX #$1\n       RTS\n";
const SQUARES: &str = "10 FOR I=1 TO 3\n20 PRINT I*I\n30 NEXT I\n40 END\n";

impl Rig {
    fn receive_source(&mut self) -> Result<Source> {
        let received =
            self.transfer(|channel, cache, _| crate::serial::receive_source(channel, cache));
        Ok(received?.content)
    }

    fn receive_listing(&mut self) -> Result<String> {
        let program = self.transfer(|channel, _, _| crate::serial::receive_basic(channel))?.content;
        Ok(crate::basic::text::write(&program))
    }

    fn kept_texts(&self) -> Vec<String> {
        let text_of = |backup: &Backup| match backup {
            Backup::Source(source) => text::write(source),
            Backup::Basic(program) => crate::basic::text::write(program),
        };
        self.kept.iter().map(text_of).collect()
    }

    fn runs_hello(&mut self) -> bool {
        self.type_keys("A\nR MAIN\n").ends_with("R MAINA\n? ")
    }

    fn went_through(&mut self, stage: Stage) -> bool {
        self.reports.drain(..).any(|(_, it)| it.stage == stage)
    }

    fn with_a_cache(self) -> (Self, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::within(&Folders { config: None, data: Some(folder.path().into()) });
        (Self { cache, ..self }, folder)
    }
}

fn long_source(lines: usize) -> String {
    (0..lines).map(|line| format!("L{line:<5} LDA #${line:X}\n")).collect()
}

#[test]
fn source_is_ready_to_assemble_in_every_build_and_edition() {
    for (build, start) in [(KrusaderBuild::Rom, "F000R\n"), (KrusaderBuild::Ram, "7100R\n")] {
        for (edition, first_keys) in
            Edition::BOTH.into_iter().flat_map(|it| [(it, ""), (it, start)])
        {
            let mut rig = Rig::with(memory_with(build, edition), edition, Plus, 0);
            rig.type_keys(first_keys);
            let sent = rig.send(file("hello.asm", HELLO)).unwrap();
            assert!(sent.summary().ends_with("KRUSADER is ready for L and A."));
            assert!(!rig.went_through(Stage::Firmware) && rig.kept.is_empty());
            assert!(rig.runs_hello(), "{build} {edition} {first_keys}");
            assert_eq!(text::write(&rig.receive_source().unwrap()), HELLO);
            assert!(rig.runs_hello());
        }
    }
}

#[test]
fn the_krusader_in_ram_is_preferred_only_while_it_is_the_one_in_use() {
    for (start, home) in [("7100R\n", 0x1D00), ("F000R\n", 0x2000)] {
        let mut rig = Rig::new(Plus);
        rig.poke(0x7100, &KrusaderBuild::Ram.firmware().image(&KrusaderOptions::default()));
        rig.type_keys(start);
        rig.send(file("hello.asm", HELLO)).unwrap();
        assert!(rig.holds(home, b"MAIN\x01") && rig.runs_hello());
    }
}

#[test]
fn source_goes_where_the_owner_has_moved_it() {
    let mut rig = Rig::new(Plus).having_typed("F000R\n$\nFF:30\n3000:0\n");
    let before = rig.memory();
    rig.send(file("hello.asm", HELLO)).unwrap();
    assert_eq!(rig.stray_writes(&before, &[Span::new(0x3000, 0x301F), Span::new(0xD0, 0xF7)]), []);
    assert!(rig.runs_hello());
}

#[test]
fn an_unknown_krusader_is_read_once_and_identified() {
    let mut memory = memory_with(KrusaderBuild::Rom, Edition::Cmos);
    let banner = memory.bytes().windows(6).rposition(|it| it == b"FOR K1").unwrap();
    memory.install(Address(banner as u16), b"BY ANY");
    let (mut rig, _folder) = Rig::with(memory, Edition::Cmos, Plus, 0).with_a_cache();
    rig.send(file("hello.asm", HELLO)).unwrap();
    assert!(rig.went_through(Stage::Firmware) && rig.runs_hello());
    assert_eq!(rig.receive_source().unwrap().edition(), Edition::Cmos);
    assert!(!rig.went_through(Stage::Firmware));
}

#[test]
fn a_replica_1_rom_is_known_by_its_checksum() {
    let mut rig = Rig::new(Plus).having_typed(OLD_SOURCE);
    // Running the CRC backwards gives the last four bytes with which a ROM has a wanted one.
    let mut register = !0xC1A9_E238_u32;
    for _ in 0..32 {
        let is_high = register >> 31 == 1;
        register = if is_high { (register ^ 0xEDB8_8320) << 1 | 1 } else { register << 1 };
    }
    let before_them = !crc32fast::hash(&rig.memory()[0xE000..0xFFFC]);
    rig.poke(0xFFFC, &(register ^ before_them).to_le_bytes());
    assert_eq!(rig.receive_source().unwrap().edition(), Edition::Cmos);
    assert!(!rig.went_through(Stage::Firmware));
}

#[test]
fn source_that_the_board_cannot_take_changes_nothing() {
    let mut rig = Rig::new(Plus).having_typed(OLD_SOURCE);
    let error = message(rig.send(file("new.asm", "; NEW\n\n PHX\n")));
    assert_eq!(error, "new.asm: line 3 has PHX, and the board's KRUSADER is the 6502 edition");
    assert!(message(rig.send(file("big.asm", long_source(2400)))).contains("the board has 23552"));
    assert!(rig.type_keys("L\n").contains("OLD    LDX #$1"));

    let mut bare = Rig::with(bare_memory(), Edition::Nmos, Plus, 0);
    assert!(message(bare.send(file("hello.asm", HELLO))).contains("has no KRUSADER"));
    assert!(message(bare.send(file("a.bas", SQUARES))).contains("has no BASIC"));
}

#[test]
fn source_is_kept_before_anything_replaces_it() {
    let replacements = [file("hello.asm", HELLO), raw(0x2004, &[0xFF]), raw(0x1F00, &junk(300, 1))];
    for program in replacements {
        // BASIC may have overwritten the pointers, and P would still bring the source back.
        for then in ["", "$\nF8: 1 B0 0 0 0 0 7 9\n"] {
            let mut rig = Rig::new(Plus).having_typed(OLD_SOURCE).having_typed(then);
            rig.send(program.clone()).unwrap();
            assert_eq!(rig.kept_texts(), [OLD_TEXT]);
        }
    }
}

#[test]
fn source_that_stays_is_not_read() {
    let mut rig = Rig::new(Plus);
    rig.send(file("long.asm", long_source(60))).unwrap();
    for address in [0x300, 0x5000] {
        rig.send(raw(address, &[0x60])).unwrap();
        assert!(!rig.went_through(Stage::Backup) && rig.kept.is_empty());
    }
    rig.send(raw(0x2200, &[0xFF])).unwrap();
    assert_eq!(rig.kept_texts(), [long_source(60)]);
}

#[test]
fn the_source_last_sent_is_known_by_its_checksum_until_it_is_edited() {
    let (mut rig, _folder) = Rig::new(Plus).with_a_cache();
    rig.send(file("long.asm", long_source(30))).unwrap();
    rig.send(file("long.asm", long_source(31))).unwrap();
    assert!(!rig.went_through(Stage::Backup));
    rig.type_keys("X 1E\nX 1D\n");
    rig.send(file("hello.asm", HELLO)).unwrap();
    assert_eq!(rig.kept_texts(), [long_source(30), long_source(29)]);
}

#[test]
fn source_is_not_replaced_unless_it_was_kept_or_the_user_says_so() {
    let upload = Upload::of(&[file("hello.asm", HELLO)], None, false).unwrap();
    let mut rig = Rig::new(Plus).having_typed(OLD_SOURCE);
    let mut full_disk = |_| Err("no room".to_owned());
    let outcome =
        rig.transfer(|channel, cache, _| send(channel, &upload, Some(&mut full_disk), cache));
    assert!(message(outcome).contains("could not be kept (no room)"));

    rig.poke(0x2009, &[0xA9]);
    assert!(message(rig.upload(&upload)).contains("from $2000, is damaged at $2009"));
    rig.poke(0x2006, b"\t");
    assert!(message(rig.upload(&upload)).contains("from $2000, is damaged at $2000"));
    assert!(rig.holds(0x2000, b"OLD"));

    rig.transfer(|channel, cache, _| send(channel, &upload, None, cache)).unwrap();
    assert!(rig.runs_hello());
}

#[test]
fn a_send_that_is_cut_off_leaves_no_splice_of_two_sources() {
    let stops_at = |it: Progress| it.stage == Stage::Sending && it.done > 0;
    let mut rig = Rig { stops_at, ..Rig::new(Plus).having_typed(OLD_SOURCE) };
    rig.send(file("long.asm", long_source(40))).unwrap_err();
    assert_eq!(rig.kept_texts(), [OLD_TEXT]);
    assert!(message(rig.receive_source()).contains("holds no source"));
}

#[test]
fn a_listing_is_ready_to_run_and_comes_back() {
    for first_keys in ["", "E000R\n", OLD_SOURCE] {
        let mut rig = Rig::new(Te).having_typed(first_keys);
        assert!(message(rig.receive_listing()).contains("holds no program"));
        rig.send(file("squares.bas", SQUARES)).unwrap();
        assert!(rig.type_keys("RUN\n").ends_with("1\n4\n9\n>"));
        assert_eq!(rig.receive_listing().unwrap(), SQUARES);
        assert!(rig.type_keys("RUN\n").ends_with("1\n4\n9\n>"));
        assert!(rig.kept.is_empty());
        if first_keys == OLD_SOURCE {
            assert_eq!(text::write(&rig.receive_source().unwrap()), OLD_TEXT);
        }
    }
}

#[test]
fn a_program_is_kept_before_another_replaces_it_and_runs() {
    let mut rig = Rig::new(Plus).having_typed("E000R\n5 PRINT 5\n");
    rig.send(file("poke.bas", "10 POKE 768,42\n20 END\nRUN\n")).unwrap();
    rig.type_keys("");
    assert!(rig.holds(0x300, &[42]));
    assert_eq!(rig.kept_texts(), ["5 PRINT 5\n"]);
}

#[test]
fn source_and_basic_survive_a_noisy_line() {
    for seed in 0..9 {
        let machine = Rig::new(Plus).having_typed(OLD_SOURCE).board.machine;
        let mut rig = Rig::of(machine, MODELS[usize::from(seed % 3)], seed);
        (rig.board.to_board.noise, rig.board.to_host.noise) = (100, 100);
        rig.send(file("long.asm", long_source(20))).unwrap();
        rig.send(file("squares.bas", SQUARES)).unwrap();
        assert_eq!(rig.receive_listing().unwrap(), SQUARES);
        assert_eq!(text::write(&rig.receive_source().unwrap()), long_source(20));
        assert_eq!(rig.kept_texts(), [OLD_TEXT]);
    }
}
