; Strings. One in hand is `entry` and `length`, and points into a line, a variable or the buffer.

; Finds a string: a literal, a variable or a part of one.
;   In:    Y = the token before it
;   Out:   entry, length; Y = the token after it
;   Keeps: target, offset
string:
    iny
    lda (line),y
    bpl string_literal
    jsr variable
    falls_into string_variable

; As `string`, once `variable` has been called.
string_variable:
    cmp #OPEN_SUBSTRING
    bne measure
    lda entry + 1
    pha
    lda entry
    pha
    jsr byte_expression
    pha
    dec value + 1               ; negative unless an end is given
    cpx #RANGE_COMMA
    bne .cut
    jsr byte_expression
.cut:
    iny
    pla
    tax
    pla
    sta entry
    pla
    sta entry + 1
    jsr measure
    dex
    cpx length
    bcs string_error
    bit value + 1
    bmi .ended
    cmp value
    bcc string_error
    lda value
.ended:
    stx left
    sec
    sbc left
    bcc string_error
    sta length
    txa
    falls_into advance_entry

; Adds A to `entry`.
advance_entry:
    clc
    adc entry
    sta entry
    bcc .return
    inc entry + 1
.return:
    rts

; As `string`, with Y at the opening quote.
string_literal:
    lda line
    sta entry
    lda line + 1
    sta entry + 1
    iny
    tya
    ldx #-1
    jsr advance_entry
.character:
    inx
    lda (line),y
    iny
    asl
    bcs .character
    stx length
    rts

; Measures the variable's string at `entry`.
;   Out:   A = length
;   Keeps: X
measure:
    sty place
    ldy #0
    lda #END_OF_STRING
.character:
    cmp (entry),y
    beq .end
    iny
    cmp (entry),y
    beq .end
    iny
    bne .character
.end:
    sty length
    tya
    ldy place
    rts

; Finishes an operand that compares the string in hand with another.
;   In: Y = STRING_EQUAL or STRING_HASH
compare_strings:
    lda (line),y
    pha
    lda length
    pha
    lda entry + 1
    pha
    lda entry
    pha
    jsr string
    sty place
    pla
    sta left
    pla
    sta left + 1
    pla
    tay
    eor length
.character:
    bne .compared
    tya
    beq .compared
    dey
    lda (left),y
    eor (entry),y
    jmp .character
.compared:
    ldy place
    cmp #1
    pla
    adc #0                      ; odd for equal strings under =, and for unequal ones under #
    lsr
    jmp give_carry

; Finds where a string is to go.
;   In:  as `variable` leaves them
;   Out: target, offset; Y = the token after it
string_target:
    jsr aim_at_entry
    ldx #0
    cmp #OPEN_STRING_TARGET
    bne .found
    jsr byte_expression
    beq .bad_position
    tax
    dex
    iny
    lda target
    sta entry
    lda target + 1
    sta entry + 1
    jsr measure
    stx offset
    cmp offset
    bcs .found
.bad_position:
    jmp string_error
.found:
    stx offset
    rts

assign_string:
    jsr string_target
    jsr string
    falls_into store_string

; Copies the string in hand to the place that `string_target` found.
store_string:
    sty place
    dec target + 1
    ldy #LINK_FROM_BELOW
    lda (target),y
    clc
    sbc target                  ; the size fits a byte, so the low bytes are enough to find it
    sec
    sbc offset
    cmp length
    bcc .overflow
    lda target
    clc
    adc offset
    sta target
    lda target + 1
    adc #1
    sta target + 1
    ldx #0
    jsr move
    ldy length
    lda #END_OF_STRING
    sta (target),y
    ldy place
    rts
.overflow:
    ldy #string_overflow_message - message
    jmp report_error
