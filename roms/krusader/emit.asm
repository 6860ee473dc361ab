; Storing code, and the guards that keep code and symbols off everything else.

; Stores a byte of code. The full check is made once a page, except in the few pages that are
; only partly free.
;   In:    A = the byte
;   Keeps: A, Y
emit:
    ldx page_unchecked          ; 0 is also the index that the store needs
    bne .check
.store:
    sta (code_pointer,x)
    inc code_pointer
    beq .next_page
    rts
.next_page:
    inc code_pointer + 1
    dex
    stx page_unchecked
    rts
.check:
    pha
    tya
    pha
    jsr check_code_address
    pla
    tay
    pla
    ldx #0
    beq .store                  ; always

; Fails unless code_pointer is in RAM that holds nothing of KRUSADER's.
;   Out: page_unchecked = 0 if the same is true of the rest of its page
check_code_address:
    ldx code_pointer + 1
    bne .above_zero_page
    lda code_pointer
    cmp #workspace
    bcs .refuse
    rts
.above_zero_page:
    cpx #high(STACK_PAGE)
    beq .refuse
    cpx #high(MONITOR_RESET)    ; so code never wraps past $FFFF
    beq .refuse
    txa
    and #$F0
    cmp #high(KBD)              ; the PIA answers all over $Dxxx
    beq .refuse
    txa
    sec
    sbc #high(ORIGIN)
    cmp #high(SIZE)
    bcc .refuse

    cpx newest_global + 1
    bcc .below_tables
    txa
    sbc table_page
    bcc .refuse
    cmp #TABLE_PAGES
    bcs .source
.refuse:
    jmp overflow_error
.below_tables:
    cpx top_code_page
    bcc .source
    stx top_code_page

.source:
    lda code_pointer
    cmp source
    txa
    sbc source + 1
    bcs .not_below_source
    cpx source + 1
    beq .probe                  ; the source starts later in this page
    bne .page_is_free           ; always
.not_below_source:
    ldx #code_pointer
    jsr keep_above_source
.page_is_free:
    lda #0
    sta page_unchecked

.probe:                         ; ROM and empty sockets do not take the opposite of what they hold
    ldy #0
    lda (code_pointer),y
    eor #$FF
    sta (code_pointer),y
    cmp (code_pointer),y
    bne .refuse
    rts

; Sets the guards up for an assembly, and fails if the source runs into the tables.
;
; Measuring the source would add a fifth to the time, and is seldom needed. Two zeros together
; prove that it has ended, so if there are two just below the globals' 2 KB, that address serves
; as source_end until something wants to go lower.
start_guarding:
    lda table_page
    sec
    sbc #GLOBAL_PAGES
    sta globals_page
    tax
    dex
    stx top_code_page
    stx source_end + 1
    ldy #$FF
    sty page_unchecked
    iny
    sty source_end
    cpx source + 1
    beq .measure
    bcc .measure
    dey
    lda (source_end),y
    dey
    ora (source_end),y
    dec source_end              ; $FF: the second zero
    tay
    beq .tables
.measure:
    jsr measure_source
.tables:
    ldx #locals
    falls_into keep_above_source

; Fails unless an address is beyond the source's closing $00.
;   In: X = the zero-page address of a pointer
keep_above_source:
    jsr .compare
    bcc .return
    jsr measure_source          ; source_end may have been only a bound
    jsr .compare
    bcs check_code_address.refuse
.return:
    rts
.compare:
    lda source_end
    cmp 0,x
    lda source_end + 1
    sbc 1,x
    rts
