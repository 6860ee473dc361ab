; The symbol tables.
;
; Their format is fixed, with records in order of definition, so speed comes from an index kept
; beside them while assembling: a hash table of one-byte handles in the stack page. A record is
; 8-aligned, so its handle is the low byte of its address with its page, counted from
; globals_page, in the three spare bits. The lowest page is never indexed, so 0 is a free slot.
#assert MAX_INDEXED <= (GLOBAL_PAGES - 1) * 256 / SYMBOL_SIZE && MAX_INDEXED < INDEX_SLOTS

; Empties all three tables.
clear_symbols:
    ldx table_page
    stx newest_global + 1
    stx locals + 1
    inx
    stx forward_end + 1
    lda #0
    sta newest_global
    sta global_count
    sta locals
    sta local_count
    sta forward_end
    sta forward_count
    rts

clear_index:
    lda #0
    sta unindexed_count
    ldx #INDEX_SLOTS
.slot:
    dex
    sta GLOBAL_INDEX,x
    bne .slot
    rts

; Looks `name` up.
;   Out: carry set and `record` at the symbol; or carry clear, and free_slot if it is a global
find_symbol:
    lda name
    cmp #"."
    beq find_local
    bit context
    bpl find_without_index

    ; Double hashing: one mix of the letters picks the first slot and another the step. The step
    ; is odd, so it visits every slot, and some slot is always free.
    asl
    adc name + 1
    rol
    rol
    adc name + 2
    rol
    rol
    rol
    adc name + 3
    tax
    rol
    rol
    adc name + 4
    rol
    adc name + 5
    sta stride
    txa
    sec
    rol stride
    bne .step                   ; always
.other_name:
    txa
.step:
    clc
    adc stride
    cmp #INDEX_SLOTS
    bcs .step
    tax
    lda GLOBAL_INDEX,x
    beq .not_indexed
    and #SYMBOL_SIZE - 1
    adc globals_page
    sta record + 1
    lda GLOBAL_INDEX,x
    and #-SYMBOL_SIZE
    sta record
    ldy #0
    lda (record),y
    cmp name
    bne .other_name
    iny
    lda (record),y
    cmp name + 1
    bne .other_name
    iny
    lda (record),y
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
    rts                         ; equal, so the carry is set
.not_indexed:
    stx free_slot
    ldx unindexed_count
    bne search_globals
    rts                         ; the carry is still clear

; In the shell the index is gone. A count of 0 means 256 unless the table is empty.
find_without_index:
    lda newest_global + 1
    cmp locals + 1
    beq search.absent
    ldx global_count
    falls_into search_globals

;   In: X = how many of the newest globals to search
search_globals:
    lda newest_global
    ldy newest_global + 1
    bne search_symbols          ; always

find_local:
    ldx local_count
    beq search.absent
    lda #0
    ldy locals + 1
    falls_into search_symbols

;   In: Y, A = the first record's address, high and low; X as for `search`
search_symbols:
    sta record
    sty record + 1
    lda #SYMBOL_SIZE
    sta stride
    falls_into search

; Searches records for `name`, one after another. It tries the second letter first, since the
; first is the same in every local.
;   In:  record = the first, stride = their size, X = how many, 0 for 256
;   Out: carry set, `record` at the match and X = how many are left, counting it; or carry clear
search:
    ldy #1
.record:
    lda (record),y
    cmp name + 1
    beq .likely
.next:
    lda record
    clc
    adc stride
    sta record
    bcc .count
    inc record + 1
.count:
    dex
    bne .record
.absent:
    clc
    rts
.likely:
    ldy #NAME_SIZE - 1
.letter:
    lda (record),y
    cmp name,y
    bne .unlike
    dey
    bpl .letter
    rts                         ; equal, so the carry is set
.unlike:
    ldy #1
    bne .next                   ; always

;   Out:   value = code_pointer
;   Keeps: X, Y
take_code_address:
    lda code_pointer
    sta value
    lda code_pointer + 1
    sta value + 1
    rts

; Defines `name` as the address of the next byte of code.
define_here:
    jsr take_code_address
    falls_into define_symbol

; Defines `name` as `value`, and completes the instructions that were waiting for it.
;   Keeps: cursor
define_symbol:
    jsr find_symbol
    bcs .duplicate
    lda name
    cmp #"."
    bne .global
    lda local_count
    cmp #MAX_LOCALS
    bcs .full
    inc local_count
    asl
    asl
    asl
    sta record
    lda locals + 1
    sta record + 1
    bne .store                  ; always
.duplicate:
    jmp symbol_error
.full:
    jmp overflow_error

.global:
    lda newest_global
    sec
    sbc #SYMBOL_SIZE
    sta record
    lda newest_global + 1
    sbc #0
    sta record + 1
    cmp top_code_page           ; which starts below globals_page, so this also counts to 256
    beq .full
    ldx #record
    jsr keep_above_source
    lda record
    sta newest_global
    lda record + 1
    sta newest_global + 1

    ldx global_count
    inc global_count
    cpx #MAX_INDEXED
    bcc .index
    inc unindexed_count
    bne .store                  ; always
.index:
    sec
    sbc globals_page
    ora record
    ldx free_slot
    sta GLOBAL_INDEX,x

.store:
    ldy #SYMBOL_SIZE - 1
.copy:
    lda name,y
    sta (record),y
    dey
    bpl .copy
    falls_into resolve_references
