; The keyboard and the display.

CONTROL_D = $04

; Prints a question mark, and reads a line.
ask:
    lda #key("?")
    jsr print_character
    falls_into read_line

; Reads a line of up to 127 characters into the buffer.
;   Out: X = its length, and the place of END_OF_TEXT
read_line:
    ldx #0
    falls_into read_rest_of_line

;   In: X = how many characters there are already
read_rest_of_line:
    jsr read_key
    cmp #key("`")
    bcc .upper_case
    eor #"a" - "A"              ; a serial terminal's Delete becomes the rub-out, too
.upper_case:
    sta BUFFER,x
    jsr print_character
    eor #key(RETURN)
    beq .end
    cmp #CONTROL_D ^ RETURN
    bne .edit
    lsr auto_on
.edit:
    cmp #ESCAPE ^ RETURN
    beq .start_again
    cmp #"_" ^ RETURN
    bne .keep
    dex
    dex
.keep:
    inx
    bpl read_rest_of_line
.start_again:
    lda #key("\\")
    jsr print_character
    jsr print_newline
    jmp read_line
.end:
    lda #END_OF_TEXT
    sta BUFFER,x
    rts

print_newline:
    lda #key(RETURN)
    skip_to print_character
print_blank:
    lda #key(" ")
    falls_into print_character

; Prints a character, and counts its column.
;   Keeps: A, X, Y
print_character:
    inc screen_column
    cmp #key(RETURN)
    bne .send
    pha
    lda #0
    sta screen_column
    pla
.send:
    jmp ECHO
