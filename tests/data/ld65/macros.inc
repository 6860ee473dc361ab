ECHO = $FFEF
.macro point where
        lda #<where
        sta ptr
        lda #>where
        sta ptr+1
.endmacro
