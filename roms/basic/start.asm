; The cold start and the warm start.

; Gives a value to all that a dump may have filled with junk.
set_up:
    cld
    lda #HANDLER_PAGE
    sta handler + 1
    lda #low(second_half)
    sta cursor
    jsr forget_loops_and_calls
    sta auto_on
    sta retype_stack
    sta screen_column
    rts

SPARE_BEFORE_COLD = COLD_ENTRY - $
#addr COLD_ENTRY

cold_start:
    jsr use_default_memory
    falls_into warm_start

; Keeps the program and the variables, and needs no cold start before it.
warm_start:
    fixed_at WARM_ENTRY
    jsr set_up
    falls_into prompt
