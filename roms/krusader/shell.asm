; The shell: its prompt, its arguments, and the commands too short for a file of their own.

; Reads and obeys commands for ever. It trusts neither the stack nor the decimal flag, since
; errors and users' programs come here too.
shell:
    cld
    ldx #NOT_A_STATEMENT
    stx token
    txs                         ; $FF serves for both
    inx
    stx context                 ; IN_SHELL
    jsr obey
.returned:
    jmp shell
#assert NOT_A_STATEMENT == $FF && IN_SHELL == 0

; Prompts, and runs one command.
;   In: X = 0
; A command starts with Y at its first argument in the line, and Z set if there is none.
obey:
    stx line_pointer
    lda #high(LINE_BUFFER)
    sta line_pointer + 1
    jsr print_newline
    lda #"?"
    jsr print_character
    ldy #COMMAND_FIELD
    jsr open_field
    jsr read_field.key
    ldy #-1
    jsr next_argument.skip
    beq expect_end.return
    ldx #rows(COMMANDS, 3)
.search:
    dex
    bmi shell_syntax_error
    cmp command_letters,x
    bne .search
    lda command_highs,x         ; an RTS jumps to the address pushed, plus one
    pha
    lda command_lows,x
    pha
    iny
    falls_into next_argument
#assert low(LINE_BUFFER) == 0

; Moves on from the end of one word of a command to the start of the next.
;   Out:   Y there, A = its first character, Z set if there is none
;   Keeps: X
next_argument:
    lda LINE_BUFFER,y
    cmp #" "
    bne expect_end.compare
.skip:
    iny
    lda LINE_BUFFER,y
    cmp #" "
    beq .skip
    cmp #FIELD_END
    rts

; Evaluates a command's last argument.
;   Out: value
read_last_expression:
    jsr read_expression
    falls_into finish_arguments

; Refuses anything after the argument just read.
;   Keeps: X
finish_arguments:
    jsr next_argument
    falls_into expect_end

; Refuses an argument where none belongs.
;   In:    A = the argument's first character, or FIELD_END
;   Keeps: X
expect_end:
.compare:
    cmp #FIELD_END
    bne shell_syntax_error
.return:
    rts

shell_syntax_error:
    jmp syntax_error

; Reads a line number.
;   Out: wanted_line and value; then as next_argument
read_line_number:
    jsr read_number
    lda value
    sta wanted_line
    lda value + 1
    sta wanted_line + 1
    jmp next_argument

; R: calls the user's program, whose RTS comes back to the shell.
command_run:
    jsr read_last_expression
    jsr print_newline
.jump:
    jmp (value)
#assert low(value) != $FF       ; the NMOS 6502 would not carry into the next page

; V: prints the value of an expression.
command_value:
    jsr read_last_expression
    jsr print_newline
    ldx #value
    jmp print_word

; M: prints the addresses of the source's first byte and of its closing $00.
command_memory:
    jsr expect_end
    jsr measure_source
    jsr print_newline
    ldx #source
    jsr print_word
    lda #"-"
    jsr print_character
    ldx #source_end
    jmp print_word

; $: leaves for the monitor.
command_monitor:
    jsr expect_end
    jmp MONITOR_PROMPT

; P: restores the default pages, and the first byte of a source that N has cleared.
command_panic:
    tax                         ; the label's first letter, or FIELD_END for no label
    cpx #FIELD_END
    beq .restore
    iny
    jsr finish_arguments
.restore:
    lda cold_start.code + 1
    sta code_page
    lda cold_start.source + 1
    sta source + 1
    lda cold_start.tables + 1
    sta table_page
    ldy #0
    sty source
    lda (source),y
    bne .return
    iny
    lda (source),y
    bne .revive
    ldx #BLANK_LINE             ; only a blank line ends at its second byte
    iny
    lda (source),y
    beq .return                 ; nothing follows, so nothing was lost
.revive:
    txa
    ldy #0
    sta (source),y
.return:
    rts

#fn command(letter, routine) => letter @ (routine - 1)`16

COMMANDS = (
    command("N", command_new) @
    command("I", command_insert) @
    command("L", command_list) @
    command("X", command_delete) @
    command("E", command_edit) @
    command("M", command_memory) @
    command("A", command_assemble) @
    command("V", command_value) @
    command("R", command_run) @
    command("D", command_disassemble) @
    command("$", command_monitor) @
    command("P", command_panic) )

command_letters: #d column(COMMANDS, 3, 0)
command_highs:   #d column(COMMANDS, 3, 1)
command_lows:    #d column(COMMANDS, 3, 2)
