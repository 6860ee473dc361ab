//! The board as a whole: the PIA as programs see it, waiting, and the two buses against each other.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use proptest::prelude::*;

use super::*;

const START: Address = Address(0x300);
/// Sets port B's directions and both control registers, as a monitor does.
const PIA_SETUP: [u8; 13] =
    [0xA9, 0x7F, 0x8D, 0x12, 0xD0, 0xA9, 0xA7, 0x8D, 0x11, 0xD0, 0x8D, 0x13, 0xD0];
const HALT: u8 = 0x02;

fn board(model: CpuModel, code: &[u8]) -> Machine {
    let mut memory = Memory::new(&[Span::new(0, 0x7FFF)]);
    memory.install(START, &[&PIA_SETUP, code].concat());
    memory.install(Address(0xFFFC), &[0x00, 0x03, 0x00, 0x03]);
    memory.install(cassette::ROM.first, &(0..=u8::MAX).collect::<Vec<_>>());
    let mut machine = Machine::new(model, memory, DisplayTiming::Replica1).with_cassette();
    let tape = Tape::new("test".to_owned(), (1..=40).map(|half| half * 100).collect());
    machine.apply(&Input::Tape(Some(tape.into())));
    machine
}

fn run(machine: &mut Machine, cycles: u64) -> Event {
    machine.run(machine.cycles() + Cycles(cycles), &Traps::default())
}

fn after(code: &[u8]) -> (Machine, Event) {
    let mut machine = board(CpuModel::Nmos, code);
    let event = run(&mut machine, 1_000_000);
    (machine, event)
}

#[test]
fn setting_directions_prints_nothing_and_control_bits_7_and_6_are_read_only() {
    let (machine, event) = after(&[HALT]);
    assert_eq!((event, machine.screen().trim()), (Event::Halt, ""));
    assert_eq!([0xD011, 0xD013].map(|at| machine.peek(Address(at))), [0x27, 0x27]);
}

#[test]
fn reading_a_key_clears_its_flag_and_peeking_does_not() {
    // LDA $D010; LDX $D011; LDY $D010
    let mut machine =
        board(CpuModel::Nmos, &[0xAD, 0x10, 0xD0, 0xAE, 0x11, 0xD0, 0xAC, 0x10, 0xD0, HALT]);
    run(&mut machine, 16);
    machine.apply(&Input::Key(b'K'));
    assert_eq!([0xD010, 0xD011].map(|at| machine.peek(Address(at))), [0xCB, 0xA7]);
    run(&mut machine, 100);
    let Registers { a, x, y, .. } = machine.cpu().registers();
    assert_eq!((a, x, y), (0xCB, 0x27, 0xCB));
}

#[test]
fn a_discarded_read_eats_a_key_on_the_6502_but_not_on_the_65c02() {
    for (model, still_pending) in [(CpuModel::Nmos, false), (CpuModel::Cmos, true)] {
        // LDX #$21; LDA $DFEF,X: the 6502 reads $DF10 on its way to $E010.
        let mut machine = board(model, &[0xA2, 0x21, 0xBD, 0xEF, 0xDF]);
        machine.apply(&Input::Key(b'K'));
        run(&mut machine, 16 + 7);
        assert_eq!(machine.key_pending(), still_pending, "{model}");
    }
}

#[test]
fn the_display_answers_at_its_mirrors_and_is_busy_for_12_ms() {
    // LDA #'A'; STA $D0F2; wait: BIT $D012; BMI wait
    let (machine, _) = after(&[0xA9, 0xC1, 0x8D, 0xF2, 0xD0, 0x2C, 0x12, 0xD0, 0x30, 0xFB, HALT]);
    assert_eq!(machine.screen().trim(), "A");
    // Sent at cycle 22; the first poll from cycle 12,022 on is at 12,024.
    assert_eq!(machine.cycles(), Cycles(12_024 + 2 + 2));
}

#[test]
fn taking_a_character_sets_the_display_flag_until_the_data_is_read() {
    let (send, read_data) = ([0x8D, 0x12, 0xD0], [0x2C, 0x12, 0xD0]);
    // wait: BIT $D013; BPL wait
    let wait = [0x2C, 0x13, 0xD0, 0x10, 0xFB];
    let control = |pieces: &[&[u8]]| {
        let (machine, event) = after(&[&pieces.concat()[..], &[HALT]].concat());
        assert_eq!(event, Event::Halt);
        (machine.peek(Address(0xD013)), machine.cycles() > Cycles(12_000))
    };
    assert_eq!(control(&[&send]), (0x27, false));
    assert_eq!(control(&[&send, &wait]), (0xA7, true));
    assert_eq!(control(&[&send, &read_data, &wait]), (0xA7, true), "too early a read");
    assert_eq!(control(&[&send, &wait, &send]), (0xA7, true), "a write does not clear it");
    assert_eq!(control(&[&send, &wait, &read_data]), (0x27, true));
}

