; The five directives, and the report that `A` prints of each module.
; Each starts with Y at its argument and A = the character there.

#fn directive_row(letter, routine) => directive_token(letter)`8 @ (routine - 1)`16

DIRECTIVES = (
    directive_row("S", string_directive) @
    directive_row("W", word_directive) @
    directive_row("M", module_directive) @
    directive_row("B", byte_directive) @
    directive_row("=", constant_directive) )

directive_tokens: #d column(DIRECTIVES, 3, 0)
directive_highs:  #d column(DIRECTIVES, 3, 1)
directive_lows:   #d column(DIRECTIVES, 3, 2)

; Looks a directive up.
;   In:    A = a token
;   Out:   X = its row of DIRECTIVES, or N set if it has none
;   Keeps: A, Y
find_directive:
    ldx #rows(DIRECTIVES, 3) - 1
.compare:
    cmp directive_tokens,x
    beq .return
    dex
    bpl .compare
.return:
    rts

; Hands a statement to its directive.
;   In: A = token
directive:
    jsr find_directive
    bmi .unknown
    lda directive_highs,x       ; an RTS jumps to the address pushed, plus one
    pha
    lda directive_lows,x
    pha
    lda (line_pointer),y
    sta argument_start
    rts
.unknown:
    jmp mnemonic_error

; .W expression
word_directive:
    jsr read_expression
    jmp emit_word

; .B expression
byte_directive:
    jsr read_expression
    lda value + 1
    bne bad_directive
    lda value
    jmp emit_last

; .S 'TEXT'
string_directive:
    lda #"'"
    jsr expect
.character:
    lda (line_pointer),y
    iny
    bmi bad_directive           ; far longer than the editor allows; Y must not wrap
    cmp #" "
    bcc bad_directive
    cmp #"'"
    beq constant_directive.end
    jsr emit
    jmp .character

; NAME .= expression
constant_directive:
    jsr read_expression
    jsr read_global_label
    jsr define_symbol
.resume:
    ldy cursor
.end:
    jmp end_statement

; Checks that the argument has been read to its end, and that the line has a global label.
;   Out: name; cursor = the place after the argument
read_global_label:
    sty cursor
    lda (line_pointer),y
    cmp #FIELD_END + 1
    bcs bad_directive
    ldy #0
    lda (line_pointer),y
    cmp #"." + 1                ; refuses a local label and a missing one alike
    bcc bad_directive
    ldx argument_start
    cpx #"."                    ; below it start the literals, which have left `name` alone
    bcc find_directive.return
    jmp read_name

bad_directive:
    jmp syntax_error

; NAME .M [term]: closes one module, and opens the next with a row of the report.
module_directive:
    sty cursor
    lda #"."
    jsr refuse_unresolved
    clear local_count
    ldy cursor
    lda argument_start
    cmp #FIELD_END + 1
    bcc .open

    ldx #0                      ; the manual allows an address, but no operator
    stx operator
    jsr read_sum
    lda operator
    bne bad_directive
    jsr print_last_address
    lda value
    sta code_pointer
    lda value + 1
    sta code_pointer + 1
    sty page_unchecked          ; not 0, being past the token
.open:
    jsr read_global_label
    jsr define_here
    jsr age_references

    jsr print_newline
    jsr test_for_end
    jsr print_field.byte
    lda #NAME_SIZE + 1
    jsr pad_to_column
    jsr print_line_number
    jsr print_space
    ldx #code_pointer
    jsr print_word
    jmp constant_directive.resume
