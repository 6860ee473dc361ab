; Defining symbols: globals grow down from the table boundary, and locals up from it.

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
    sta older_forwards
    rts

; Fetches the address of the next byte of code.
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
    cmp top_code_page           ; which starts 2 KB down, so this also stops at 256 globals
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
    sbc table_page              ; less one, the carry being clear
    adc #GLOBAL_PAGES + 1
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
