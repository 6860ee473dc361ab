; The instruction set as tables, and the one routine that turns a mnemonic and a mode into an
; opcode. The disassembler searches with the same routine, so the two cannot disagree.

; Finds the opcode of a mnemonic that has several modes.
;   In:    X = the token of a general mnemonic; Y = mode
;   Out:   carry clear and A = opcode, or carry set if there is no such instruction
;   Keeps: X, Y, scratch
encode:
    lda modes_lacking - FIRST_GENERAL,x
    and mode_needs,y
    bne .illegal
    lda base_opcodes,x
    lsr
    lda odd_steps,y
    bcs .step
    lda even_steps,y
.step:
    bmi .illegal                ; NEVER
    clc
    adc base_opcodes,x
    mend_opcode
    rts
.illegal:
    sec
    rts

; By token.
first_letters:  #d mnemonic_column(0)
second_letters: #d mnemonic_column(1)
third_letters:  #d mnemonic_column(2)
base_opcodes:   #d mnemonic_column(3)

; JSR's token strays from those of its kind, so its entry strays as far from modes_lacking.
#if FOR_65C02 {
    #assert modes_lacking - $ == FIRST_GENERAL - JSR_TOKEN
    #d8 $FF
}
mode_needs:     #d column(MODES, 5, 0)  ; by mode
modes_lacking:  #d column(GENERAL, 5, 4)

; By mode.
odd_steps:      #d column(MODES, 5, 1)
even_steps:     #d column(MODES, 5, 2)
operand_sizes:  #d column(MODES, 5, 3)
mode_pictures:  #d column(MODES, 5, 4)

operand_picture: #d OPERAND_PICTURE
