; The guards that keep code and symbols off everything else. Each fails with ERR: OVF.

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
    clear page_unchecked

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
; Measuring the source would add a sixth to the time, and an upper bound nearly always serves.
; Two zeros together prove that the source has ended, whatever has happened to memory, so this
; looks for them where it last ended, and then just below the globals' 2 KB.
start_guarding:
    lda table_page
    sec
    sbc #GLOBAL_PAGES + 1
    sta top_code_page
    jsr .disprove
    bcc .tables
    lda top_code_page
    sta source_end + 1
    lda #$FF
    sta source_end
    jsr .disprove
    bcc .tables
    jsr measure_source
.tables:
    ldx #locals
    stx page_unchecked          ; not 0
    bne keep_above_source       ; always

.disprove:                      ; carry clear if the source ends at or before source_end
    lda source + 1
    cmp source_end + 1
    bcs .return
    dec source_end + 1
    ldy #$FF
    lda (source_end),y
    inc source_end + 1
    iny
    ora (source_end),y
    cmp #1
.return:
    rts

; Fails unless an address is beyond the source's closing $00.
;   In: X = the zero-page address of a pointer
keep_above_source:
    jsr .compare
    bcc .return
    jsr measure_source          ; source_end may have been only a bound
    jsr .compare
    bcc .return
    jmp overflow_error
.compare:
    lda source_end
    cmp 0,x
    lda source_end + 1
    sbc 1,x
.return:
    rts
