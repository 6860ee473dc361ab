; The prompt, and what becomes of a typed line.

prompt:
    jsr print_newline
.same_row:
    ldx #$FF
    txs
    lda #high(BUFFER)
    sta line + 1
    lda #key(">")
    jsr print_character
    ldx #0
    bit auto_on
    bpl .read
    lda auto_line
    ldx auto_line + 1
    jsr print_number
    jsr print_blank
    ldx length                  ; the digits are still in the buffer, as if typed
.read:
    jsr read_rest_of_line
.typed:
    stx line
    lda #part(rule.line)
    jsr parse_line
    jsr empty_caches
    jsr match_unnumbered
    bcc .at_once
    bmi .at_once
    jsr store_line
    jmp .same_row
.at_once:
    jsr statement
    jmp prompt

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
