; The processor as KRUSADER sees it. This file takes no bytes: opcodes.asm lays its columns out.

; ---- Mnemonics. The edition's file builds IMPLIED, BRANCHES and GENERAL from these parts, and a
; mnemonic's token is its row, counting through all three.

; Token 0 is never stored, and stands for junk.
FIRST_IMPLIED = (
    "???" @ $00 @
    "PHP" @ $08 @ "CLC" @ $18 @ "PLP" @ $28 @ "SEC" @ $38 @
    "PHA" @ $48 @ "CLI" @ $58 @ "PLA" @ $68 @ "SEI" @ $78 @
    "DEY" @ $88 @ "TYA" @ $98 @ "TAY" @ $A8 @ "CLV" @ $B8 @
    "INY" @ $C8 @ "CLD" @ $D8 @ "INX" @ $E8 @ "SED" @ $F8 )

CONDITIONAL_BRANCHES = (
    "BPL" @ $10 @ "BMI" @ $30 @ "BVC" @ $50 @ "BVS" @ $70 @
    "BCC" @ $90 @ "BCS" @ $B0 @ "BNE" @ $D0 @ "BEQ" @ $F0 )

; A general mnemonic has the absolute mode, and those that its last column names.
ACC = %00000001
IMM = %00000010
ZP  = %00000100
ZPX = %00001000
ZPY = %00010000
ABX = %00100000
ABY = %01000000
IND = %10000000                 ; around a word for JMP, and around a byte for the others

; The table keeps the modes that a mnemonic lacks, so that a mode which needs nothing always passes.
#fn general(mnemonic, base_opcode, modes) => mnemonic @ base_opcode @ (!modes)`8

COMMON_GENERAL = (
    general("STY", $80, ZP | ZPX) @
    general("LDY", $A0, ZP | ZPX | ABX | IMM) @
    general("CPY", $C0, ZP | IMM) @
    general("CPX", $E0, ZP | IMM) @
    general("ORA", $01, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("AND", $21, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("EOR", $41, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("ADC", $61, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("STA", $81, ZP | ZPX | ABX | ABY | IND) @
    general("LDA", $A1, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("CMP", $C1, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("SBC", $E1, ZP | ZPX | ABX | ABY | IND | IMM) @
    general("ASL", $02, ZP | ZPX | ABX | ACC) @
    general("ROL", $22, ZP | ZPX | ABX | ACC) @
    general("LSR", $42, ZP | ZPX | ABX | ACC) @
    general("ROR", $62, ZP | ZPX | ABX | ACC) @
    general("STX", $82, ZP | ZPY) @
    general("LDX", $A2, ZP | ZPY | ABY | IMM) @
    general("DEC", $C2, ZP | ZPX | ABX) @
    general("INC", $E2, ZP | ZPX | ABX) )

TOKEN_COUNT = rows(IMPLIED, 4) + rows(BRANCHES, 4) + rows(GENERAL, 5)
NOT_A_STATEMENT = $FF           ; stands in `token` while a shell command is read

; ---- Addressing modes
;
; An opcode is the mnemonic's base plus the mode's step, and there is one step for odd bases and
; another for even ones. The picture picks the characters of OPERAND_PICTURE that show the mode.

OPERAND_PICTURE = "#($,X),Y"
NEVER = $80
#fn on_65c02(step) => FOR_65C02 ? step : NEVER

MODES = (
;   needs  odd             even            bytes   picture
    ZP   @ $04           @ $04           @ $01 @ %00100000 @    ; $nn
    $00  @ $0C           @ $0C           @ $02 @ %00100000 @    ; $nnnn
    ZPX  @ $14           @ $14           @ $01 @ %00111000 @    ; $nn,X
    ABX  @ $1C           @ $1C           @ $02 @ %00111000 @    ; $nnnn,X
    ZPY  @ NEVER         @ $14           @ $01 @ %00100011 @    ; $nn,Y
    ABY  @ $18           @ $1C           @ $02 @ %00100011 @    ; $nnnn,Y
    IND  @ on_65c02($11) @ NEVER         @ $01 @ %01100100 @    ; ($nn)
    IND  @ NEVER         @ $2C           @ $02 @ %01100100 @    ; ($nnnn)
    IND  @ $00           @ NEVER         @ $01 @ %01111100 @    ; ($nn,X)
    IND  @ NEVER         @ on_65c02($3C) @ $02 @ %01111100 @    ; ($nnnn,X)
    IND  @ $10           @ NEVER         @ $01 @ %01100111 @    ; ($nn),Y
    IMM  @ $08           @ $00           @ $01 @ %10100000 @    ; #$nn
    ACC  @ NEVER         @ $08           @ $00 @ %00000000 )    ; no operand

; Each of the first five is followed by the same mode for a word.
MODE_BYTE       = 0
MODE_BYTE_X     = 2
MODE_BYTE_Y     = 4
MODE_INDIRECT   = 6
MODE_INDIRECT_X = 8
MODE_INDIRECT_Y = 10
MODE_IMMEDIATE  = 11
MODE_NONE       = 12
MODE_WORD       = MODE_BYTE + 1
#assert MODE_NONE == rows(MODES, 5) - 1
