        .include "macros.inc"
        .import print
        .exportzp ptr
        .zeropage
ptr:    .res 2
        .bss
score:  .res 2
        .code
.proc main
        ldx #2
@again: point message
        jsr print
        inc score
        dex
        bne @again
        rts
.endproc
        .rodata
message: .asciiz "HI"
