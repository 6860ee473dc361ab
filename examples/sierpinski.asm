; A FRACTAL FROM ONE AND
; PASCAL'S TRIANGLE HAS AN ODD
; NUMBER WHERE THE COLUMN HAS
; NO BIT THAT THE ROW LACKS.

ECHO   .=  $FFEF
CR     .=  $D
SPACE  .=  $20
ROWS   .=  $10
ROW    .=  $30
LACKED .=  $31           NOT ROW

MAIN   .M
       LDA #$0
       STA ROW
.NEXT  JSR INDENT
       JSR STARS
       LDA #CR
       JSR ECHO
       INC ROW
       LDA ROW
       CMP #ROWS
       BNE .NEXT
       RTS

; CENTRES THE ROW.
INDENT .M
       LDX ROW
       LDA #SPACE
.NEXT  JSR ECHO          KEEPS A,X
       INX
       CPX #ROWS+3
       BNE .NEXT
       RTS

; PRINTS COLUMNS ROW DOWN TO 0
STARS  .M
       LDA ROW
       TAX
       EOR #$FF
       STA LACKED
.NEXT  LDA #SPACE
       JSR ECHO
       TAY
       TXA
       AND LACKED
       BNE .PRINT
       LDY #'*'
.PRINT TYA
       JSR ECHO
       DEX
       BPL .NEXT
       RTS
