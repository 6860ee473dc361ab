; The disassembler. It has no tables of its own, but searches the assembler's: slow for a 6502,
; and still far quicker than the terminal.

DISASSEMBLY_LINES = 20
BYTES_COLUMN = 6                ; each byte brings a space of its own
NAME_COLUMN = 19
OPERAND_COLUMN = 25

; D: disassembles from an address, or from where it last stopped.
command_disassemble:
    beq .start
    jsr read_last_expression
    lda value
    sta next_instruction
    lda value + 1
    sta next_instruction + 1
.start:
    lda #DISASSEMBLY_LINES
    sta lines_left
.line:
    jsr disassemble
    dec lines_left
    bne .line
    rts

; Prints the instruction at next_instruction, and moves that on.
disassemble:
    jsr print_newline
    ldx #next_instruction
    jsr print_word
    lda #BYTES_COLUMN
    jsr pad_to_column
    jsr take_byte
    jsr decode
    stx token
    sty mode
    lda operand_sizes,y
    beq .name
    lsr
    jsr take_byte
    sta value
    bcs .name
    jsr take_byte
    sta value + 1
.name:
    lda #NAME_COLUMN
    jsr pad_to_column
    lda token
    jsr print_mnemonic
    cpy #MODE_NONE
    beq .return
    lda token
    unless_branch .operand

    lda value                   ; a branch shows its target
    ldx next_instruction
    stx value
    ldx next_instruction + 1
    stx value + 1
    jsr add_signed
    ldy #MODE_WORD

.operand:
    lda #OPERAND_COLUMN
    jsr pad_to_column
    lda mode_pictures,y
    sta mode                    ; shifted out, a bit a character
    ldx #0
.character:
    asl mode
    bcc .next
    lda operand_picture,x
    jsr print_character
    cmp #"$"
    bne .next
    lda operand_sizes,y
    lsr
    bcs .low
    lda value + 1
    jsr print_byte
.low:
    lda value
    jsr print_byte
.next:
    inx
    lda mode
    bne .character
.return:
    rts

; Prints and steps over the byte at next_instruction.
;   Out:   A = the byte
;   Keeps: Y, carry
take_byte:
    php
    jsr print_space
    ldx #0
    lda (next_instruction,x)
    pha
    jsr print_byte
    inc next_instruction
    bne .done
    inc next_instruction + 1
.done:
    pla
    plp
    rts

; Finds an opcode by trying every mnemonic in every mode.
;   In:  A = an opcode
;   Out: X = its token, or 0 if it is undefined; Y = its mode, MODE_BYTE for a branch
decode:
    sta scratch
    ldx #TOKEN_COUNT - 1
.token:
#if FOR_65C02 {
    ldy #MODE_BYTE
    cpx #FIRST_BRANCH
    bcs .single
    ldy #MODE_NONE
    cpx #FIRST_GENERAL
    bcs .mode
    cpx #JSR_TOKEN
    beq .mode
} #else {
    ldy #MODE_NONE
    cpx #FIRST_GENERAL
    bcs .mode
    cpx #FIRST_BRANCH
    bcc .single
    ldy #MODE_BYTE
}
.single:
    lda base_opcodes,x
    cmp scratch
    beq .return
.next_token:
    dex
    bne .token
.return:
    rts
.mode:
    jsr encode
    bcs .next_mode
    cmp scratch
    beq .return
.next_mode:
    dey
    bpl .mode
    bmi .next_token             ; always
