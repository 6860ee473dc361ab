; CONWAY'S GAME OF LIFE
; THE 16 X 16 WORLD IS A PAGE,
; SO A BYTE NAMES A CELL AND
; THE EDGES JOIN BY THEMSELVES

KBD    .=  $D010
KBDCR  .=  $D011
ECHO   .=  $FFEF
CR     .=  $D
SPACE  .=  $20
WORLD  .=  $1000         1 IS ALIVE
FUTURE .=  $1100
CELL   .=  $30
COUNT  .=  $31

MAIN   .M
       JSR SEED
.NEXT  JSR SHOW
       LDX #$0
       JSR SAY
.WAIT  LDA KBDCR
       BPL .WAIT
       LDA KBD
       AND #$7F
       CMP #'Q'
       BEQ .QUIT
       JSR BREED
       JMP .NEXT
.QUIT  RTS

; A GLIDER AND A BLINKER.
SEED   .M
       LDA #$0
       TAX
.CLEAR STA WORLD,X
       INX
       BNE .CLEAR
       LDA #$1
       STA WORLD+12
       STA WORLD+23
       STA WORLD+31
       STA WORLD+32
       STA WORLD+33
       STA WORLD+3B
       STA WORLD+3C
       STA WORLD+3D
       RTS

SHOW   .M
       LDX #$0
.CELL  TXA
       AND #$F
       BNE .SAME
       LDA #CR
       JSR ECHO
.SAME  LDY WORLD,X
       LDA LOOKS,Y
       JSR ECHO
       INX
       BNE .CELL
       RTS
LOOKS  .S  '.O'

; A CELL LIVES WITH 3 NEXT TO
; IT, OR WITH 2 IF IT IS ALIVE
; SO: IF COUNT OR CELL IS 3.
BREED  .M
       LDX #$0
.CELL  STX CELL
       JSR AROUND
       LDX CELL
       ORA WORLD,X
       CMP #$3
       BEQ .LIVES
       CLC
.LIVES LDA #$0
       ROL
       STA FUTURE,X
       INX
       BNE .CELL
.COPY  LDA FUTURE,X
       STA WORLD,X
       INX
       BNE .COPY
       RTS

; A = THE LIVING AROUND CELL.
AROUND .M
       LDA #$0
       STA COUNT
       LDY #$7
.NEXT  LDA STEPS,Y
       CLC
       ADC CELL
       TAX
       LDA WORLD,X
       BEQ .DEAD
       INC COUNT
.DEAD  DEY
       BPL .NEXT
       LDA COUNT
       RTS
STEPS  .B  $EF           ROW ABOVE
       .B  $F0
       .B  $F1
       .B  $FF           LEFT
       .B  $1            RIGHT
       .B  $F            ROW BELOW
       .B  $10
       .B  $11

; PRINTS THE TEXT AT OFFSET X.
; A STRING CANNOT HOLD SPACE
; OR RETURN: _ AND ^ DO THAT.
SAY    .M
.NEXT  LDA TEXTS,X
       BEQ .DONE
       CMP #'_'
       BNE .CARET
       LDA #SPACE
.CARET CMP #'^'
       BNE .PRINT
       LDA #CR
.PRINT JSR ECHO
       INX
       BNE .NEXT         ALWAYS
.DONE  RTS

TEXTS  .S  '^ANY_KEY_GOES'
       .S  '_ON,_Q_QUITS^'
       .B  $0
