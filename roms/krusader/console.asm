; The keyboard and the display. Printing goes through the monitor's public entries, with a count of
; columns to line fields up by.
;
; Output starts a new row and never ends one, so the Return that the user types is not echoed.

; Waits for a key, and folds the lower case that a serial terminal may send.
;   Out:   A = last_key
;   Keeps: X, Y
read_key:
    lda KBDCR
    bpl read_key
    lda KBD
    and #$7F
    cmp #"a"
    bcc .folded
    cmp #"z" + 1
    bcs .folded
    eor #"a" - "A"
.folded:
    sta last_key
    rts

; The rest of the cold start, for which there is no room before the re-entry.
greet:
    jsr clear_source
    jsr clear_symbols
    ldy #texts.banner - texts
    falls_into print_text

; Prints one of `texts`.
;   In:    Y = its place
;   Keeps: X
print_text:
    lda texts,y
    beq pad_to_column.return
    jsr ECHO
    iny
    bne print_text              ; always

; Prints spaces up to a column, and at least one.
;   In:    A = the column
;   Keeps: X, Y
pad_to_column:
    sta scratch
.pad:
    jsr print_space
    lda screen_column
    cmp scratch
    bcc .pad
.return:
    rts

; Starts a row.
;   Keeps: X, Y
print_newline:
    lda #-1                     ; printing the Return makes it 0
    sta screen_column
    lda #RETURN
    skip_to print_character

; Prints a space.
;   Keeps: X, Y
print_space:
    lda #" "
    falls_into print_character

; Prints a character, and counts its column.
;   In:    A = the character
;   Keeps: A, X, Y, carry, scratch
print_character:
    inc screen_column
    jmp ECHO

; Prints a word in hex.
;   In:    X = its address in zero page
;   Keeps: X, Y
print_word:
    lda 1,x
    jsr print_byte
    lda 0,x
    falls_into print_byte

; Prints A in hex.
;   Keeps: X, Y
print_byte:
    inc screen_column
    inc screen_column
    jmp PRBYTE

; Starts a row with the line's number.
;   Keeps: X, Y
start_numbered_row:
    jsr print_newline
    falls_into print_line_number

; Prints line_number in three digits, or four if it needs them, and counts columns from there.
;   Keeps: X, Y
print_line_number:
    lda line_number + 1
    cmp #$10
    bcc .three_digits
    jsr PRBYTE
    jmp .low
.three_digits:
    jsr PRHEX
.low:
    clear screen_column
    lda line_number
    jmp PRBYTE

; Prints "-" and the address before code_pointer.
;   Keeps: Y, name_shortfall
print_last_address:
    lda #"-"
    jsr ECHO
    lda code_pointer
    sec
    sbc #1
    tax
    lda code_pointer + 1
    sbc #0
    jsr PRBYTE
    txa
    jmp PRBYTE
