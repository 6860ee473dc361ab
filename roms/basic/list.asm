; LIST. A token's spelling is looked up in the grammar.

ROW_LIMIT      = 32             ; a row this long breaks after a token or a number
TEXT_ROW_LIMIT = 37             ; and one this long within a name, a string or a remark
NUMBER_WIDTH   = 5

command_list:
    iny
    lda (line),y
    bmi .range
    lda himem
    sta probe
    lda himem + 1
    sta probe + 1
    lda program
    ldx program + 1
    bcs .line                   ; always
.range:
    dey
    jsr line_range
    lda range_start
    ldx range_start + 1
.line:
    sta line
    stx line + 1
    cmp probe
    txa
    sbc probe + 1
    bcs list_character.return
    ldy #LINE_NUMBER
    jsr format_word_in_line
    lda #NUMBER_WIDTH
    sec
    sbc length
    jsr pad_to_column
    jsr print_string
    jsr list_blank
    jsr list_tokens
    jsr print_newline
    tya
    sec
    adc line
    ldx line + 1
    bcc .line
    inx
    bcs .line                   ; always

list_blank:
    lda #key(" ")
    falls_into list_character

list_character:
    sta last_listed
    jmp print_character
.return:
    rts

; The line's length says where it ends, since a well-known dump has lost its last END_OF_LINE.
;   In:  Y = the byte before the first token
;   Out: Y = the last byte of the line
list_tokens:
    ldx #ROW_LIMIT
.next:
    stx row_limit
    lda screen_column
    cmp row_limit
    bcc .same_row
    jsr print_newline
    lda #NUMBER_WIDTH + 1
    jsr pad_to_column
.same_row:
    iny
    tya
    ldx #0
    sec
    adc #0
    cmp (line,x)
    bcs list_character.return
    lda (line),y
    bpl .token
    cmp #key("A")
    bcs .character
    ldx row_limit
    cpx #TEXT_ROW_LIMIT
    beq .character
    iny
    jsr format_word_in_line
    jsr print_string
    sty last_listed             ; anything but a blank
    jmp list_tokens
.character:
    jsr list_character
.in_text:
    ldx #TEXT_ROW_LIMIT
    bne .next                   ; always
.token:
    sty place
    jsr list_token
    ldy place
    lda (line),y
    cmp #OPEN_QUOTE
    beq .in_text
    cmp #REM
    beq .in_text
    bne list_tokens             ; always

; Prints the characters that come before a token in the grammar. A token that is not there is one
; that `bump` makes, and is spelt as the one below it.
;   In: A = the token. Y is not kept.
list_token:
    tax
    inx
.lower_token:
    dex
    stx wanted
    lda #high(second_half) - 1
    sta cursor + 1
    ldy #low(stored_grammar - second_half)
.search:
    lda (cursor),y
    beq .lower_token
    cmp wanted
    beq .back
    iny
    bne .search
    inc cursor + 1
    bne .search                 ; always
.back:
    tax
    dey
    lda (cursor),y
    cmp #FIRST_JUMP
    bcs .start
    cmp #FIRST_CHARACTER
    bcs .back
.start:
    lda last_listed
    cmp #key(" ")
    beq .spell
    jsr .blank_beside_letter
.spell:
    iny
    lda (cursor),y
    bpl .blank_beside_letter
    jsr list_character
    tax
    bne .spell                  ; always
.blank_beside_letter:
    cpx #key("A")
    bcc .return
    jmp list_blank
.return:
    rts
