; INPUT. A line of numbers is parsed whole before any is used, so a bad one gives no values.

statement_input:
    lda #$FF
    sta taken_to
    cpx #INPUT + 1
    bne .variable
    jsr string
    jsr print_string
    jsr .more
    jmp print_newline

.string:
    jsr string_target
    jsr ask
    jsr take_buffer
    jsr store_string
    lda #$FF
    sta taken_to
.more:
    jsr next_in_list
    bcc .return
.variable:
    iny
    lda (line),y
    jsr variable
    bvs .string
    jsr aim_at_entry
    ldx taken_to
    cpx write_at
    bcc .take
    sty place
    tsx
    stx retype_stack
.ask:
    jsr ask
    stx taken_to
    lda #part(rule.numbers)
    jsr parse_line
    lda #0
    sta retype_stack
    ldy place
    ldx taken_to
.take:
    inx
    inx
    inx
    inx
    stx taken_to
    lda BUFFER - 1,x
    sta value
    lda BUFFER,x
    sta value + 1
    lda BUFFER - 3,x
    cmp #NEGATIVE
    bne .store
    jsr negate_value
.store:
    jsr store_number
    jmp .more
.return:
    rts
