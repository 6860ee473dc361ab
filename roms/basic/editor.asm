; Storing and deleting lines. The program ends at HIMEM, so it is the earlier lines that move.

; Puts the line that was just parsed in its place. A bare number deletes.
;   In: Y = 1
store_line:
    dey
    jsr line_range
    lda write_at
    sec
    sbc line
    cmp #LINE_TOKENS + 2
    bcc close_range
    ldy #1
    sta (line),y                ; the length takes the place of the number's first digit
    pha
    jsr resize_range
    pla
    tay
.copy:
    lda (line),y
    dey
    sta (left),y
    cpy #0
    bne .copy
    lda auto_line
    clc
    adc auto_step
    sta auto_line
    lda auto_line + 1
    adc auto_step + 1
    sta auto_line + 1
    rts

; Machine code prints through this address. It has nothing to do with the routines around it.
print_entry:
    fixed_at PRINT_ENTRY
    jmp print_character

command_del:
    jsr line_range
    falls_into close_range

close_range:
    lda #0
    falls_into resize_range

; Turns the lines from `range_start` up to `probe` into a gap, by moving the lines before them.
; Changes nothing if those would reach the variables. Y is not kept.
;   In:    A = the size of the gap
;   Out:   left = its start
;   Keeps: probe
resize_range:
    eor #$FF
    sec
    adc probe
    sta left
    lda probe + 1
    sbc #0
    sta left + 1
    lda range_start
    sec
    sbc program
    sta length
    lda range_start + 1
    sbc program + 1
    sta slot
    lda left
    sbc length
    tay
    lda left + 1
    sbc slot
    bcc memory_full_error
    tax
    cpy variables_end
    sbc variables_end + 1
    bcc memory_full_error
    sty target
    stx target + 1
    jsr move_marks
    ldx #1
.swap:
    lda program,x
    sta entry,x
    lda target,x
    sta program,x
    dex
    bpl .swap
    ldx slot
    jmp move

; Lets open loops and calls follow their lines, so that a stopped program can be mended and go on.
; A mark in a line that goes is left with no place.
move_marks:
    ldx #FIRST_CALL + MAX_DEPTH - 1
.mark:
    lda mark_line_low,x
    sec
    sbc range_start
    tay
    lda mark_line_high,x
    sbc range_start + 1
    bcs .not_before
    pha
    tya
    adc left
    sta mark_line_low,x
    pla
    adc left + 1
    sta mark_line_high,x
    bcs .next                   ; always, if the mark is in use
.not_before:
    lda mark_line_low,x
    cmp probe
    lda mark_line_high,x
    sbc probe + 1
    bcs .next
    lda #0
    sta mark_place,x
.next:
    cpx #FIRST_CALL
    bne .older
    ldx #MAX_DEPTH
.older:
    dex
    bpl .mark
    rts

; Finds the lines that one number, or a range, covers.
;   In:  Y = the token before the first number
;   Out: range_start = the first of them; probe = the line after the last
line_range:
    jsr expression
    sty place
    jsr find_line
    lda probe
    sta range_start
    lda probe + 1
    sta range_start + 1
    ldy place
    jsr step_or_value
    inc value
    bne .find_end
    inc value + 1
.find_end:
    lda range_start
    ldx range_start + 1
    jmp find_line_from
