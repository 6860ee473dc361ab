; The editing commands, and the line editor that turns keys into tokens.

; E: deletes a line, then inserts in its place.
command_edit:
    jsr read_line_number
    jsr delete_lines
    jmp insert_lines

; X: deletes one line, or a range.
command_delete:
    jsr read_line_number
    beq .delete
    jsr read_number
    jsr next_argument
.delete:
    jmp delete_lines

; N: clears the source, and inserts.
command_new:
    jsr expect_end
    jsr clear_source
    lda #FIELD_END
    falls_into command_insert

; I: inserts before a line, or at the end.
command_insert:
    ldx #$FF
    jsr read_optional_line
    falls_into insert_lines

; Takes lines from the keyboard until Escape or an error.
;   In: wanted_line
insert_lines:
    jsr measure_source
    jsr seek_line
    falls_into edit_line

; Takes one line, from its start. Backspace comes here from within read_field.
;   In: line_pointer, line_number, source_end
edit_line:
    ldx #$FF
    txs
    inx
    jsr start_numbered_row
    ldy #LABEL_FIELD
    jsr read_field.open
    cpy #REMARK_FIELD
    beq .drop_last              ; its FIELD_END

    stx line_length             ; where the token will go
    iny
    jsr read_field
    ldy line_length
    jsr find_token
    sta token
    ldx line_length
    ldy LINE_BUFFER,x
    sty name                    ; FIELD_END if no mnemonic was typed
    jsr read_field.store

    ldy #ARGUMENT_FIELD
    jsr read_field
    iny
    jsr read_field
    dex
    dex
    lda LINE_BUFFER,x
    cmp #FIELD_END
    beq .judge                  ; no comment, so no separator before it
    inx
.judge:
    lda token
    bne .end_line
    lda name
    cmp #FIELD_END
    bne .bad_mnemonic
    cpx #2                      ; a separator and a token: nothing else was typed either
    bne .bad_mnemonic
    lda #BLANK_LINE
    sta LINE_BUFFER
.drop_last:
    dex
.end_line:
    lda #LINE_END
    jsr read_field.store
    stx line_length
    jsr insert_line
    jmp edit_line
.bad_mnemonic:
    jmp mnemonic_error

; Looks a mnemonic or a directive up.
;   In:  Y = its place in LINE_BUFFER
;   Out: A = its token, or 0
find_token:
    lda LINE_BUFFER,y
    cmp #"."
    beq .directive
    ldx #TOKEN_COUNT - 1
.compare:
    lda LINE_BUFFER,y
    cmp first_letters,x
    bne .next
    lda LINE_BUFFER + 1,y
    cmp second_letters,x
    bne .next
    lda LINE_BUFFER + 2,y
    cmp third_letters,x
    beq .found
.next:
    dex
    bne .compare
.found:
    txa
    rts
.directive:
    lda LINE_BUFFER + 2,y
    cmp #FIELD_END
    bne .unknown
    lda LINE_BUFFER + 1,y
    letter_to_token
    jsr find_directive
    bpl .return
.unknown:
    lda #0
.return:
    rts

; Reads a command's only argument, a line number that may be left out.
;   In:  A = the argument's first character, or FIELD_END; X = both bytes of the default
;   Out: wanted_line
read_optional_line:
    stx wanted_line
    stx wanted_line + 1
    cmp #FIELD_END
    beq find_token.return
    jsr read_line_number
    jmp expect_end
