        .include "macros.inc"
        .importzp ptr
        .export print
        .code
.proc print
        ldy #0
next:   lda (ptr),y
        beq done
        jsr ECHO
        iny
        bne next
done:   rts
.endproc
