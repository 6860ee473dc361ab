//! The opcodes of the 6502 and the 65C02 as a plain chart, which shares nothing with the firmware's packed tables.

use std::sync::LazyLock;

use k1::Edition;

const NMOS_MNEMONICS: &str = "
    PHP CLC PLP SEC PHA CLI PLA SEI DEY TYA TAY CLV INY CLD INX SED
    TXA TXS TAX TSX DEX NOP BRK RTI RTS BPL BMI BVC BVS BCC BCS BNE
    BEQ JSR BIT JMP STY LDY CPY CPX ORA AND EOR ADC STA LDA CMP SBC
    ASL ROL LSR ROR STX LDX DEC INC";
const CMOS_MNEMONICS: &str = "
    PHP CLC PLP SEC PHA CLI PLA SEI DEY TYA TAY CLV INY CLD INX SED
    BRK INA JSR DEA RTI PHY RTS PLY TXA TXS TAX TSX DEX PHX NOP PLX
    TSB TRB BIT STZ STY LDY CPY CPX ORA AND EOR ADC STA LDA CMP SBC
    ASL ROL LSR ROR STX LDX DEC INC JMP BPL BMI BVC BVS BCC BCS BNE
    BEQ BRA";

/// Eight opcodes a row, from $00. In a form, `b` is a byte, `w` a word and `r` a branch's target.
const CHART: &str = "
    BRK       |ORA (b,X) |-         |-         |-         |ORA b     |ASL b     |-         |
    PHP       |ORA #b    |ASL       |-         |-         |ORA w     |ASL w     |-         |
    BPL r     |ORA (b),Y |-         |-         |-         |ORA b,X   |ASL b,X   |-         |
    CLC       |ORA w,Y   |-         |-         |-         |ORA w,X   |ASL w,X   |-         |
    JSR w     |AND (b,X) |-         |-         |BIT b     |AND b     |ROL b     |-         |
    PLP       |AND #b    |ROL       |-         |BIT w     |AND w     |ROL w     |-         |
    BMI r     |AND (b),Y |-         |-         |-         |AND b,X   |ROL b,X   |-         |
    SEC       |AND w,Y   |-         |-         |-         |AND w,X   |ROL w,X   |-         |
    RTI       |EOR (b,X) |-         |-         |-         |EOR b     |LSR b     |-         |
    PHA       |EOR #b    |LSR       |-         |JMP w     |EOR w     |LSR w     |-         |
    BVC r     |EOR (b),Y |-         |-         |-         |EOR b,X   |LSR b,X   |-         |
    CLI       |EOR w,Y   |-         |-         |-         |EOR w,X   |LSR w,X   |-         |
    RTS       |ADC (b,X) |-         |-         |-         |ADC b     |ROR b     |-         |
    PLA       |ADC #b    |ROR       |-         |JMP (w)   |ADC w     |ROR w     |-         |
    BVS r     |ADC (b),Y |-         |-         |-         |ADC b,X   |ROR b,X   |-         |
    SEI       |ADC w,Y   |-         |-         |-         |ADC w,X   |ROR w,X   |-         |
    -         |STA (b,X) |-         |-         |STY b     |STA b     |STX b     |-         |
    DEY       |-         |TXA       |-         |STY w     |STA w     |STX w     |-         |
    BCC r     |STA (b),Y |-         |-         |STY b,X   |STA b,X   |STX b,Y   |-         |
    TYA       |STA w,Y   |TXS       |-         |-         |STA w,X   |-         |-         |
    LDY #b    |LDA (b,X) |LDX #b    |-         |LDY b     |LDA b     |LDX b     |-         |
    TAY       |LDA #b    |TAX       |-         |LDY w     |LDA w     |LDX w     |-         |
    BCS r     |LDA (b),Y |-         |-         |LDY b,X   |LDA b,X   |LDX b,Y   |-         |
    CLV       |LDA w,Y   |TSX       |-         |LDY w,X   |LDA w,X   |LDX w,Y   |-         |
    CPY #b    |CMP (b,X) |-         |-         |CPY b     |CMP b     |DEC b     |-         |
    INY       |CMP #b    |DEX       |-         |CPY w     |CMP w     |DEC w     |-         |
    BNE r     |CMP (b),Y |-         |-         |-         |CMP b,X   |DEC b,X   |-         |
    CLD       |CMP w,Y   |-         |-         |-         |CMP w,X   |DEC w,X   |-         |
    CPX #b    |SBC (b,X) |-         |-         |CPX b     |SBC b     |INC b     |-         |
    INX       |SBC #b    |NOP       |-         |CPX w     |SBC w     |INC w     |-         |
    BEQ r     |SBC (b),Y |-         |-         |-         |SBC b,X   |INC b,X   |-         |
    SED       |SBC w,Y   |-         |-         |-         |SBC w,X   |INC w,X   |-         |";

/// What the 65C02 edition adds.
const ADDITIONS: &str = "
    80 BRA r  |DA PHX    |5A PHY    |FA PLX    |7A PLY    |1A INA    |3A DEA    |7C JMP (w,X)|
    64 STZ b  |74 STZ b,X|9C STZ w  |9E STZ w,X|04 TSB b  |0C TSB w  |14 TRB b  |1C TRB w  |
    12 ORA (b)|32 AND (b)|52 EOR (b)|72 ADC (b)|92 STA (b)|B2 LDA (b)|D2 CMP (b)|F2 SBC (b)|
    89 BIT #b |34 BIT b,X|3C BIT w,X";

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub opcode: u8,
    pub mnemonic: &'static str,
    pub form: &'static str,
}

impl Instruction {
    fn new(opcode: u8, cell: &'static str) -> Self {
        Self { opcode, mnemonic: &cell[..3], form: cell[3..].trim() }
    }

    pub fn size(self) -> u16 {
        1 + u16::from(!self.form.is_empty()) + u16::from(self.form.contains('w'))
    }
}

static NMOS: LazyLock<Vec<Instruction>> = LazyLock::new(|| {
    let cells = (0..=u8::MAX).zip(CHART.split('|').map(str::trim));
    let defined = cells.filter(|&(_, cell)| cell != "-");
    defined.map(|(opcode, cell)| Instruction::new(opcode, cell)).collect()
});

static CMOS: LazyLock<Vec<Instruction>> = LazyLock::new(|| {
    let added = ADDITIONS.split('|').map(str::trim).map(|cell| {
        Instruction::new(u8::from_str_radix(&cell[..2], 16).expect("an opcode"), &cell[3..])
    });
    NMOS.iter().copied().chain(added).collect()
});

pub fn instructions(edition: Edition) -> &'static [Instruction] {
    if edition == Edition::Cmos { &CMOS } else { &NMOS }
}

/// In the order of their tokens, from $01.
pub fn mnemonics(edition: Edition) -> impl Iterator<Item = &'static str> {
    if edition == Edition::Cmos { CMOS_MNEMONICS } else { NMOS_MNEMONICS }.split_whitespace()
}

pub fn encode(mnemonic: &str, form: &str, edition: Edition) -> Option<u8> {
    let found = instructions(edition).iter().find(|it| it.mnemonic == mnemonic && it.form == form);
    found.map(|instruction| instruction.opcode)
}

pub fn decode(opcode: u8, edition: Edition) -> Option<Instruction> {
    instructions(edition).iter().copied().find(|instruction| instruction.opcode == opcode)
}
