; The Towers of Hanoi, solved by a routine that calls itself
;
; Each move is drawn, so the tower walks from the left peg to the right one.
; Try another number of discs: k1 -D DISCS=4 --run hanoi.s

.ifndef DISCS
DISCS   = 5
.endif
        .assert DISCS <= 6, error, "three pegs of more discs do not fit in 40 columns"

ECHO    = $FFEF                 ; the monitor prints the character in A
RETURN  = 13

.macro  print character
        lda #character
        jsr ECHO
.endmacro

        .zeropage
heights: .res 3                 ; how many discs each peg has
level:  .res 1                  ; the row that is being drawn
width:  .res 1                  ; the disc that is being drawn, or 0

        .bss
discs:  .res 3 * 8              ; eight places for each peg, lowest first

        .rodata
bottom: .byte 0, 8, 16          ; where each peg starts in discs

        .code
.proc   main
        lda #0
        sta heights+1
        sta heights+2
        lda #DISCS
        sta heights
        tay
        ldx #0
stack:  tya                     ; the widest disc goes at the bottom
        sta discs,x
        inx
        dey
        bne stack
        jsr draw
        lda #DISCS
        ldx #0
        ldy #2
        ; The first call is the last thing to do, so it needs no jsr.
.endproc

; Moves the top A discs from peg X to peg Y.
; A routine that calls itself keeps its variables on the stack.
.proc   solve
count   = $103                  ; where they are, counted from the stack pointer
from    = $102
to      = $101
        cmp #0
        beq done
        pha
        txa
        pha
        tya
        pha

        jsr spare_peg           ; first, all but the widest go out of the way
        tay
        lda from,x
        jsr solve_the_rest

        tsx                     ; then the widest is free to move
        ldy to,x
        lda from,x
        tax
        jsr move

        jsr spare_peg           ; and the others go back on top of it
        ldy to,x
        jsr solve_the_rest

        pla
        pla
        pla
done:   rts

; Returns in A the peg that is neither from nor to, and in X the caller's stack pointer.
spare_peg:
        tsx
        inx                     ; skip this call's own return address
        inx
        lda #0 + 1 + 2
        sec
        sbc from,x
        sbc to,x
        rts

; Moves one disc fewer from peg A to peg Y. X is as spare_peg left it.
solve_the_rest:
        pha
        lda count,x
        sta width
        pla
        tax
        dec width
        lda width
        jmp solve
.endproc

; Moves the top disc of peg X to peg Y, and draws the result.
.proc   move
        dec heights,x
        lda heights,x
        ora bottom,x
        tax
        lda discs,x
        pha
        tya
        tax
        lda heights,x
        inc heights,x
        ora bottom,x
        tax
        pla
        sta discs,x
.endproc

; Draws the three pegs, from the top row down.
.proc   draw
        print RETURN
        lda #DISCS - 1
        sta level
row:    ldx #0
peg:    lda #0                  ; above the pile there is no disc
        ldy level
        sta width
        tya
        cmp heights,x
        bcs :+
        ora bottom,x
        tay
        lda discs,y
        sta width
:       jsr draw_disc
        inx
        cpx #3
        bne peg
        print RETURN
        dec level
        bpl row
        rts
.endproc

; Draws a disc that reaches width columns to each side of its peg.
.proc   draw_disc
        ldy #DISCS
left:   jsr column
        dey
        bne left
        print '!'
right:  iny
        jsr column
        cpy #DISCS
        bne right
        rts

column: cpy width               ; Y is the distance from the peg
        beq solid
        bcc solid
        print ' '
        rts
solid:  print '='
        rts
.endproc
