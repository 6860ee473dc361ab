; The assembler's one pass. It reads the tokens where they lie: Y is the place in the line at
; line_pointer. The code for a statement is jumped to, not called, and ends by jumping to
; end_statement, which refuses whatever it has left unread.

; A: assembles the source.
command_assemble:
    jsr expect_end
    jsr clear_symbols
    jsr clear_index
    jsr rewind
    sta code_pointer
    lda code_page
    sta code_pointer + 1
    lda #IN_LINE
    sta context
    jsr start_guarding
    jsr print_newline
    ldx #code_pointer
    jsr print_word
    jmp assemble_line

; Fails if any reference is left, and otherwise closes the report and returns to the shell.
end_of_source:
    lda #$FF
    jsr refuse_unresolved
    jmp print_last_address

; Sorts out a line that does not start with its token.
;   In: A = its first byte, Y = 0
unusual_line:
    tax
    beq end_of_source
    cmp #";"
    beq comment
    cmp #BLANK_LINE
    bne labelled_line
    iny
    lda (line_pointer),y
    beq next_line
.malformed:
    jmp syntax_error

; Gives a label the address of its line, unless the directive there gives it another value.
labelled_line:
    jsr read_name
    cmp #FIELD_END
    bne unusual_line.malformed
    iny
    lda (line_pointer),y
    cmp #directive_token("=")
    beq statement.token
    cmp #directive_token("M")
    beq statement.token
    sty cursor
    jsr define_here
    ldy cursor
    bne statement.load          ; always

; Anything but a comment after the argument is an error.
;   In: A = the byte at Y, not a LINE_END
after_argument:
    cmp #FIELD_END
    beq comment
    jmp argument_error

; Passes over the rest of a line.
;   In: Y = a place before its LINE_END
comment:
    jsr finish_line
    jmp assemble_line

; BRK shares its opcode with token 0, and the path of the other mnemonics tests for both at once.
;   In: A = 0, X = token
brk_or_junk:
    cpx #0
    bne .brk
    jmp mnemonic_error
.brk:
    ldx #1                      ; patched to 2 for programs written for the 1.2 and 1.3 ROMs
    dex
    beq emit_last
    jsr emit
    falls_into emit_last_slowly

; The two rare paths of emit_last.
emit_last_slowly:
    jsr emit
    jmp end_statement
.next_page:
    jsr emit.next_page
    jmp end_statement

; Emits a statement's last byte. Half of all bytes come this way, so it has its own copy of
; `emit`'s usual path.
;   In: A = the byte, Y = the place after the argument
emit_last:
    ldx page_unchecked
    bne emit_last_slowly
    sta (code_pointer,x)
    inc code_pointer
    beq emit_last_slowly.next_page
    falls_into end_statement

; Goes on to the next line if nothing is left of this one.
;   In: Y = the place after the argument
end_statement:
    lda (line_pointer),y
    bne after_argument
    falls_into next_line

; As leave_line, which is written out here because every line comes this way.
next_line:
    tya
    sec
    adc line_pointer
    sta line_pointer
    bcc .count
    inc line_pointer + 1
.count:
    inc line_number
    bne assemble_line
    inc line_number + 1
    falls_into assemble_line

; Assembles the line at line_pointer, and every line after it.
assemble_line:
    ldy #0
    lda (line_pointer),y
    cmp #FIELD_END
    bne unusual_line
    falls_into statement

; Hands a statement on by its token.
;   In:  Y = the place of the FIELD_END before the token
;   Out: X = token, Y = the place of the argument
statement:
    iny
.load:
    lda (line_pointer),y
.token:
    iny
    sta token
    tax
    cpx #rows(IMPLIED, 4)
    bcs with_argument
#if FOR_65C02 {
    cpx #JSR_TOKEN
    beq general_instruction
}
    lda base_opcodes,x
    bne emit_last
    beq brk_or_junk             ; always

; Sorts the tokens that take an argument, by their order.
;   In: A = X = token
with_argument:
#if FOR_65C02 {
    cpx #FIRST_BRANCH
    bcc general_instruction
    cpx #TOKEN_COUNT
    bcc branch
} #else {
    cpx #FIRST_GENERAL
    bcc branch
    cpx #TOKEN_COUNT
    bcc general_instruction
}
    jmp directive
