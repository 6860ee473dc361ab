//! What holds for every input.

use proptest::prelude::*;

use super::{assembled, hex, image, rendered};
use crate::machine::CpuModel;
use crate::machine::cpu::{Instruction, Mode};
use crate::standard::encoding::operand_syntax;
use crate::standard::keywords::directive_spellings;

const ORIGIN: i64 = 0x300;
/// The numbers include the ends of every range, so that a debug build finds an overflow.
const WORDS: &str = r#"lda asl jmp bne bbr0 jeq add m one two @c _d .e 1$ a x y a: z: @w .w else
    0 1 2 3 010 255 256 $FFFF $10000 $FFFFFFFF -1 (1<<63) (~(1<<63)) (1<<62) 'c' ' "" "s" "%5d" "é" é
    + - * / % & | ^ ~ ! < > = == := += << >> && ( ) [ ] { } , , , # : :: :+ :- ? \ \1 {1} . $ .mod
    .sizeof( .defined( .const( .left( .mid( .right( .strat( .sprintf( .ident( .string( .max( .match(
    "main.s" "data.bin" generic longbranch string_escapes c_comments force_range 65c02 6502 error"#;

/// Returns lines that mostly start as statements do, so that they get past the first word.
fn token_soup() -> impl Strategy<Value = String> {
    let words = || prop::sample::select(WORDS.split_whitespace().collect::<Vec<_>>());
    let directive = prop::sample::select(directive_spellings().collect::<Vec<_>>());
    let label = prop::sample::select(&[" ", " ", " ", "one ", "two: ", "m ", ": ", "- ", ""][..]);
    let operand = prop::collection::vec((prop::sample::select(&["", " ", ","][..]), words()), 0..5);
    let line = (label, prop_oneof![directive, words()], operand).prop_map(|(label, word, rest)| {
        let rest: String = rest.into_iter().flat_map(|(gap, word)| [gap, word]).collect();
        format!("{label}{word} {rest}\n")
    });
    prop::collection::vec(line, 1..12).prop_map(|lines| lines.concat() + "-- data.bin\nabc")
}

/// Returns an instruction's text and its bytes, unless it is an undocumented one.
fn disassemble(cpu: CpuModel, bytes: [u8; 3], address: i64) -> Option<(String, Vec<u8>)> {
    let Instruction { mnemonic, mode, documented } = Instruction::decode(cpu, bytes[0]);
    let length = usize::from(mode.length());
    let target = address + length as i64 + i64::from(bytes[length - 1] as i8);
    let size =
        if matches!(mode, Mode::Absolute | Mode::AbsoluteX | Mode::AbsoluteY) { "a:" } else { "" };
    let operand = operand_syntax(mode)
        .replace("no operand", "")
        .replace("value", &bytes[1].to_string())
        .replace("zp", &format!("${:02X}", bytes[1]))
        .replace("address", &format!("${:04X}", u16::from_le_bytes([bytes[1], bytes[2]])))
        .replace("label", &target.to_string());
    documented.then(|| (format!(" {mnemonic} {size}{operand}\n"), bytes[..length].to_vec()))
}

proptest! {
    #[test]
    fn any_text_is_assembled_or_refused(text in r"(\PC|[ -~]{9}|\n|\t|\x00){0,80}") {
        let assembly = assembled(&text);
        prop_assert_eq!(rendered(&assembly).is_empty(), assembly.diagnostics.is_empty());
    }

    #[test]
    fn any_words_give_messages_with_a_place(text in token_soup()) {
        let assembly = assembled(&text);
        for diagnostic in &assembly.diagnostics {
            prop_assert!(diagnostic.span.is_some(), "{}", diagnostic.render());
        }
    }

    #[test]
    fn a_disassembly_gives_back_its_bytes(is_cmos: bool, groups: Vec<[u8; 3]>) {
        let (cpu, name) = if is_cmos { (CpuModel::Cmos, "65C02") } else { (CpuModel::Nmos, "6502") };
        let (mut source, mut bytes) = (format!(".setcpu \"{name}\"\n"), Vec::new());
        for group in groups {
            if let Some((line, used)) = disassemble(cpu, group, ORIGIN + bytes.len() as i64) {
                source += &line;
                bytes.extend(used);
            }
        }
        let assembly = assembled(&source);
        prop_assert_eq!(rendered(&assembly), "");
        prop_assert_eq!(image(&assembly), hex(&bytes));
    }
}
