; Errors, and the stop that a key causes.

; Prints an error. Then it asks again for a line that INPUT refused, or goes to the prompt.
;   In: Y = the message
report_error:
    tya
    ldy #message.stars - message
    pha
    jsr print_message
    pla
    tay
    jsr print_message
    ldy #message.error - message
    jsr print_message
    ldx retype_stack
    beq .stop
    txs
    jsr print_message
    jmp statement_input.ask
.stop:
    lda line + 1
    cmp #high(BUFFER)
    beq report_stop.done
    jsr print_newline
    falls_into report_stop

report_stop:
    ldy #message.stopped - message
    jsr print_message
    ldy #LINE_NUMBER
    jsr format_word_in_line
    jsr print_string
.done:
    jmp prompt

;   In:  Y = a message
;   Out: Y = the one after it
print_message:
    lda message,y
    iny
    pha
    ora #$80
    jsr print_character
    pla
    bpl print_message
    rts

; Bit 7 marks a message's last character.
#fn text(characters) => (characters | $80)`($sizeof(characters))

message:
.stars:           #d text("*** ")
.error:           #d text(" ERR")
.retype:          #d text("\rRETYPE LINE\r")
.stopped:         #d text("STOPPED AT ")
.syntax:          #d text("SYNTAX")
.overflow:        #d text(">32767")
.byte:            #d text(">255")
.too_long:        #d text("TOO LONG")
.memory_full:     #d text("MEM FULL")
.bad_branch:      #d text("BAD BRANCH")
.bad_return:      #d text("BAD RETURN")
.bad_next:        #d text("BAD NEXT")
.calls:           #d text(">8 GOSUBS")
.loops:           #d text(">8 FORS")
.end:             #d text("END")
.range:           #d text("RANGE")
.dim:             #d text("DIM")
.string:          #d text("STRING")
