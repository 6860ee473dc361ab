; What the 65C02 edition's own code uses of that processor, on top of 6502.asm.

#ruledef cmos_65c02 {
    bit #{a: i8} => $89 @ a
    phy          => $5A
    ply          => $7A
    stz {a: u8}  => $64 @ a

    ; A jump within a branch's reach becomes a BRA, since the shorter encoding wins.
    jmp {a: u16} => $80 @ displacement(a, $)
}
