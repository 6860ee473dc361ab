//! Reading a long recording, and what the card costs a program that does not use it.

use k1::{Address, Cycles, Session, Settings, Variant};

use crate::support::home::Home;
use crate::{medians, show, timed};

const WAV_HEADER: usize = 44;
const RATE: u32 = 44_100;
/// So many copies of a tape of 28 KB are just under an hour.
const COPIES: usize = 20;

pub fn run() {
    reading();
    card_at_rest();
}

fn reading() {
    let home = Home::new();
    let mut seed = 1u32;
    let mut random = move || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        seed >> 24
    };
    let code: Vec<u8> = (0..0x7000).map(|_| random() as u8).collect();
    home.write("code", &code);
    home.k1("convert code@300 one.wav", "").ok();
    let one = home.read("one.wav");

    // Two channels, each with hiss of its own.
    let mut frames = Vec::new();
    for sample in one[WAV_HEADER..].as_chunks().0.iter().map(|&it| i16::from_le_bytes(it)) {
        for _ in 0..2 {
            frames.extend((sample / 2 + 8 * (random() as i16 - 128)).to_le_bytes());
        }
    }
    let size = (frames.len() * COPIES) as u32;
    let mut hour = one[..WAV_HEADER].to_vec();
    hour[4..8].copy_from_slice(&(size + 36).to_le_bytes());
    hour[22] = 2;
    hour[28..32].copy_from_slice(&(4 * RATE).to_le_bytes());
    hour[32] = 4;
    hour[40..].copy_from_slice(&size.to_le_bytes());
    hour.extend(frames.repeat(COPIES));
    home.write("hour.wav", hour);

    let time = timed(|| drop(home.k1("convert hour.wav@300 back.bin", "").ok()));
    assert!(home.read("back.bin") == code);
    let seconds = f64::from(size / 4 / RATE);
    let what = format!("k1 convert, {:.0} minutes of 44.1 kHz stereo WAV", seconds / 60.0);
    show(&what, format!("{time:.1?}  {:.0}x", seconds / time.as_secs_f64()));
}

fn card_at_rest() {
    const CYCLES: Cycles = Cycles(100_000_000);
    // again: LDA $1000,X; ADC ($40),Y; STA $1100,X; INX; BNE again; INY; JMP again
    const LOOP: [u8; 15] =
        [0xBD, 0x00, 0x10, 0x71, 0x40, 0x9D, 0x00, 0x11, 0xE8, 0xD0, 0xF5, 0xC8, 0x4C, 0x00, 0x03];
    let run_in = |variant| {
        let mut settings = Settings::default();
        settings.variant = variant;
        let mut session = Session::power_on(settings).expect("it starts");
        session.poke(Address(0x300), &LOOP).expect("there is RAM");
        session.start(Address(0x300));
        timed(|| _ = session.run_to_rest(CYCLES))
    };
    let [without, with] = medians([&mut || run_in(Variant::Bare), &mut || run_in(Variant::Rom)]);
    show(
        "speed with the card at rest, against no card",
        format!("{:.2}x", without.div_duration_f64(with)),
    );
}
