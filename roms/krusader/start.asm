; The two ways in: the cold start and the shell's re-entry.

; Sets the three default pages and starts with no source, as N does; P brings an old one back.
; The manual tells users to patch the three operands, so they are the only copy of the defaults.
cold_start:
    fixed_at ORIGIN
.code:
    lda #$03
    sta code_page
.source:
    lda #DEFAULT_SOURCE_PAGE
    sta source + 1
.tables:
    lda #DEFAULT_TABLE_PAGE
    sta table_page
    lda #0
    sta source
    sta next_instruction
    lda code_page
    sta next_instruction + 1
    jsr greet
    nop
    falls_into resume

; The manual's re-entry. Version 1.3 moved it two bytes on, and programs use both.
resume:
    fixed_at ORIGIN + $1A
    nop
    nop
    fixed_at ORIGIN + $1C
    falls_into shell
