; The 6502 edition, whose tokens run implied, branches, general.

FOR_65C02 = false

IMPLIED = (
    FIRST_IMPLIED @
    "TXA" @ $8A @ "TXS" @ $9A @ "TAX" @ $AA @ "TSX" @ $BA @
    "DEX" @ $CA @ "NOP" @ $EA @ "BRK" @ $00 @ "RTI" @ $40 @
    "RTS" @ $60 )

BRANCHES = CONDITIONAL_BRANCHES

GENERAL = (
    general("JSR", $14, 0) @
    general("BIT", $20, ZP) @
    general("JMP", $40, IND) @
    COMMON_GENERAL )

#fn mnemonic_column(index) => (
    column(IMPLIED, 4, index) @ column(BRANCHES, 4, index) @ column(GENERAL, 5, index) )

FIRST_BRANCH  = rows(IMPLIED, 4)
FIRST_GENERAL = FIRST_BRANCH + rows(BRANCHES, 4)
#assert FIRST_BRANCH == $1A && FIRST_GENERAL == $22 && TOKEN_COUNT == $39

; A directive's token lies above every mnemonic's.
#fn directive_token(letter) => letter + 1

#ruledef edition {
    ; Zeroes a byte of zero page. A, N and Z are clobbered.
    clear {address} => asm {
        lda #0
        sta {address}
    }

    ; Every opcode is its base plus its step.
    mend_opcode => 0`0

    ; Both work on A.
    letter_to_token => asm {
        clc
        adc #1
    }
    token_to_letter => asm {
        sec
        sbc #1
    }

    ; Both test the token in A, of a mnemonic that takes an argument.
    if_branch {target} => asm {
        cmp #FIRST_GENERAL
        bcc {target}
    }
    unless_branch {target} => asm {
        cmp #FIRST_GENERAL
        bcs {target}
    }
}
