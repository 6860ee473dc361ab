; Instructions with an argument: from its form to a mode, and from the mode to code.
; Each entry has X = token and Y = the place of the argument, and ends at emit_last.

; A branch to any expression.
branch:
    lda (line_pointer),y
    jsr read_expression
    sty cursor
    ldx #code_pointer
    jsr branch_offset
    bne bad_operand
    sta value
    ldx token
    lda base_opcodes,x
    bne emit_with_byte          ; always

; A shift of the accumulator, or a missing argument.
no_operand:
    sty cursor
    ldy #MODE_NONE
    jsr encode
    bcs bad_operand
    bcc emit_with_byte.last     ; always

; #byte
immediate:
    iny
    lda (line_pointer),y
    jsr read_expression
    lda #MODE_IMMEDIATE
    falls_into byte_operand

; A mode that takes nothing but a byte.
;   In: A = mode, value
byte_operand:
    ldx value + 1
    bne bad_operand
    sty cursor
    tay
    ldx token
    jsr encode
    bcc emit_with_byte
    falls_into bad_operand

bad_operand:
    jmp mode_error

; Tells the argument's form from its first character, and reads the plain and indexed forms.
general_instruction:
    lda (line_pointer),y
    cmp #"#"
    bcc no_operand
    beq immediate
    cmp #"("
    beq indirect
    jsr read_expression
    ldx #MODE_BYTE
    cmp #","
    bne narrowest
    iny
    lda (line_pointer),y
    iny
    ldx #MODE_BYTE_X
    cmp #"X"
    beq narrowest
    ldx #MODE_BYTE_Y
    cmp #"Y"
    bne bad_operand
    falls_into narrowest

; Takes the form for a byte if the value fits and the mnemonic has one, else the form for a word.
;   In: X = the mode for a byte, value
narrowest:
    sty cursor
    txa
    tay
    ldx token
    lda value + 1
    bne .widen
    jsr encode
    bcc emit_with_byte
.widen:
    iny
    jsr encode
    bcs bad_operand
    jsr emit
    ldy cursor
    falls_into emit_word

; Emits `value` as the statement's last two bytes.
;   In: Y = the place after the argument
emit_word:
    lda value
    jsr emit
    lda value + 1
    jmp emit_last

; Emits a two-byte instruction.
;   In: A = opcode, value, cursor
emit_with_byte:
    jsr emit
    lda value
.last:
    ldy cursor
    jmp emit_last

; (address)  (address,X)  (byte),Y
indirect:
    iny
    lda (line_pointer),y
    jsr read_expression
    ldx #MODE_INDIRECT
    cmp #","
    bne .close
    iny
    lda #"X"
    jsr expect
    ldx #MODE_INDIRECT_X
.close:
    lda #")"
    jsr expect
    lda (line_pointer),y
    cmp #","
    bne narrowest
    cpx #MODE_INDIRECT
    bne narrowest               ; which leaves the comma to be refused
    iny
    lda #"Y"
    jsr expect
    lda #MODE_INDIRECT_Y
    jmp byte_operand

; Steps over a character that must be there.
;   In:    A = the character
;   Keeps: X
expect:
    cmp (line_pointer),y
    bne .missing
    iny
    rts
.missing:
    jmp argument_error

; Works out a branch's second byte. The target is in reach if its distance from the opcode, plus
; 126, fits a byte; and that sum with its top bit flipped is the answer.
;   In:  value = the target, page_slip; X = the zero-page address of a pointer to the opcode
;   Out: A = the offset; Z set if the target is in reach
branch_offset:
    sec
    lda value
    sbc 0,x
    tay
    lda value + 1
    sbc 1,x
    tax
    tya
    clc
    adc #126
    bcc .flip
    inx
.flip:
    eor #$80
    cpx #0
    beq .return
    cpx page_slip               ; the offset's other reading gives the same byte
.return:
    rts
