; Errors. Each prints `ERR:` and a code, then the evidence that `context` calls for, and returns
; to the shell from any depth.

; A bad argument is ERR: ADD after a mnemonic, and ERR: SYN after a directive or a command.
argument_error:
    lda token
    cmp #TOKEN_COUNT
    bcs syntax_error
    falls_into mode_error

; Each entry loads its text and hops over the others.
mode_error:
    ldy #texts.mode - texts
    skip_to syntax_error.hop
syntax_error:
    ldy #texts.syntax - texts
.hop:
    skip_to mnemonic_error.hop
mnemonic_error:
    ldy #texts.mnemonic - texts
.hop:
    skip_to symbol_error.hop
symbol_error:
    ldy #texts.symbol - texts
.hop:
    skip_to report_error
overflow_error:
    ldy #texts.overflow - texts
    falls_into report_error

; Prints the error and its evidence.
;   In: Y = the code's place in `texts`
report_error:
    sty cursor
    ldy #texts.error - texts
    jsr print_text
    ldy cursor
    jsr print_text
    lda context
    beq .done
    bpl .reference
    jsr list_line
.done:
    jmp shell

; The line that made the reference is long gone, so its name and its address stand for it.
.reference:
    jsr print_newline
    ldy #0
.letter:
    lda (record),y
    jsr print_character
    iny
    cpy #NAME_SIZE
    bne .letter
    jsr print_space
    jsr find_site
    ldx #site
    jsr print_word
    jmp shell

texts:
.error:     #d "\rERR: \0"
.mode:      #d "ADD\0"
.syntax:    #d "SYN\0"
.mnemonic:  #d "MNE\0"
.symbol:    #d "SYM\0"
.overflow:  #d "OVF\0"
.banner:    #d "\rKRUSADER 1.1 FOR K1\0"
