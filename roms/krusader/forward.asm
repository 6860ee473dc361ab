; Forward references. An instruction that names an undefined symbol is emitted with a stand-in
; operand and noted; defining the symbol completes it and drops the note. The table therefore
; holds exactly what is still unresolved, packed from its start, in no particular order.

STAND_IN_PAGE = $FF             ; any page but 0 keeps the operand a word

; Completes every instruction that waits for `name`.
;   In:    name, value
;   Keeps: cursor
resolve_references:
    lda name
    cmp #"."
    jsr first_reference
    beq .return
    lda #FORWARD_SIZE
    sta stride
.search:
    jsr search
    bcc .return
    stx references_left
    jsr complete_instruction
    lda name
    cmp #"."
    beq .drop
    clear older_forwards        ; a local may be about to move down among the older ones

.drop:
    lda forward_end             ; the last reference fills the gap, and is looked at next
    sec
    sbc #FORWARD_SIZE
    sta forward_end
    bcs .fill
    dec forward_end + 1
.fill:
    ldy #FORWARD_SIZE - 1
.copy:
    lda (forward_end),y
    sta (record),y
    dey
    bpl .copy
    dec forward_count
    ldx references_left
    dex
    bne .search
.return:
    rts

; Starts a walk over the references. A local is never among those that were there when its module
; opened, so a search for one leaves them out.
;   In:  Z set to look for locals only
;   Out: `record` at the first; X = how many, and Z set if none
first_reference:
    bne .all
    lda older_forwards
    beq .all
    ldx newer_forwards
    stx record
    ldx newer_forwards + 1
    stx record + 1
    eor #$FF                    ; subtracts it: the carry is set along with Z
    adc forward_count
    tax
    rts
.all:
    clear record
    ldx locals + 1
    inx
    stx record + 1
    ldx forward_count
    rts

; Notes that every reference now in the table is to a global.
age_references:
    lda forward_count
    sta older_forwards
    lda forward_end
    sta newer_forwards
    lda forward_end + 1
    sta newer_forwards + 1
    rts

; Fetches the address of the instruction that a reference belongs to.
;   In:  record = a forward reference
;   Out: site; Y = the place of its offset
find_site:
    ldy #NAME_SIZE
    lda (record),y
    sta site
    iny
    lda (record),y
    sta site + 1
    iny
    rts

; Gives an instruction its real operand.
;   In:    record = its forward reference, value = the symbol's
;   Keeps: record, value
complete_instruction:
    lda value
    pha
    lda value + 1
    pha
    jsr find_site
    lda (record),y
    jsr add_signed
    ldy #0
    lda (site),y
#if FOR_65C02 {
    cmp #BRA_OPCODE
    beq .branch
}
    and #%00011111
    cmp #%00010000              ; the opcodes of the conditional branches, and no others, end so
    beq .branch
    ldy #2
    lda (site),y
    cmp #STAND_IN_PAGE
    bne .overwritten
    lda value + 1
    sta (site),y
    lda value
.store:
    ldy #1
    sta (site),y
    pla
    sta value + 1
    pla
    sta value
    rts
.branch:
    iny
    lda (site),y
    adc #1                      ; and the carry: see undefined_name
    sta page_slip
    ldx #site
    jsr branch_offset
    beq .store
    jsr blame_reference
    jmp mode_error
.overwritten:                   ; by a later module at the same address
    jsr blame_reference
    jmp overflow_error

; Makes the coming error one about the forward reference at `record`.
blame_reference:
    lda #IN_REFERENCE
    sta context
    rts

; Fails if a reference remains whose name starts no higher than a given character.
;   In: A = "." for the locals, or $FF for all
refuse_unresolved:
    sta scratch
    cmp #"."
    jsr first_reference
    beq .return
    ldy #0
.reference:
    lda scratch
    cmp (record),y
    bcs .unresolved
    lda record
    adc #FORWARD_SIZE
    sta record
    bcc .count
    inc record + 1
.count:
    dex
    bne .reference
.return:
    rts
.unresolved:
    jsr blame_reference
.undefined:
    jmp symbol_error

; The rest of read_sum for a name that is not defined, which only an instruction may use.
; The stand-in value is out of zero page, so every mode that needs a byte refuses it unasked;
; a branch gets its own address plus page_slip, for which the record has no room. That is always
; in reach, and leaves page_slip - 2 in its operand.
;   In: name, cursor
undefined_name:
    lda name
    cmp #" "
    beq .refuse
    lda context
    beq refuse_unresolved.undefined
    lda token
    cmp #TOKEN_COUNT
    bcs .refuse
    lda forward_count
    cmp #MAX_FORWARDS
    bcs .full

    clear value
    ldy cursor
    jsr read_offset
    sty cursor
    lda value
    sta offset
    jsr take_code_address
    ldy #FORWARD_SIZE - 1
.copy:
    lda name,y
    sta (forward_end),y
    dey
    bpl .copy
    inc forward_count
    lda forward_end
    clc
    adc #FORWARD_SIZE
    sta forward_end
    bcc .stand_in
    inc forward_end + 1

.stand_in:
    lda page_slip
    jsr add_signed
    lda token
    if_branch .resume
    lda #STAND_IN_PAGE
    sta value + 1
.resume:
    ldy cursor
    lda (line_pointer),y
    rts
.refuse:
    jmp argument_error
.full:
    jmp overflow_error
