; Looking symbols up.
;
; The tables' format is fixed, in order of definition, so speed comes from an index kept
; beside them while assembling: a hash table of one-byte handles in the stack page. A record is
; 8-aligned, so its handle is the low byte of its address with its page, counted from the
; lowest that globals may reach, in the three spare bits. That lowest page is never indexed, so 0
; marks a free slot.
#assert MAX_INDEXED <= (GLOBAL_PAGES - 1) * 256 / SYMBOL_SIZE && MAX_INDEXED < INDEX_SLOTS

#ruledef {
    rol_three => asm {
        rol
        rol
        rol
    }
}

; Empties the hash index.
clear_index:
    lda #0
    sta unindexed_count
    ldx #INDEX_SLOTS
.slot:
    dex
    sta GLOBAL_INDEX,x
    bne .slot
    rts

; In the shell the index is gone. A count of 0 means 256 unless the table is empty.
find_without_index:
    lda newest_global + 1
    cmp locals + 1
    beq search.absent
    ldx global_count
    falls_into search_globals

; Searches the globals one by one.
;   In: X = how many of the newest globals to search
search_globals:
    lda newest_global
    ldy newest_global + 1
    bne search_symbols          ; always

; Searches the locals, which are too few to need an index.
find_local:
    ldx local_count
    beq search.absent
    lda #0
    ldy locals + 1
    falls_into search_symbols

; Searches a run of symbols.
;   In: Y, A = the first record's address, high and low; X as for `search`
search_symbols:
    sta record
    sty record + 1
    lda #SYMBOL_SIZE
    sta stride
    falls_into search

; Searches records for `name`, one after another. It tries the name's last letter first, since
; that is where names differ most, and tries it with EOR, which leaves the carry clear.
;   In:  record = the first, stride = their size, X = how many, 0 for 256; name_shortfall
;   Out: carry set, `record` at the match and X = how many are left, counting it; or carry clear
search:
    lda name_shortfall
    clc
    adc #NAME_SIZE
    sta scratch
    tay
    clc
.record:
    lda (record),y
    eor name,y
    beq .likely
.next:
    lda record
    adc stride
    sta record
    bcs .next_page
.count:
    dex
    bne .record
.absent:
    clc
    rts
.next_page:
    inc record + 1
    clc
    bcc .count                  ; always
.likely:
    ldy #NAME_SIZE - 1
.letter:
    lda (record),y
    eor name,y
    bne .unlike
    dey
    bpl .letter
    sec
    rts
.unlike:
    ldy scratch
    bcc .next                   ; always

; Looks `name` up.
;   Out: carry set and `record` at the symbol; or carry clear, and free_slot if it is a global
find_symbol:
    lda name
    cmp #"."
    beq find_local
    bit context
    bpl find_without_index

    ; Double hashing: the first four letters pick the step, and all six the first slot. The step
    ; is odd, so it reaches every slot, and some slot is always free. This mix of ADC and EOR
    ; spreads numbered names (G1, G2, ...) as evenly as random ones.
    rol_three
    eor name + 1
    rol_three
    adc name + 2
    rol_three
    eor name + 3
    tax
    ora #1
    sta stride
    txa
    rol_three
    eor name + 4
    rol_three
    adc name + 5
    jmp .try
.other_name:
    txa
.step:
    clc
    adc stride
.try:
    cmp #INDEX_SLOTS
    bcs .step
    tax
    lda GLOBAL_INDEX,x
    beq .not_indexed
    ora #-GLOBAL_PAGES
    adc table_page
    sta record + 1
    lda GLOBAL_INDEX,x
    and #-SYMBOL_SIZE
    sta record

    ldy #FOR_65C02 ? NAME_SIZE - 1 : 2
.letter:
    lda (record),y
#if FOR_65C02 {                 ; which has no room to unroll this
    cmp name,y
    bne .other_name
    dey
    bpl .letter
} #else {                       ; with the likeliest prefix left until last
    cmp name + 2
    bne .other_name
    iny
    lda (record),y
    cmp name + 3
    bne .other_name
    iny
    lda (record),y
    cmp name + 4
    bne .other_name
    iny
    lda (record),y
    cmp name + 5
    bne .other_name
    ldy #0
    lda (record),y
    cmp name
    bne .other_name
    iny
    lda (record),y
    cmp name + 1
    bne .other_name
}
.return:
    rts                         ; equal, so the carry is set
.not_indexed:
    stx free_slot
    ldx unindexed_count
    beq .return                 ; the carry is still clear
    jmp search_globals