#[test]
fn rom_and_empty_pages_ignore_writes() {
    // LDA #$55; STA $FFFC; STA $9000
    let (machine, _) = after(&[0xA9, 0x55, 0x8D, 0xFC, 0xFF, 0x8D, 0x00, 0x90, HALT]);
    assert_eq!([0xFFFC, 0x9000].map(|at| machine.peek(Address(at))), [0x00, 0xFF]);
}

#[test]
fn reset_restarts_a_halted_processor_and_keeps_screen_and_ram() {
    let (mut machine, _) = after(&[0x8D, 0x12, 0xD0, 0x85, 0x40, HALT]);
    machine.apply(&Input::Reset);
    assert_eq!((machine.pc(), machine.cpu().is_halted()), (START, false));
    assert_eq!((machine.screen().trim(), machine.peek(Address(0x40))), ("'", 0xA7));
    assert_eq!(machine.peek(Address(0xD013)), 0);
}

#[test]
fn polling_is_waiting_whether_or_not_the_program_counts() {
    let bare = [0xAD, 0x11, 0xD0, 0x10, 0xFB];
    let counting = [0xE6, 0x40, 0xD0, 0x02, 0xE6, 0x41, 0xAD, 0x11, 0xD0, 0x10, 0xF5];
    assert_eq!(after(&bare).1, Event::Waiting);
    assert_eq!(after(&counting).1, Event::Waiting);
}

#[test]
fn an_occasional_poll_is_not_waiting() {
    // again: LDA $D011; delay: DEX; BNE delay; BEQ again
    let between_work = [0xAD, 0x11, 0xD0, 0xCA, 0xD0, 0xFD, 0xF0, 0xF8];
    // again: LDA $D011; BMI out; DEX; BNE again; out:
    let in_a_short_loop = [0xAD, 0x11, 0xD0, 0x30, 0x03, 0xCA, 0xD0, 0xF8, HALT];
    assert_eq!(after(&between_work).1, Event::Deadline);
    assert_eq!(after(&in_a_short_loop).1, Event::Halt);
}

#[test]
fn a_year_of_waiting_passes_at_once() {
    let (mut machine, _) = after(&[0xAD, 0x11, 0xD0, 0x10, 0xFB]);
    assert_eq!(run(&mut machine, 31_536_000_000_000), Event::Deadline);
    assert!(machine.is_waiting());
}

#[test]
fn every_access_to_the_card_is_an_edge_and_a_read_gives_its_rom() {
    // LDA $C012; STA $C07F; LDX $C001
    let (machine, _) = after(&[0xAD, 0x12, 0xC0, 0x8D, 0x7F, 0xC0, 0xAE, 0x01, 0xC0, HALT]);
    let Registers { a, x, .. } = machine.cpu().registers();
    assert_eq!((a, x), (0x12, 0x01));
    let halves: Vec<u32> = machine.cassette().unwrap().recording().halves_from(1).collect();
    assert_eq!(halves, [4, 4]);
}

#[test]
fn the_tape_starts_when_the_program_listens_and_a_high_input_clears_address_bit_0() {
    // LDA $C081; same: CMP $C081; BEQ same; LDX $C081; LDY $C001
    let (machine, _) = after(&[
        0xAD, 0x81, 0xC0, 0xCD, 0x81, 0xC0, 0xF0, 0xFB, 0xAE, 0x81, 0xC0, 0xAC, 0x01, 0xC0, HALT,
    ]);
    let Registers { a, x, y, .. } = machine.cpu().registers();
    assert_eq!((a, x, y), (0x81, 0x80, 0x01));
    // The edge at 100 is seen at 4 + 14 * 7, and LDX reads six cycles later.
    assert_eq!(machine.cassette().unwrap().tape().unwrap().position(), Cycles(102 + 6));
}

