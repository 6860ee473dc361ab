; Expressions, for the assembler and the shell alike.
;
;   expression = [ "<" | ">" ] sum
;   sum        = term [ ( "+" | "-" ) one or two hex digits ]
;   term       = name  |  "$" one to four hex digits  |  "'" character "'"  |  "*"
;
; Each routine starts with Y at its first character, and leaves Y just past what it has read.

; The low or the high byte of a sum, which must be known by now.
read_byte_of_sum:
    pha
    lda forward_count
    pha
    iny
    lda (line_pointer),y
    jsr read_sum
    pla
    cmp forward_count
    bne bad_expression
    pla
    cmp #"<"
    beq .widen
    lda value + 1
    sta value
.widen:
    lda #0
    sta value + 1
    lda (line_pointer),y
    rts

; A term that is not a name.
read_literal:
    iny
    cmp #"$"
    bne .character
    jsr read_number
    jmp read_offset
.character:
    cmp #"'"
    bne .here
    lda (line_pointer),y
    cmp #" "
    bcc bad_expression
    sta value
    lda #0
    sta value + 1
    iny
    lda #"'"
    jsr expect
    bne read_offset             ; always
.here:
    cmp #"*"
    bne bad_expression
    lda context                 ; a shell command has no address
    beq bad_expression
    jsr take_code_address
    falls_into read_distance

; As read_offset, but the digits have no sign of their own. Taken as a signed byte, the *+90 of a
; branch that is out of reach would be a branch backwards. The test for an operator is repeated
; here to keep a call out of read_offset, which every argument passes through.
read_distance:
    lda (line_pointer),y
    cmp #"+"
    beq .apply
    cmp #"-"
    bne .return
.apply:
    jsr read_step
    bcs .add
    dec value + 1
.add:
    jsr add_signed.add
    lda (line_pointer),y
.return:
    rts

bad_expression:
    jmp argument_error

; Evaluates an expression.
;   In:  A = the first character
;   Out: value; A = the character after the expression
read_expression:
    cmp #"<"
    beq read_byte_of_sum
    cmp #">"
    beq read_byte_of_sum
    falls_into read_sum

; As read_expression, but without "<" and ">".
read_sum:
    cmp #"."
    bcc read_literal
    jsr read_name
    sty cursor
    jsr find_symbol
    bcs .defined
    jmp undefined_name
.defined:
    ldy #NAME_SIZE
    lda (record),y
    sta value
    iny
    lda (record),y
    sta value + 1
    ldy cursor
    falls_into read_offset

; Applies the offset, if one follows. It is a signed byte, so +FF is the same as -1.
;   Out: value; A = the character after it; `operator` is set if there was one
read_offset:
    lda (line_pointer),y
    cmp #"+"
    beq .apply
    cmp #"-"
    bne .return
.apply:
    jsr read_step
    jsr add_signed
    lda (line_pointer),y
.return:
    rts

; Reads an operator and its digits.
;   In:  A = "+" or "-"
;   Out: operator; A = the byte to add; carry clear if it stands for a step down
read_step:
    sta operator
    iny
    jsr read_hex_pair
    ldx operator
    cpx #"+"
    beq .return
    eor #$FF
    adc #0                      ; the carry is set, and completes the negation
.return:
    rts

; Adds a signed byte to value. From `.add`, the byte has no sign.
;   In:    A = the byte
;   Keeps: Y
add_signed:
    tax
    bpl .add
    dec value + 1
.add:
    clc
    adc value
    sta value
    bcc .return
    inc value + 1
.return:
    rts
