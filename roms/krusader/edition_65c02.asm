; The 65C02 edition, whose tokens run implied, general, branches.

#include "../65c02.asm"

FOR_65C02 = true

; JSR is a general mnemonic all the same, with its base opcode here.
IMPLIED = (
    FIRST_IMPLIED @
    "BRK" @ $00 @ "INA" @ $1A @ "JSR" @ $14 @ "DEA" @ $3A @
    "RTI" @ $40 @ "PHY" @ $5A @ "RTS" @ $60 @ "PLY" @ $7A @
    "TXA" @ $8A @ "TXS" @ $9A @ "TAX" @ $AA @ "TSX" @ $BA @
    "DEX" @ $CA @ "PHX" @ $DA @ "NOP" @ $EA @ "PLX" @ $FA )

GENERAL = (
    general("TSB", $00, ZP) @
    general("TRB", $10, ZP) @
    general("BIT", $20, ZP | ZPX | ABX | IMM) @
    general("STZ", $60, ZP | ZPX | ABX) @
    COMMON_GENERAL @
    general("JMP", $40, IND) )

BRA_OPCODE = $80
BRANCHES = CONDITIONAL_BRANCHES @ "BRA" @ BRA_OPCODE

#fn mnemonic_column(index) => (
    column(IMPLIED, 4, index) @ column(GENERAL, 5, index) @ column(BRANCHES, 4, index) )

FIRST_GENERAL = rows(IMPLIED, 4)
FIRST_BRANCH  = FIRST_GENERAL + rows(GENERAL, 5)
#assert FIRST_GENERAL == $21 && FIRST_BRANCH == $3A && TOKEN_COUNT == $43

JSR_TOKEN = $13
BIT_TOKEN = FIRST_GENERAL + 2
STZ_TOKEN = FIRST_GENERAL + 3

; A directive's token lies above every mnemonic's.
#fn directive_token(letter) => 2 * letter + 1

#ruledef edition {
    ; Zeroes a byte of zero page.
    clear {address} => asm { stz {address} }

    ; Ends `encode` for the three opcodes that are not their base plus their step: BIT #$nn is $89,
    ; and STZ with a word is $9C, or $9E two modes on. Only a word's step has bit 3 set.
    mend_opcode => asm {
        cpx #BIT_TOKEN
        bne not_bit
        cpy #MODE_IMMEDIATE
        bne done
        lda #$89
    not_bit:
        cpx #STZ_TOKEN
        bne done
        bit #%00001000
        beq done
        tya
        adc #$9C - MODE_WORD - 1    ; the carry adds the 1
    done:
        clc
    }

    ; Both work on A.
    letter_to_token => asm {
        sec
        rol
    }
    token_to_letter => asm {
        lsr
    }

    ; Both test the token in A, of a mnemonic that takes an argument.
    if_branch {target} => asm {
        cmp #FIRST_BRANCH
        bcs {target}
    }
    unless_branch {target} => asm {
        cmp #FIRST_BRANCH
        bcc {target}
    }
}
