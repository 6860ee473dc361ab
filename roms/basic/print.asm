; PRINT and TAB, and numbers as text.

ZONE_WIDTH = 8

;   In: X = PRINT, a semicolon or a comma, in one of their forms
statement_print:
    cpx #BARE_SEMICOLON
    beq .bare_semicolon
    txa
    and #$0F
    cmp #PRINT_COMMA & $0F
    php                         ; the carry is set for a comma
    adc #0                      ; now it is odd if a string is next
    lsr
    bcs .string
    jsr number
    jsr format_number
    jmp .ready
.string:
    jsr string
.ready:
    plp
    bcc .item
    jsr print_blank
.pad:
    jsr print_blank
    lda screen_column
    and #ZONE_WIDTH - 1
    bne .pad
.item:
    jsr print_string
    jsr next_in_list
    bcs statement_print
    jmp print_newline
.bare_semicolon:
    iny
    jsr next_in_list
    bcs statement_print
    rts

statement_print_nothing:
    iny
    jmp print_newline

;   Out: X = the token at Y; carry clear if it ends the statement
next_in_list:
    lda (line),y
    tax
    cpx #COLON + 1
    rts

statement_tab:
    jsr number
    cpx #0
    bne pad_to_column.return
    sbc #1
    bcc pad_to_column.return
    falls_into pad_to_column

; Prints blanks until column A is reached.
pad_to_column:
    tax
.blank:
    cpx screen_column
    beq .return
    bcc .return
    jsr print_blank
    jmp .blank
.return:
    rts

; Prints A, X, low and high, in decimal.
print_number:
    jsr format_number
    falls_into print_string

; Prints the string in hand.
print_string:
    sty place
    ldy #0
.character:
    cpy length
    beq .done
    lda (entry),y
    jsr print_character
    iny
    bne .character              ; always
.done:
    ldy place
    rts

; As `format_number`, for the two bytes at Y.
;   Out: Y = the second of them
format_word_in_line:
    iny
    lda (line),y
    tax
    dey
    lda (line),y
    iny
    falls_into format_number

; Writes a number in decimal at the start of the buffer, and makes that the string in hand. Any
; line that can print a number has at least as many characters there, so its tokens are safe.
;   In: A, X = the number, low and high
format_number:
    sta left
    stx left + 1
    lda #10
    sta value
    ldx #0
    jsr take_buffer
    bit left + 1
    bpl .digits
    ldx #left
    jsr negate
    lda #key("-")
    jsr .append
.digits:
    jsr divide_by_byte
    pha
    lda left
    ora left + 1
    beq .last_digit
    jsr .digits
.last_digit:
    pla
    ora #key("0")
.append:
    ldx length
    sta BUFFER,x
    inc length
    rts

; Makes the first X characters of the buffer the string in hand.
take_buffer:
    stx length
    lda #low(BUFFER)
    sta entry
    lda #high(BUFFER)
    sta entry + 1
    rts
