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
.settle:                        ; with A as the high byte, and no second reading
    sta value + 1
    clear page_slip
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
    clear value + 1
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
    jsr read_offset             ; here a distance: as a signed byte, *+90 would lie behind
    lda value + 1
    sec
    sbc page_slip
    jmp read_byte_of_sum.settle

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

; Applies the offset, if one follows. It is a signed byte, so +FF is the same as -1. Read as a plain
; distance, its digits might lead to the same place in the next page or the one before.
;   Out: value; A = the character after it; `operator` is set if there was one;
;        page_slip = the pages by which `value` is above that other reading: -1, 0 or 1
read_offset:
    ldx #0
    lda (line_pointer),y
    cmp #"+"
    beq .apply
    cmp #"-"
    beq .apply
    stx page_slip
    rts
.apply:
    sta operator
    iny
    jsr read_hex_pair
    ldx operator
    cpx #"+"
    beq .signed
    eor #$FF
    adc #0                      ; the carry is set, and completes the negation
.signed:
    ldx #0
    bcs .upwards                ; as -0 is
    inx
.upwards:
    cmp #0
    bpl .add
    dex
.add:
    stx page_slip
    jsr add_signed
    lda (line_pointer),y
    rts

; Adds a signed byte to value.
;   In:    A = the byte
;   Keeps: Y, page_slip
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
