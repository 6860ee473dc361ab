; FOR and NEXT.

; A loop that is already open on the variable is closed first. Those opened since are kept, for a
; program may well be inside them.
statement_for:
    jsr find_loop
    bmi .open
.close_up:
    lda loop_columns + 1,x
    sta loop_columns,x
    txa
    clc
    adc #MAX_DEPTH
    tax
    cpx #LOOP_BYTES
    bcc .close_up
    sbc #LOOP_BYTES - 1
    tax
    cpx loop_count
    bcc .close_up
    dec loop_count
.open:
    jsr assign_number
    jsr expression
    ldx loop_count
    cpx #MAX_DEPTH
    bcs too_many_loops_error
    lda target
    sta loop_variable_low,x
    lda target + 1
    sta loop_variable_high,x
    lda value
    sta loop_limit_low,x
    lda value + 1
    sta loop_limit_high,x
    lda #1
    jsr step_or_default
    ldx loop_count
    inc loop_count
    sta loop_step_low,x
    lda value + 1
    sta loop_step_high,x
    jmp set_mark

too_many_loops_error:
    ldy #message.loops - message
    skip_to bad_next_error.hop
bad_next_error:
    ldy #message.bad_next - message
.hop:
    jmp report_error

; A step that would take the variable out of range ends the loop, and is not taken.
statement_next:
    jsr find_loop
    bmi bad_next_error
    stx loop_count
    sty place
    ldy #0
    lda (entry),y
    clc
    adc loop_step_low,x
    sta value
    iny
    lda (entry),y
    adc loop_step_high,x
    bvs .ended
    sta value + 1
    eor #$80
    ora value
    beq .ended
    lda value + 1
    sta (entry),y
    dey
    lda value
    sta (entry),y
    lda #$7F
    cmp loop_step_high,x        ; going down, a borrow puts the limit itself on the near side
    lda loop_limit_low,x
    sbc value
    lda loop_limit_high,x
    sbc value + 1
    bvc .signed
    ror
.signed:
    eor loop_step_high,x
    bmi .ended
    inc loop_count
    jmp go_to_mark
.ended:
    ldy place
    lda (line),y
    cmp #NEXT_COMMA
    beq statement_next
    rts

; Finds the variable after Y, and the loop that is open on it.
;   Out: as `variable`; X = the loop's index; N set if there is none
find_loop:
    iny
    lda (line),y
    jsr variable
    ldx loop_count
.older:
    dex
    bmi .return
    lda entry
    cmp loop_variable_low,x
    bne .older
    lda entry + 1
    cmp loop_variable_high,x
    bne .older
.return:
    rts
