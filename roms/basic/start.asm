; The cold start and the warm start.

DEFAULT_LOMEM = $0800
DEFAULT_HIMEM = $1000

cold_start:
    lda #0
    sta lomem
    sta himem
    lda #high(DEFAULT_LOMEM)
    sta lomem + 1
    lda #high(DEFAULT_HIMEM)
    sta himem + 1
    jsr command_scr
    jmp warm_start

; No suffix is $FF, and no line lies in that page.
empty_caches:
    lda #$FF
    ldx #VARIABLE_SLOTS + LINE_SLOTS - 1
.slot:
    sta cached_suffix,x
    dex
    bpl .slot
    rts

SPARE_BEFORE_WARM = WARM_ENTRY - $
#addr WARM_ENTRY

; Keeps the program and the variables, and needs no cold start before it.
warm_start:
    jsr set_up
    falls_into prompt
