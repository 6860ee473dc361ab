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

; One of the parser's routines. It matches if the line at the prompt starts with a token.
;   Out: Y = 1, the line's first byte; N set if that is a letter
match_unnumbered:
    ldy #1
    lda (line),y
    asl
    rts
