; What each operator and function does.
;
; The handlers share a page, and lie in order of precedence, loosest first. So the low byte of its
; address is all that a waiting operator keeps on the stack, and comparing two of them is comparing
; precedence.
;
; Each is entered with the right operand in `value`, and the left one, if any, on the stack, low
; byte on top. It leaves its result in `value`, and goes on at `operator`.

HANDLER_PAGE = high($)

; What waits beneath a whole expression.
apply_nothing:
    rts

apply_or:
    pla
    ora value
    sta value
    pla
    jmp test_value

apply_and:
    pla
    sta left
    pla
    ora left
    beq test_value.in_a
    lda #0
    falls_into test_value

; Gives 1 unless A and `value` are both zero.
test_value:
    ora value
    ora value + 1
.in_a:
    cmp #1
    jmp give_carry

; The six comparisons are one routine. The low three bits of the address at which it is entered say
; which outcomes are true: 1 for less, 2 for equal and 4 for greater.
apply_less:
    #assert apply_less % 8 == 1
    sec
apply_equal:
    sec
apply_at_most:
    sec
apply_greater:
    sec
apply_unequal:
    sec
apply_at_least:
    sec
    pla
    sbc value
    sta value
    pla
    sbc value + 1
    bvc .signed
    ror                         ; after an overflow, the carry is the true sign
.signed:
    bmi .less
    ora value
    beq .equal
    lsr handler
.equal:
    lsr handler
.less:
    lsr handler
    falls_into give_carry

give_carry:
    lda #0
    tax
    rol
    falls_into give_result

;   In: A, X = the result, low and high
give_result:
    sta value
    stx value + 1
    jmp operator

apply_minus:
    pla
    sec
    sbc value
    sta value
    pla
    sbc value + 1
    jmp apply_plus.check

apply_plus:
    pla
    clc
    adc value
    sta value
    pla
    adc value + 1
.check:
    sta value + 1
    bvs overflow_error
    eor #$80
    ora value
    bne apply_positive          ; -32768 is out of range too
    falls_into overflow_error

overflow_error:
    ldy #message.overflow - message
    jmp report_error

; These three share their start, and `product` tells them apart by `handler`.
apply_times:
    nop
apply_divided:
    nop
apply_mod:
    jmp product

; The prefixes and the functions bind tightest.

apply_abs:
    lda value + 1
    sta sign
    falls_into give_signed

; Negates the result if `sign` says so.
give_signed:
    bit sign
    bpl apply_positive
apply_negative:
    jsr negate_value
apply_positive:
    jmp operator

apply_not:
    lda value
    ora value + 1
    eor #$FF
    cmp #$FF
    jmp give_carry

apply_sgn:
    lda value + 1
    bpl test_value
    lda #-1
    tax
    bne give_result             ; always

apply_unknown:
    jmp syntax_error

apply_peek:
    ldx #0
    lda (value,x)
    jmp give_result

; Shifts sixteen new bits into a feedback register, and takes fifteen of them MOD the argument.
apply_rnd:
    #assert high($) == HANDLER_PAGE
    ldx #16
    lda seed
    ora seed + 1
    beq .feed                   ; zero would stay zero
    lda seed
.shift:
    asl
    rol seed + 1
    bcc .shifted
.feed:
    eor #RANDOM_TAPS
.shifted:
    dex
    bne .shift
    sta seed
    lsr
    pha
    lda seed + 1
    pha
    jmp product

RANDOM_TAPS = $D7
