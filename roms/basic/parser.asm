; Turns a typed line into tokens, by following the rules in grammar.asm.
;
; A rule is a list of choices, and a choice is a row of these codes:
;
;   $01-$72   write this token
;   $73-$79   match by one of the routines below
;   $7A-$A1   match another rule, and come back
;   $A2-$DF   match this character
;   $E0-$FF   the choice is made: go on as another rule, or succeed, or fail
;
; When a match fails, reading and writing go back to where the choice began, and the next is tried.
; A choice that has been made is never taken back, so a list or a sum of any length uses no stack.

FIRST_MATCHER   = CLOSE + 1
FIRST_PART      = FIRST_MATCHER + MATCHER_COUNT
FIRST_CHARACTER = key(QUOTE)
FIRST_JUMP      = END_OF_TEXT + 1
SUCCEED         = $FE
FAIL            = $FF

; Parses the line in the buffer, and writes its tokens after it. Y is not kept.
;   In:  A = part(the rule); X = the place of END_OF_TEXT
;   Out: write_at
parse_line:
    stx write_at
    ldx #0
    stx read_at
    jsr match
    bcc match.return
    falls_into syntax_error

syntax_error:
    ldy #message.syntax - message
    jmp report_error

; Matches a rule, or by a routine. Y is not kept.
;   In:  A = its code
;   Out: carry set if it does not match
match:
    tax
    cpx #FIRST_PART
    bcs .rule
    lda matchers_high - FIRST_MATCHER,x
    pha
    lda matchers_low - FIRST_MATCHER,x
    pha
.return:
    rts

.rule:
    ldy rule - FIRST_PART,x
    cpx #part(rule.first_in_second_half)
    lda #high(second_half) - 1
    adc #0
    sta cursor + 1
    tsx
    cpx #PARSER_FLOOR
    bcc write_token.too_long
.choice:
    lda read_at
    pha
    lda write_at
    pha
.code:
    lda (cursor),y
    iny
    cmp #FIRST_JUMP
    bcs .chosen
    cmp #FIRST_CHARACTER
    bcs .character
    cmp #FIRST_MATCHER
    bcs .part
    jsr write_token
    bcc .code                   ; always

.chosen:
    tax
    pla
    pla
    txa
    cmp #SUCCEED
    bcs .leave
    sbc #FIRST_JUMP - part(rule.first_to_jump_to) - 1
    bcs match                   ; always
.leave:
    lsr
    rts

.part:
    tax
    tya
    pha
    lda cursor + 1
    pha
    txa
    jsr match
    pla
    sta cursor + 1
    pla
    tay
    bcc .code
    bcs .mismatch               ; always

.character:
    sta wanted
    jsr next_character
    cmp wanted
    beq .code
.mismatch:
    pla
    sta write_at
    pla
    sta read_at
.skip:
    lda (cursor),y
    iny
    cmp #FIRST_JUMP
    bcc .skip
    bcs .choice                 ; always

; ---- The routines. Each returns with the carry set if it does not match.

match_letter:
    jsr next_character
    cmp #key("Z") + 1
    bcs write_token.return
    cmp #key("A")
    bcs write_token
    sec
    rts

match_digit:
    jsr next_digit
    bcs write_token.return
    ora #key("0")
    falls_into write_token

;   Out:   carry clear
;   Keeps: A, Y
write_token:
    inc write_at
    beq .too_long
    ldx write_at
    sta BUFFER,x
.matched:
    clc
.return:
    rts
.too_long:
    jmp too_long_error

; Writes a constant: its first digit, then its value.
match_number:
    jsr match_digit
    bcs write_token.return
    and #$0F
    ldy #0
.digit:
    sta value
    sty value + 1
    jsr next_digit
    bcs .write
    ldy #0
    ldx #10
.add:
    adc value
    pha
    tya
    adc value + 1
    tay
    bmi .overflow
    pla
    dex
    bne .add
    beq .digit                  ; always
.overflow:
    jmp overflow_error
.write:
    dec read_at
    lda value
    jsr write_token
    tya
    bcc write_token             ; always

; Copies characters, blanks included, up to a quote or to the end of the line.
match_quoted:
    ldy #key(QUOTE)
    skip_to match_rest.copy
match_rest:
    ldy #END_OF_TEXT
.copy:
    ldx read_at
    tya
    cmp BUFFER,x
    beq write_token.matched
    lda BUFFER,x
    cmp #END_OF_TEXT
    beq write_token.matched
    jsr write_token
    inc read_at
    bne .copy                   ; always

; Turns the last token into the next one up. A failed choice does not undo this.
match_bump:
    ldx write_at
    inc BUFFER,x
    clc
    rts

;   Out: A = the next character's value, and the carry clear, if it is a digit
next_digit:
    jsr next_character
    eor #key("0")
    cmp #10
    rts

; Reads on, past blanks and control codes.
;   Out: A
next_character:
    ldx read_at
    inc read_at
    lda BUFFER,x
    cmp #key(" ") + 1
    bcc next_character
    rts

#fn return_address(routine) => $le((routine - 1)`16)

MATCHERS = (
    return_address(match_letter) @
    return_address(match_digit) @
    return_address(match_number) @
    return_address(match_quoted) @
    return_address(match_rest) @
    return_address(match_bump) @
    return_address(match_unnumbered)
)
MATCHER_COUNT = 7

matchers_low:  #d column(MATCHERS, 2, 0)
matchers_high: #d column(MATCHERS, 2, 1)

LETTER     = (FIRST_MATCHER + 0)`8
DIGIT      = (FIRST_MATCHER + 1)`8
NUMBER     = (FIRST_MATCHER + 2)`8
QUOTED     = (FIRST_MATCHER + 3)`8
REST       = (FIRST_MATCHER + 4)`8
BUMP       = (FIRST_MATCHER + 5)`8
UNNUMBERED = (FIRST_MATCHER + 6)`8
