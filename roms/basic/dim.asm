; The size of variables. Only the newest can change, for nothing lies above it.

; Gives the newest variable its size, and zeroes what it gains. Y is not kept.
;   In: entry; A, X = the bytes of data, low and high, to which the carry is added
allocate:
    adc entry
    sta left
    tay
    txa
    adc entry + 1
    tax
    bcs .full
    cpy program
    sbc program + 1
    bcc .room
.full:
    jmp memory_full_error
.zero:
    tya
    sta (variables_end),y
    inc variables_end
    bne .room
    inc variables_end + 1
.room:
    ldy #0
    lda left
    clc
    sbc variables_end
    txa
    sbc variables_end + 1
    bcs .zero
    dec entry + 1
    dey
    txa
    sta variables_end + 1
    sta (entry),y
    dey
    lda left
    sta variables_end
    sta (entry),y
    inc entry + 1
    rts

; The size is worked out before the name is looked up, or a new name in it would be the newest.
statement_dim:
    iny
    sty offset
    iny
    lda (line),y
    cmp #OPEN_DIM_ARRAY
    beq .size
    iny
.size:
    jsr expression
    iny
    tya
    pha
    ldy offset
    lda (line),y
    jsr variable
    dec entry + 1
    ldy #LINK_FROM_BELOW
    lda (entry),y
    eor variables_end
    bne .not_newest
    iny
    lda (entry),y
    eor variables_end + 1
    bne .not_newest
    inc entry + 1
    bvs .string
    lda value
    ora value + 1
    beq .bad_size
    asl value
    rol value + 1
    bcs .bad_size
    bpl .resize
.bad_size:
    jmp range_error
.string:
    jsr check_byte
    beq string_error
    jsr measure
    cmp value
    bcc .fits
    ldy value
    lda #END_OF_STRING
    sta (entry),y
.fits:
    sec                         ; one more byte, for END_OF_STRING
.resize:
    lda value
    ldx value + 1
    jsr allocate
    pla
    tay
    jsr next_in_list
    bcs statement_dim
    rts
.not_newest:
    ldy #message.dim - message
    skip_to string_error.hop
string_error:
    ldy #message.string - message
.hop:
    jmp report_error
