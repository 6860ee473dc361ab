; The commands, but for LIST and DEL. Each is entered as a statement is.

DEFAULT_AUTO_STEP = 10
DEFAULT_LOMEM     = $0800
DEFAULT_HIMEM     = $1000

command_run:
    iny
    lda (line),y
    bmi .from_line
    jmp run_program
.from_line:
    jsr command_clr
    dey
    jmp statement_goto

command_auto:
    jsr number
    sta auto_line
    stx auto_line + 1
    lda #DEFAULT_AUTO_STEP
    jsr step_or_default
    sta auto_step
    stx auto_step + 1
    lda #$80
    skip_to command_off.set
command_off:
    lda #0
.set:
    sta auto_on
    rts

; Below the end of a short line, the variables would meet BASIC's own memory.
command_lomem:
    jsr number
    cmp #low(LOWEST_LOMEM)
    txa
    sbc #high(LOWEST_LOMEM)
    bcc .out_of_range
    lda value
    cmp program
    txa
    sbc program + 1
    bcc .move
.out_of_range:
    jmp range_error
.move:
    lda value
    sta lomem
    stx lomem + 1
    bcc command_clr             ; always

; The last byte is tried first, for a program that moved to where there is no RAM would be lost.
command_himem:
    jsr number
    sta probe
    dex
    stx probe + 1
    ldy #$FF
    lda (probe),y
    tax
    eor #$FF
    sta (probe),y
    cmp (probe),y
    bne memory_full_error
    txa
    sta (probe),y
    inc probe + 1
    lda himem
    sta range_start
    lda himem + 1
    sta range_start + 1
    jsr close_range
    lda probe
    sta himem
    lda probe + 1
    sta himem + 1
    rts

use_default_memory:
    lda #0
    sta lomem
    sta himem
    lda #high(DEFAULT_LOMEM)
    sta lomem + 1
    asl
    #assert DEFAULT_HIMEM == 2 * DEFAULT_LOMEM
    sta himem + 1
    falls_into command_scr

command_scr:
    lda himem
    sta program
    lda himem + 1
    sta program + 1
    falls_into command_clr

command_clr:
    lda lomem
    sta variables_end
    lda lomem + 1
    sta variables_end + 1
    falls_into forget_loops_and_calls

forget_loops_and_calls:
    lda #FIRST_CALL
    sta next_call
    lda #0
    sta loop_count
    rts

memory_full_error:
    ldy #message.memory_full - message
    jmp report_error
