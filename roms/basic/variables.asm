; Finding and creating variables, and elements of arrays.
;
; The table is a linked list, so a cache stands before it. A name has two slots to choose from, made
; from its letter and its suffix in different ways. Slot and suffix together give the letter back,
; so the suffix alone confirms a hit. A miss takes either slot by chance, so the names in a loop
; soon settle where they do not evict each other.

SECOND_CHOICE = $20             ; marks the suffix in a second slot
COIN_STRIDE   = $9D             ; adding it carries in no short pattern

; Finds a variable, or an element of it. A new name is created.
;   In:    Y = its letter; A = that letter
;   Out:   entry = its data; Y = the token after it; V set for a string, and then A = that token
;   Keeps: value, unless there is a subscript
variable:
    and #VARIABLE_SLOTS - 1
    tax
    iny
    lda (line),y
    bmi suffixed_name
    cmp #DOLLAR
    beq suffixed_name
    lda cached_suffix,x
    bne plain_name
    sta suffix
.hit:
    lda cached_data_low,x
    sta entry
    lda cached_data_high,x
    sta entry + 1
.found:
    lda (line),y
    cmp #OPEN_ELEMENT
    beq element
    bit suffix
    rts

; A letter alone always takes its first slot, where the short way finds it.
plain_name:
    stx letter
    lda #0
    sta suffix
    beq search_variables        ; always

; Tries both slots, and chooses the one to fill.
;   In: X = the letter's place in the alphabet; A = the suffix
suffixed_name:
    iny
    stx letter
    sta suffix
    eor letter
    and #VARIABLE_SLOTS - 1
    tax
    lda suffix
    cmp cached_suffix,x
    beq variable.hit
    stx slot
    sec
    rol
    adc letter
    and #VARIABLE_SLOTS - 1
    tax
    lda suffix
    eor #SECOND_CHOICE
    cmp cached_suffix,x
    beq variable.hit
    pha
    lda coin
    adc #COIN_STRIDE
    sta coin
    pla
    bcs search_variables
    ldx slot
    lda suffix
    bcc search_variables        ; always

; Moves `entry` on to the element that the subscript names.
element:
    lda entry + 1
    pha
    lda entry
    pha
    jsr inner_expression
    iny
    sty place
    lda value
    bne .from_zero
    dec value + 1
.from_zero:
    dec value
    asl value
    rol value + 1
    bcs range_error
    pla
    sta probe
    adc value
    sta entry
    pla
    tax
    adc value + 1
    sta entry + 1
    bcs range_error
    dex
    stx probe + 1
    ldy #LINK_FROM_BELOW
    lda entry
    cmp (probe),y
    iny
    lda entry + 1
    sbc (probe),y
    bcs range_error
    ldy place
    clv
    rts

range_error:
    ldy #message.range - message
    jmp report_error

; Walks the table, and fills the slot. An error on the way leaves it half filled, but leads to the
; prompt, which empties the cache.
;   In: X = the slot; A = the suffix that confirms it
search_variables:
    sta cached_suffix,x
    stx slot
    sty place
    lda letter
    ora #key("@")
    asl
    sta letter
    lda lomem
    ldx lomem + 1
.try:
    sta probe
    stx probe + 1
    cmp variables_end
    txa
    sbc variables_end + 1
    bcs .create
    ldy #0
    lda (probe),y
    cmp letter
    bne .next
    iny
    lda (probe),y
    cmp suffix
    beq .found
.next:
    ldy #VARIABLE_LINK + 1
    lda (probe),y
    tax
    dey
    lda (probe),y
    jmp .try

.create:
    lda probe
    sta variables_end
    stx variables_end + 1
    jsr .enter
    lda #2
    ldx #0
    clc
    jsr allocate
    ldy #0
    lda letter
    sta (probe),y
    iny
    lda suffix
    sta (probe),y
    cmp #DOLLAR
    bne .found
    dey
    lda #END_OF_STRING
    sta (entry),y
.found:
    jsr .enter
    ldy place
    jmp variable.found

.enter:
    ldx slot
    lda probe
    clc
    adc #VARIABLE_DATA
    sta entry
    sta cached_data_low,x
    lda probe + 1
    adc #0
    sta entry + 1
    sta cached_data_high,x
    rts

; Empties the cache of variables and that of lines. No suffix is $FF, and no line lies in that page.
empty_caches:
    lda #$FF
    ldx #VARIABLE_SLOTS + LINE_SLOTS - 1
.slot:
    sta cached_suffix,x
    dex
    bpl .slot
    rts
