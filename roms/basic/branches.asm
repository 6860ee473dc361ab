; IF, GOTO, GOSUB and RETURN, and the search for a line.

statement_if:
    jsr expression
    lda value
    ora value + 1
    beq skip_statement
    cpx #THEN
    beq statement_goto
    jmp statement_let

; Moves Y on to the end of the statement. Only a constant's value can pass for a COLON, and only in
; text can a digit be other than the start of a constant.
skip_statement:
    iny
    lda (line),y
    bmi .name_or_constant
.token:
    cmp #OPEN_QUOTE
    beq .text
    cmp #REM
    beq .text
    cmp #COLON + 1
    bcs skip_statement
    rts
.name_or_constant:
    cmp #key("A")
    bcs .text
    iny
    iny
    bcc skip_statement          ; always
.text:
    iny
    lda (line),y
    bmi .text
    bpl .token                  ; always

statement_gosub:
    jsr expression
    ldx next_call
    cpx #FIRST_CALL + MAX_DEPTH
    bcs too_many_calls_error
    inc next_call
    jsr set_mark
    bcc go_to_value             ; always

statement_goto:
    jsr expression
    falls_into go_to_value

; The cache remembers where the last search for a number like this one ended. That is only a place
; to start from, so it needs no other check.
go_to_value:
    lda value
    lsr
    eor value + 1
    and #LINE_SLOTS - 1
    sta slot
    tay
    lda cached_line_low,y
    ldx cached_line_high,y
    jsr find_line_from
    beq .found
    jsr find_line
    bne bad_branch_error
.found:
    ldy slot
    txa
    sta cached_line_high,y
    lda probe
    sta cached_line_low,y
    jmp run_from

statement_return:
    ldx next_call
    cpx #FIRST_CALL
    beq bad_return_error
    dex
    stx next_call
    falls_into go_to_mark

; Goes back to where a loop or a call began.
;   In: X = its index
go_to_mark:
    ldy mark_place,x
    beq bad_branch_error        ; the line was edited
    lda mark_line_low,x
    sta line
    lda mark_line_high,x
    sta line + 1
    rts

;   In:    X = the index of a loop or a call
;   Keeps: X, carry
set_mark:
    lda line
    sta mark_line_low,x
    lda line + 1
    sta mark_line_high,x
    sty mark_place,x
    rts

too_many_calls_error:
    ldy #message.calls - message
    skip_to bad_branch_error.hop
bad_branch_error:
    ldy #message.bad_branch - message
.hop:
    skip_to bad_return_error.hop
bad_return_error:
    ldy #message.bad_return - message
.hop:
    jmp report_error

; Finds the first line whose number is at least `value`, or else HIMEM. Y is not kept.
;   Out: probe; X = its high byte; Z set if the number is the same
find_line:
    lda program
    ldx program + 1
    falls_into find_line_from

;   In: A, X = the line to start from, low and high
find_line_from:
    stx probe + 1
.try:
    sta probe
    cmp himem
    txa
    sbc himem + 1
    ldy #LINE_NUMBER
    bcs .return
    lda (probe),y
    cmp value
    iny
    lda (probe),y
    sbc value + 1
    bcs .reached
    ldy #0
    lda (probe),y
    adc probe
    bcc .try
    inx
    bcs find_line_from          ; always
.reached:
    bne .return
    dey
    lda (probe),y
    cmp value
.return:
    rts
