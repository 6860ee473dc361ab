; The source in memory. Nothing about it is remembered from one command to the next, so it may be
; loaded or moved while the shell waits. Lines may be of any length.

; Empties the source by closing it at its first byte, which is all that P has to undo.
clear_source:
    lda #LINE_END
    tay
    sta (source),y
    rts

; Finds the source's closing $00.
;   Out:   source_end
;   Keeps: X
measure_source:
    ldy source                  ; Y is the low byte, so that a step is one INY
    lda source + 1
    sta source_end + 1
    lda #0
    sta source_end
    beq .line                   ; always
.next_page:
    inc source_end + 1
    bcs .test                   ; always
.in_line:
    sec
.step:
    iny
    beq .next_page
.test:
    lda (source_end),y
    bne .step
    iny
    bne .line
    inc source_end + 1
.line:
    lda (source_end),y
    bne .in_line
    sty source_end
    rts

; Goes to the first line.
;   Out:   line_pointer, line_number; A = 0
;   Keeps: X, Y
rewind:
    lda source
    sta line_pointer
    lda source + 1
    sta line_pointer + 1
    lda #0
    sta line_number
    sta line_number + 1
    rts

; Goes to wanted_line, or to the end if there is no such line.
;   Out: line_pointer, line_number; Z set at the end
seek_line:
    jsr rewind
.compare:
    lda line_number
    cmp wanted_line
    lda line_number + 1
    sbc wanted_line + 1
    bcs test_for_end
    jsr test_for_end
    beq test_for_end.return
    jsr finish_line
    jmp .compare

; Looks at the start of the line.
;   Out:   Y = 0, A = the line's first byte, Z set at the end of the source
;   Keeps: X
test_for_end:
    ldy #0
    lda (line_pointer),y
.return:
    rts

; Goes to the next line.
;   In:    Y = a place in this one, before its LINE_END
;   Keeps: X
finish_line:
    iny
    bne .test
    inc line_pointer + 1
.test:
    lda (line_pointer),y
    bne finish_line
    falls_into leave_line

; Goes to the next line.
;   In:    Y = the place of this one's LINE_END
;   Keeps: X
leave_line:
    tya
    sec
    adc line_pointer
    sta line_pointer
    bcc .count
    inc line_pointer + 1
.count:
    inc line_number
    bne .return
    inc line_number + 1
.return:
    rts

; Deletes lines, of which the first must exist. Nothing changes unless the whole command is sound.
;   In: wanted_line = the first, value = the last; A as for expect_end
delete_lines:
    jsr expect_end
    jsr seek_line
    beq .refuse
    jsr .passed_last
    bcc .refuse
    lda line_pointer
    sta move_to
    lda line_pointer + 1
    sta move_to + 1
.line:
    jsr finish_line
    jsr test_for_end
    beq .close_gap
    jsr .passed_last
    bcs .line
.close_gap:
    jsr measure_tail
    inc move_size               ; the closing $00 moves too
    bne .move
    inc move_size + 1
.move:
    jmp move_down
.refuse:
    jmp syntax_error

.passed_last:                   ; carry clear if so
    lda value
    cmp line_number
    lda value + 1
    sbc line_number + 1
    rts

; Describes the rest of the source, short of its closing $00, as a block to move.
;   Out: move_from, move_size, source_end; A = the size's high byte, Y = its low byte
; From `.known`, source_end is taken as it stands.
measure_tail:
    jsr measure_source
.known:
    lda line_pointer
    sta move_from
    lda line_pointer + 1
    sta move_from + 1
    sec
    lda source_end
    sbc line_pointer
    sta move_size
    tay
    lda source_end + 1
    sbc line_pointer + 1
    sta move_size + 1
    rts

; Inserts the line in LINE_BUFFER, and goes to the line after it.
;   In: line_length, line_pointer, source_end
insert_line:
    jsr measure_tail.known
    tax
    clc
    adc move_from + 1           ; the tail moves up, so its last page goes first
    sta move_from + 1
    sta move_to + 1
    lda move_from
    adc line_length
    sta move_to
    bcc .grow
    inc move_to + 1
.grow:
    clc
    lda source_end
    adc line_length
    sta source_end
    lda source_end + 1
    adc #0
    sta source_end + 1
    bcs .full
    cmp table_page
    bcs .full

.move:
    lda (move_from),y
    sta (move_to),y
    dey
    cpy #$FF
    bne .move
    dec move_from + 1
    dec move_to + 1
    dex
    cpx #$FF
    bne .move
.copy:
    iny
    lda LINE_BUFFER,y
    sta (line_pointer),y
    bne .copy
    jsr leave_line

    lda source_end              ; V and R must not read source as if it were symbols
    cmp newest_global
    lda source_end + 1
    sbc newest_global + 1
    bcs .forget_symbols
    rts
.forget_symbols:
    jmp clear_symbols
.full:
    jmp overflow_error