#[test]
fn a_tone_that_is_written_through_every_address_of_the_card_is_recorded_whole() {
    // LDX #9; again: LDY #50; wait: DEY; BNE wait; LDA $C000,X; DEX; CPX #9; BNE again
    let code = [0xA2, 9, 0xA0, 50, 0x88, 0xD0, 0xFD, 0xBD, 0x00, 0xC0, 0xCA, 0xE0, 9, 0xD0, 0xF3];
    let mut machine = board(CpuModel::Nmos, &[&code[..], &[HALT]].concat());
    run(&mut machine, 100_000);
    let cassette = machine.cassette().unwrap();
    assert_eq!(cassette.recording().halves_from(1).collect::<Vec<_>>(), [262; 255]);
    assert_eq!(cassette.tape().unwrap().position(), Cycles(0));
}

#[test]
fn any_odd_address_in_the_upper_half_of_the_card_can_be_polled() {
    // LDA $C0FF; same: CMP $C0FF; BEQ same
    let (machine, event) = after(&[0xAD, 0xFF, 0xC0, 0xCD, 0xFF, 0xC0, 0xF0, 0xFB, HALT]);
    assert_eq!(event, Event::Halt);
    assert_eq!(machine.cassette().unwrap().tape().unwrap().edges_passed(), 1);
}

#[test]
fn a_machine_that_is_saved_while_it_reads_or_writes_goes_on_the_same() {
    // again: LDA $C081; STA $C000; ADC $40; STA $40; JMP again
    let code = [0xAD, 0x81, 0xC0, 0x8D, 0x00, 0xC0, 0x65, 0x40, 0x85, 0x40, 0x4C, 0x0D, 0x03];
    for code in [&code[..], &[&[0xEA; 3], &code[3..]].concat()] {
        let mut machine = board(CpuModel::Nmos, code);
        run(&mut machine, 60_000);
        run(&mut machine, if code[0] == 0xEA { 300_000 } else { 0 });
        let mut restored: Machine =
            serde_json::from_str(&serde_json::to_string(&machine).unwrap()).unwrap();
        run(&mut machine, 10_000);
        run(&mut restored, 10_000);
        assert_eq!(machine, restored);
    }
}

/// Random bytes, with enough whole device loops among them to exercise the skipping of idle laps.
fn program() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        6 => prop::collection::vec(any::<u8>().prop_filter("halts", |op| op & 0x0F != 2), 1..4),
        1 => Just(vec![0xAD, 0x11, 0xD0, 0x10, 0xFB, 0xAD, 0x10, 0xD0]),
        1 => Just(vec![0xE8, 0xAD, 0x11, 0xD0, 0x10, 0xFA]),
        1 => Just(vec![0x2C, 0x12, 0xD0, 0x8D, 0x12, 0xD0, 0x2C, 0x13, 0xD0, 0x10, 0xFB]),
        1 => Just(vec![0xAD, 0x81, 0xC0, 0xCD, 0x81, 0xC0, 0xF0, 0xFB]),
        1 => Just(vec![0x8D, 0x00, 0xC0, 0xAD, 0x11, 0xD0, 0x10, 0xF8]),
        2 => Just(vec![0x2C, 0x12, 0xD0, 0x30, 0xFB, 0x8D, 0x12, 0xD0]),
    ];
    prop::collection::vec(piece, 1..40).prop_map(|pieces| pieces.concat())
}

/// Logs everything. It requests a stop after every seventh instruction, and after each one that
/// reads the PIA, so that no lap of a wait is skipped.
#[derive(Debug, Default, PartialEq)]
struct Log {
    accesses: Vec<(Address, Option<bool>)>,
    instructions: Vec<(Address, Cycles)>,
    has_read_the_pia: bool,
}

impl Observer for Log {
    fn read(&mut self, address: Address) {
        self.accesses.push((address, None));
        self.has_read_the_pia |= pia::selects(address.0);
    }

    fn wrote(&mut self, address: Address, changes: bool) {
        self.accesses.push((address, Some(changes)));
    }

