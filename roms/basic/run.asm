; The loop over the lines, and the short statements.
;
; A statement's handler is entered with Y at its token, and that token in X. It returns with Y at
; the COLON or END_OF_LINE after it.

; This padding puts the branch in `run_from` at its fixed address.
SPARE_BEFORE_LINE_LOOP = 3
#res SPARE_BEFORE_LINE_LOOP

no_end_error:
    lda #high(BUFFER)           ; there is no line to have stopped at
    sta line + 1
    ldy #message.end - message
    jmp report_error

run_program:
    jsr command_clr
    lda program
    ldx program + 1
    falls_into run_from

; Runs the program from a line.
;   In: A, X = the line, low and high
run_from:
    sta line
    stx line + 1
    ldx #$FF
    txs
.line:
    cmp himem
    lda line + 1
    sbc himem + 1
    bcs no_end_error
    bit KBDCR
    fixed_at $E872              ; with BASIC in RAM, programs POKE two NOPs here to keep their keys
    bmi .stop
    ldy #LINE_TOKENS - 1
.statement:
    iny
    jsr statement
    lda (line),y
    cmp #COLON
    beq .statement
    cmp #END_OF_LINE
    bne statement.unknown
    tya
    adc line
    sta line
    bcc .line
    inc line + 1
    bcs .line                   ; always
.stop:
    jmp report_stop

; Carries out the statement or the command at Y.
statement:
    lda (line),y
    bmi assign
    tax
    cpx #POKE + 1
    bcs .unknown
    cpx #RUN
    bcc .no_word
    lda statements_high - RUN,x
    pha
    lda statements_low - RUN,x
    pha
.return:
    rts
.no_word:
    dex                         ; END_OF_LINE is harmless, for a colon may end a line
    beq .return
.unknown:
    jmp syntax_error

statement_let:
    iny
    bne statement               ; always

;   In: A = the variable's letter
assign:
    jsr variable
    bvc assign_number
    jmp assign_string

; Gives the variable at `entry` the value of the expression after Y.
assign_number:
    lda entry
    sta target
    lda entry + 1
    sta target + 1
    jsr expression
    falls_into store_number

store_number:
    sty place
    ldy #0
    lda value
    sta (target),y
    iny
    lda value + 1
    sta (target),y
    ldy place
    rts

;   Keeps: A, V
aim_at_entry:
    ldx entry
    stx target
    ldx entry + 1
    stx target + 1
    rts

statement_rem:
    ldy #0
    lda (line),y
    tay
    dey
.return:
    rts

; A program may move or forget its variables, or take on other lines, by setting the pointers.
statement_poke:
    jsr number
    sta target
    stx target + 1
    jsr byte_expression
    ldx #0
    sta (target,x)
    lda target
    and #$7F
    sec
    sbc #lomem
    #assert program == lomem + $80
    and #!3
    ora target + 1
    bne statement_rem.return
    jmp empty_caches

statement_call:
    jsr expression
    tya
    pha
    jsr .call
    cld
    pla
    tay
    rts
.call:
    jmp (value)

; For each token from RUN to POKE.
STATEMENTS = (
    return_address(command_run) @
    return_address(command_list) @
    return_address(command_del) @
    return_address(command_auto) @
    return_address(command_off) @
    return_address(command_clr) @
    return_address(command_scr) @
    return_address(command_lomem) @
    return_address(command_himem) @
    return_address(statement_call) @
    return_address(statement_dim) @
    return_address(statement_dim) @
    return_address(statement_tab) @
    return_address(prompt) @                ; END
    return_address(statement_input) @
    return_address(statement_input) @
    return_address(statement_input) @
    return_address(statement_for) @
    return_address(syntax_error) @          ; FOR_EQUALS
    return_address(syntax_error) @          ; TO
    return_address(syntax_error) @          ; STEP
    return_address(statement_next) @
    return_address(syntax_error) @          ; NEXT_COMMA
    return_address(statement_return) @
    return_address(statement_gosub) @
    return_address(statement_rem) @
    return_address(statement_let) @
    return_address(statement_goto) @
    return_address(statement_if) @
    return_address(statement_print) @
    return_address(statement_print) @
    return_address(statement_print_nothing) @
    return_address(statement_poke)
)

statements_low:  #d column(STATEMENTS, 2, 0)
statements_high: #d column(STATEMENTS, 2, 1)
