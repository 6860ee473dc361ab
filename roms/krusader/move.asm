; Copying memory.

BLOCK_MOVE = ORIGIN + $238

; Copies from the first byte on, so the blocks may overlap if the new one is the lower.
;   In: move_from, move_to, move_size; all three are clobbered
move_down:
    ldy #0
    ldx move_size
    inx                         ; both counts run to 0 from one too many
    inc move_size + 1
    jmp .count
.copy:
    lda (move_from),y
    sta (move_to),y
    iny
    bne .count
    inc move_from + 1
    inc move_to + 1
.count:
    dex
    bne .copy
    dec move_size + 1
    bne .copy
    rts

; The files so far are chosen to end as close to this address as they can.
SPARE_BEFORE_MOVE = BLOCK_MOVE - $
#assert SPARE_BEFORE_MOVE >= 0
#addr BLOCK_MOVE

; The manual's block move, run from the monitor, to which it returns.
;   In: block_arguments = from, to, size
block_move:
    fixed_at BLOCK_MOVE
    ldx #5
.argument:
    lda block_arguments,x
    sta move_from,x
    dex
    bpl .argument
    jsr move_down
    jmp MONITOR_PROMPT
