; Storing code.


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
