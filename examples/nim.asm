; BEAT THE MACHINE AT NIM
; TAKE AS MANY AS YOU LIKE
; FROM ONE HEAP. WHOEVER TAKES
; THE LAST ONE WINS.

KBD    .=  $D010
KBDCR  .=  $D011
ECHO   .=  $FFEF
CR     .=  $D
SPACE  .=  $20
HEAPS  .=  $30           3 BYTES
LUCK   .=  $33
SUM    .=  $34
TAKEN  .=  $35

; THE TEXTS COME FIRST, SINCE
; < NEEDS A KNOWN LABEL. THEY
; START A PAGE, SO THE LOW
; BYTE OF EACH IS ITS OFFSET.
TEXTS  .M  $300
RULES  .S  'NIM:_TAKE_THE'
       .S  '_LAST_TO_WIN.'
       .S  '^PRESS_A_KEY^'
       .B  $0
ASK    .S  'HEAP_AND_'
       .S  'COUNT,_AS_IN_'
       .S  'B2:_'
       .B  $0
AGAIN  .S  '_NO^'
       .B  $0
MINE   .S  '^I_TAKE_'
       .B  $0
YOUWIN .S  '^YOU_WIN!'
       .B  $0
IWIN   .S  '^I_WIN.'
       .B  $0

MAIN   .M
       LDX #<RULES
       JSR SAY
       JSR KEY
       JSR DEAL
.TURN  JSR SHOW
       JSR PLAYER
       LDX #<YOUWIN
       JSR LEFT
       BEQ .OVER
       JSR REPLY
       LDX #<IWIN
       JSR LEFT
       BNE .TURN
.OVER  JMP SAY

; Z IS SET IF NOTHING IS LEFT.
LEFT   .M
       LDA HEAPS
       ORA HEAPS+1
       ORA HEAPS+2
       RTS

; 4 TO 7 IN EACH HEAP. THREE
; SUCH NEVER CANCEL OUT, SO
; THE PLAYER CAN ALWAYS WIN.
DEAL   .M
       LDX #$2
.NEXT  LDA LUCK
       AND #$3
       ORA #$4
       STA HEAPS,X
       LSR LUCK
       LSR LUCK
       DEX
       BPL .NEXT
       RTS

SHOW   .M
       LDX #$0
.HEAP  JSR RETURN
       JSR LETTER
       LDA HEAPS,X
       TAY
       JSR DIGIT
.MATCH DEY
       BMI .NEXT
       LDA #SPACE
       JSR ECHO
       LDA #'I'
       JSR ECHO
       JMP .MATCH
.NEXT  INX
       CPX #$3
       BNE .HEAP
RETURN LDA #CR
       JMP ECHO

; ASKS UNTIL A MOVE IS LEGAL.
PLAYER .M
       LDX #<ASK
       JSR SAY
       JSR KEY
       JSR ECHO
       SEC
       SBC #'A'
       CMP #$3
       BCS .WRONG
       TAX
       JSR KEY
       JSR ECHO
       SEC
       SBC #'0'
       BEQ .WRONG
       STA TAKEN
       LDA HEAPS,X
       SEC
       SBC TAKEN
       BCC .WRONG
       STA HEAPS,X
       RTS
.WRONG LDX #<AGAIN
       JSR SAY
       JMP PLAYER

; THE WINNING MOVE LEAVES THE
; HEAPS' EXCLUSIVE OR AT ZERO.
; WITH NONE, IT TAKES JUST 1.
REPLY  .M
       LDX #<MINE
       JSR SAY
       LDA HEAPS
       EOR HEAPS+1
       EOR HEAPS+2
       STA SUM
       LDX #$2
.SEEK  LDA HEAPS,X
       EOR SUM
       CMP HEAPS,X
       BCC .LEAVE
       DEX
       BPL .SEEK
.STALL INX
       LDY HEAPS,X
       BEQ .STALL
       DEY
       TYA
.LEAVE LDY HEAPS,X
       STA HEAPS,X
       JSR LETTER
       TYA
       SEC
       SBC HEAPS,X
DIGIT  ORA #'0'
       JMP ECHO

; PRINTS THE NAME OF HEAP X.
LETTER .M
       TXA
       CLC
       ADC #'A'
       JMP ECHO

; A = THE NEXT KEY. HOW LONG
; IT TOOK IS THE RANDOM NUMBER
KEY    .M
.WAIT  INC LUCK
       LDA KBDCR
       BPL .WAIT
       LDA KBD
       AND #$7F
       RTS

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