    fn executed(&mut self, address: Address, cycles: Cycles) -> ControlFlow<()> {
        self.instructions.push((address, cycles));
        if std::mem::take(&mut self.has_read_the_pia) || self.instructions.len().is_multiple_of(7) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Logs what skipping laps must not change, and requests a stop after each write.
#[derive(Debug, Default, PartialEq)]
struct Summary {
    /// The distinct accesses, in order of first occurrence.
    accesses: Vec<(Address, Option<bool>)>,
    cycles: BTreeMap<Address, Cycles>,
}

impl Summary {
    fn note(&mut self, access: (Address, Option<bool>)) {
        if !self.accesses.contains(&access) {
            self.accesses.push(access);
        }
    }

    fn has_a_write(&self) -> bool {
        self.accesses.iter().any(|(_, changes)| changes.is_some())
    }

    fn up_to_a_write(mut run: impl FnMut(&mut Self) -> Event) -> Self {
        let mut log = Self::default();
        while run(&mut log) != Event::Deadline && !log.has_a_write() {}
        log
    }
}

impl Observer for Summary {
    fn read(&mut self, address: Address) {
        self.note((address, None));
    }

    fn wrote(&mut self, address: Address, changes: bool) {
        self.note((address, Some(changes)));
    }

    fn executed(&mut self, address: Address, cycles: Cycles) -> ControlFlow<()> {
        self.repeated(address, cycles);
        if self.has_a_write() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn repeated(&mut self, address: Address, cycles: Cycles) {
        *self.cycles.entry(address).or_default() += cycles;
    }
}

#[test]
fn laps_skipped_while_the_display_is_busy_are_reported_to_the_observer() {
    #[derive(Default)]
    struct Totals {
        seen: Cycles,
        skipped: Cycles,
    }
    impl Observer for Totals {
        fn executed(&mut self, _: Address, cycles: Cycles) -> ControlFlow<()> {
            self.seen += cycles;
            ControlFlow::Continue(())
        }
        fn repeated(&mut self, _: Address, cycles: Cycles) {
            self.skipped += cycles;
        }
    }
    let prints = [0x2C, 0x12, 0xD0, 0x30, 0xFB, 0x8D, 0x12, 0xD0];
    let mut machine = board(CpuModel::Nmos, &prints.repeat(20));
    let start = machine.cycles();
    let mut totals = Totals::default();
    let event = machine.run_observed(start + Cycles(100_000), &Traps::default(), &mut totals);
    assert_eq!(event, Event::Deadline);
    assert_eq!(totals.seen + totals.skipped, machine.cycles() - start);
    assert!(totals.seen < Cycles(1000), "{}", totals.seen);
}

proptest! {
    #[test]
    fn the_fast_bus_and_single_steps_give_the_same_machine(
        code in program(),
        cmos in any::<bool>(),
        pauses in prop::collection::vec(1..30_000u64, 1..6),
    ) {
        let mut fast = board(if cmos { CpuModel::Cmos } else { CpuModel::Nmos }, &code);
        let mut observed = fast.clone();
        let traps = Traps::default();
        for pause in pauses {
            let deadline = fast.cycles() + Cycles(pause);
            while fast.run(deadline, &traps) != Event::Deadline {}
            while observed.run_by_steps(deadline, &traps, &mut ()) != Event::Deadline {}
            prop_assert_eq!(&fast, &observed);
            fast.apply(&Input::Key(b'A'));
            observed.apply(&Input::Key(b'A'));
        }
    }

    #[test]
    fn an_observer_sees_the_same_on_the_fast_bus_as_in_single_steps(
        code in program(),
        cmos in any::<bool>(),
    ) {
        let mut fast = board(if cmos { CpuModel::Cmos } else { CpuModel::Nmos }, &code);
        let mut stepped = fast.clone();
        let (mut fast_log, mut stepped_log) = (Log::default(), Log::default());
        // Both buses must also stop at the same watched jumps and reads.
        let mut traps = Traps::default();
        traps.watch.set_jumps_to(Span::new(0x0000, 0xFFFF), true);
        traps.watch.set_reads(Span::new(0x0000, 0xFFFF), true);
        let deadline = fast.cycles() + Cycles(3000);
        while fast.cycles() < deadline {
            let event = fast.run_observed(deadline, &traps, &mut fast_log);
            prop_assert_eq!(event, stepped.run_by_steps(deadline, &traps, &mut stepped_log));
            prop_assert_eq!(fast.cycles(), stepped.cycles());
        }
        prop_assert_eq!(fast_log, stepped_log);
        prop_assert_eq!(fast, stepped);
    }

    #[test]
    fn skipping_laps_changes_nothing_in_the_sum_of_what_an_observer_sees(
        code in program(),
        cmos in any::<bool>(),
    ) {
        let mut fast = board(if cmos { CpuModel::Cmos } else { CpuModel::Nmos }, &code);
        let mut stepped = fast.clone();
        let traps = Traps::default();
        let deadline = fast.cycles() + Cycles(30_000);
        while fast.cycles() < deadline {
            let fast_log = Summary::up_to_a_write(|log| fast.run_observed(deadline, &traps, log));
            let stepped_log = Summary::up_to_a_write(|log| stepped.run_by_steps(deadline, &traps, log));
            prop_assert_eq!(fast_log, stepped_log);
            prop_assert_eq!(fast.cycles(), stepped.cycles());
        }
        prop_assert_eq!(fast, stepped);
    }
}
