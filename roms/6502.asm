; The documented instructions of the NMOS 6502, as customasm rules. Nothing else assembles, so
; the firmware runs on every 6502 and 65C02. Where two rules fit, the shorter encoding wins.

#fn displacement(target, branch) => {
    distance = target - (branch + 2)
    $assert(distance >= -128 && distance <= 127, "the branch is out of reach")
    distance`8
}

#ruledef nmos_6502 {
    ora #{a: i8}       => $09 @ a
    ora {a: u8}        => $05 @ a
    ora {a: u8},x      => $15 @ a
    ora {a: u16}       => $0D @ $le(a)
    ora {a: u16},x     => $1D @ $le(a)
    ora {a: u16},y     => $19 @ $le(a)
    ora ({a: u8},x)    => $01 @ a
    ora ({a: u8}),y    => $11 @ a

    and #{a: i8}       => $29 @ a
    and {a: u8}        => $25 @ a
    and {a: u8},x      => $35 @ a
    and {a: u16}       => $2D @ $le(a)
    and {a: u16},x     => $3D @ $le(a)
    and {a: u16},y     => $39 @ $le(a)
    and ({a: u8},x)    => $21 @ a
    and ({a: u8}),y    => $31 @ a

    eor #{a: i8}       => $49 @ a
    eor {a: u8}        => $45 @ a
    eor {a: u8},x      => $55 @ a
    eor {a: u16}       => $4D @ $le(a)
    eor {a: u16},x     => $5D @ $le(a)
    eor {a: u16},y     => $59 @ $le(a)
    eor ({a: u8},x)    => $41 @ a
    eor ({a: u8}),y    => $51 @ a

    adc #{a: i8}       => $69 @ a
    adc {a: u8}        => $65 @ a
    adc {a: u8},x      => $75 @ a
    adc {a: u16}       => $6D @ $le(a)
    adc {a: u16},x     => $7D @ $le(a)
    adc {a: u16},y     => $79 @ $le(a)
    adc ({a: u8},x)    => $61 @ a
    adc ({a: u8}),y    => $71 @ a

    sta {a: u8}        => $85 @ a
    sta {a: u8},x      => $95 @ a
    sta {a: u16}       => $8D @ $le(a)
    sta {a: u16},x     => $9D @ $le(a)
    sta {a: u16},y     => $99 @ $le(a)
    sta ({a: u8},x)    => $81 @ a
    sta ({a: u8}),y    => $91 @ a

    lda #{a: i8}       => $A9 @ a
    lda {a: u8}        => $A5 @ a
    lda {a: u8},x      => $B5 @ a
    lda {a: u16}       => $AD @ $le(a)
    lda {a: u16},x     => $BD @ $le(a)
    lda {a: u16},y     => $B9 @ $le(a)
    lda ({a: u8},x)    => $A1 @ a
    lda ({a: u8}),y    => $B1 @ a

    cmp #{a: i8}       => $C9 @ a
    cmp {a: u8}        => $C5 @ a
    cmp {a: u8},x      => $D5 @ a
    cmp {a: u16}       => $CD @ $le(a)
    cmp {a: u16},x     => $DD @ $le(a)
    cmp {a: u16},y     => $D9 @ $le(a)
    cmp ({a: u8},x)    => $C1 @ a
    cmp ({a: u8}),y    => $D1 @ a

    sbc #{a: i8}       => $E9 @ a
    sbc {a: u8}        => $E5 @ a
    sbc {a: u8},x      => $F5 @ a
    sbc {a: u16}       => $ED @ $le(a)
    sbc {a: u16},x     => $FD @ $le(a)
    sbc {a: u16},y     => $F9 @ $le(a)
    sbc ({a: u8},x)    => $E1 @ a
    sbc ({a: u8}),y    => $F1 @ a

    asl                => $0A
    asl {a: u8}        => $06 @ a
    asl {a: u8},x      => $16 @ a
    asl {a: u16}       => $0E @ $le(a)
    asl {a: u16},x     => $1E @ $le(a)

    rol                => $2A
    rol {a: u8}        => $26 @ a
    rol {a: u8},x      => $36 @ a
    rol {a: u16}       => $2E @ $le(a)
    rol {a: u16},x     => $3E @ $le(a)

    lsr                => $4A
    lsr {a: u8}        => $46 @ a
    lsr {a: u8},x      => $56 @ a
    lsr {a: u16}       => $4E @ $le(a)
    lsr {a: u16},x     => $5E @ $le(a)

    ror                => $6A
    ror {a: u8}        => $66 @ a
    ror {a: u8},x      => $76 @ a
    ror {a: u16}       => $6E @ $le(a)
    ror {a: u16},x     => $7E @ $le(a)

    dec {a: u8}        => $C6 @ a
    dec {a: u8},x      => $D6 @ a
    dec {a: u16}       => $CE @ $le(a)
    dec {a: u16},x     => $DE @ $le(a)

    inc {a: u8}        => $E6 @ a
    inc {a: u8},x      => $F6 @ a
    inc {a: u16}       => $EE @ $le(a)
    inc {a: u16},x     => $FE @ $le(a)

    ldx #{a: i8}       => $A2 @ a
    ldx {a: u8}        => $A6 @ a
    ldx {a: u8},y      => $B6 @ a
    ldx {a: u16}       => $AE @ $le(a)
    ldx {a: u16},y     => $BE @ $le(a)

    ldy #{a: i8}       => $A0 @ a
    ldy {a: u8}        => $A4 @ a
    ldy {a: u8},x      => $B4 @ a
    ldy {a: u16}       => $AC @ $le(a)
    ldy {a: u16},x     => $BC @ $le(a)

    stx {a: u8}        => $86 @ a
    stx {a: u8},y      => $96 @ a
    stx {a: u16}       => $8E @ $le(a)

    sty {a: u8}        => $84 @ a
    sty {a: u8},x      => $94 @ a
    sty {a: u16}       => $8C @ $le(a)

    cpx #{a: i8}       => $E0 @ a
    cpx {a: u8}        => $E4 @ a
    cpx {a: u16}       => $EC @ $le(a)

    cpy #{a: i8}       => $C0 @ a
    cpy {a: u8}        => $C4 @ a
    cpy {a: u16}       => $CC @ $le(a)

    bit {a: u8}        => $24 @ a
    bit {a: u16}       => $2C @ $le(a)

    jmp {a: u16}       => $4C @ $le(a)
    jmp ({a: u16})     => $6C @ $le(a)

    jsr {a: u16}       => $20 @ $le(a)

    bpl {a: u16}       => $10 @ displacement(a, $)
    bmi {a: u16}       => $30 @ displacement(a, $)
    bvc {a: u16}       => $50 @ displacement(a, $)
    bvs {a: u16}       => $70 @ displacement(a, $)
    bcc {a: u16}       => $90 @ displacement(a, $)
    bcs {a: u16}       => $B0 @ displacement(a, $)
    bne {a: u16}       => $D0 @ displacement(a, $)
    beq {a: u16}       => $F0 @ displacement(a, $)

    brk => $00
    clc => $18
    cld => $D8
    cli => $58
    clv => $B8
    dex => $CA
    dey => $88
    inx => $E8
    iny => $C8
    nop => $EA
    pha => $48
    php => $08
    pla => $68
    plp => $28
    rti => $40
    rts => $60
    sec => $38
    sed => $F8
    sei => $78
    tax => $AA
    tay => $A8
    tsx => $BA
    txa => $8A
    txs => $9A
    tya => $98
}
