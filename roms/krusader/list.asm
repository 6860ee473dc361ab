; Listing: from tokens back to text.

PAGE_LINES = 22

; L: lists from a line, or from the start. After a page, Return shows one more line, Escape
; stops, and any other key shows another page.
command_list:
    ldx #0
    jsr read_optional_line
    jsr seek_line
    beq .return
.page:
    lda #PAGE_LINES
    sta lines_left
.line:
    jsr list_line
    jsr test_for_end
    beq .return
    dec lines_left
    bne .line
    inc lines_left
    jsr read_key
    cmp #RETURN
    beq .line
    cmp #ESCAPE
    bne .page
.return:
    rts

; Prints the line at line_pointer, however long or ill-formed, and goes to the next.
list_line:
    jsr start_numbered_row
    jsr print_space
    jsr test_for_end
    tax
    jsr print_field.byte
    beq .done
    lda #MNEMONIC_COLUMN
    jsr pad_to_column
    cpx #";"
    beq .text
    jsr next_byte
    beq .done
    jsr print_mnemonic
    lda #ARGUMENT_COLUMN
    jsr pad_to_column
    jsr print_field
    beq .done
    lda #COMMENT_COLUMN
    jsr pad_to_column
.text:
    jsr print_field
    bne .text
.done:
    jmp leave_line

; Prints the field that follows place Y, without what cannot be shown.
;   Out:   Y at the byte that ends it; Z set if that is the LINE_END
;   Keeps: X
; From `.byte`, the field starts at Y, and A is its first byte.
print_field:
    jsr next_byte
.byte:
    cmp #FIELD_END + 1
    bcc .end
    cmp #" "
    bcc print_field
    cmp #$7F
    bcs print_field
    jsr print_character
    bcc print_field             ; always
.end:
    cmp #LINE_END
    rts

; Steps along a line, which may be longer than Y can count.
;   Out:   A = the byte, Z set if it is the LINE_END
;   Keeps: X
next_byte:
    iny
    bne .load
    inc line_pointer + 1
.load:
    lda (line_pointer),y
    rts

; Prints a mnemonic or a directive, or ??? for what is neither.
;   In:    A = its token
;   Keeps: Y
print_mnemonic:
    cmp #TOKEN_COUNT
    bcc .mnemonic
    jsr find_directive
    bpl .directive
    lda #0
.mnemonic:
    tax
    lda first_letters,x
    jsr print_character
    lda second_letters,x
    jsr print_character
    lda third_letters,x
    bne .last                   ; always
.directive:
    tax
    lda #"."
    jsr print_character
    txa
    token_to_letter
.last:
    jmp print_character
