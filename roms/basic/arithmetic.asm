; Multiplication and division, on magnitudes.

; Finishes *, /, MOD and RND. All four results are negative when the operands' signs differ.
;   In: as an operator's handler
product:
    pla
    sta left
    pla
    sta left + 1
    sta sign
    bpl .left_positive
    ldx #left
    jsr negate
.left_positive:
    lda value + 1
    bpl .both_positive
    eor sign
    sta sign
    jsr negate_value
.both_positive:
    lda handler
    cmp #low(apply_divided)
    bcc multiply
    php
    jsr divide
    plp
    bne .give
    lda left
    ldx left + 1
.give:
    sta value
    stx value + 1
    jmp give_signed

; Stops at the right operand's last set bit. The sum is kept in `probe`.
multiply:
    ldx #0
    stx probe
.bit:
    lsr value + 1
    ror value
    bcc .added
    lda probe
    clc
    adc left
    sta probe
    txa
    adc left + 1
    tax
    bmi .overflow
.added:
    lda value
    ora value + 1
    beq .done
    asl left
    rol left + 1
    bpl .bit
.overflow:
    jmp overflow_error
.done:
    lda probe
    jmp product.give

; Divides `left` by `value`. Either the quotient or the remainder fits a byte, and each case has
; its own short loop.
;   Out: left = the quotient; A, X = the remainder, low and high
divide:
    lda value + 1
    bne divide_by_word
    lda value
    beq multiply.overflow
    falls_into divide_by_byte

; As `divide`, by the low byte of `value` alone.
divide_by_byte:
    ldx #16
    lda left + 1
    cmp value
    bcs .both_bytes
    ldx left                    ; the high byte is all remainder, which saves eight steps
    stx left + 1
    ldx #0
    stx left
    ldx #8
    skip_to .bit
.both_bytes:
    lda #0
.bit:
    asl left
    rol left + 1
    rol
    bcs .fits
    cmp value
    bcc .next
.fits:
    sbc value
    inc left
.next:
    dex
    bne .bit
    rts

; The remainder grows in left + 1 and A, while the quotient takes the place of the low byte.
divide_by_word:
    sty place
    ldx #8
    lda #0
.bit:
    asl left
    rol left + 1
    rol
    ldy left + 1
    cpy value
    tay
    sbc value + 1
    bcc .next
    tay
    lda left + 1
    sbc value
    sta left + 1
    inc left
.next:
    tya
    dex
    bne .bit
    ldy left + 1
    stx left + 1
    tax
    tya
    ldy place
    rts

negate_value:
    ldx #value
    falls_into negate

;   In: X = the address of a number in zero page
negate:
    lda #0
    sec
    sbc 0,x
    sta 0,x
    lda #0
    sbc 1,x
    sta 1,x
    rts
