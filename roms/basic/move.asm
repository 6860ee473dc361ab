; The block move, for lines and for strings.

; Copies bytes from `entry` to `target`, which may overlap. Y is not kept.
;   In:    length, X = how many, low and high
;   Keeps: target, if X is 0
move:
    lda entry
    cmp target
    lda entry + 1
    sbc target + 1
    bcc .last_first
    ldy #0
.forward:
    cpy length
    bne .copy_forward
    dex
    bmi .return
.copy_forward:
    lda (entry),y
    sta (target),y
    iny
    bne .forward
    inc entry + 1
    inc target + 1
    bne .forward                ; always

.last_first:
    txa
    adc entry + 1
    sta entry + 1
    txa
    adc target + 1
    sta target + 1
    ldy length
.backward:
    tya
    bne .copy_backward
    dex
    bmi .return
    dec entry + 1
    dec target + 1
.copy_backward:
    dey
    lda (entry),y
    sta (target),y
    jmp .backward
.return:
    rts
