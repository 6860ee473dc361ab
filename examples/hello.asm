; A FIRST LOOP
; X WALKS ALONG THE TEXT UNTIL
; IT MEETS THE ZERO BYTE.

ECHO   .=  $FFEF         PRINTS A

MAIN   .M
       LDX #$0
.NEXT  LDA TEXT,X
       BEQ .DONE
       JSR ECHO
       INX
       JMP .NEXT
.DONE  RTS               TO SHELL

TEXT   .S  'HELLO,'
       .B  $20           A SPACE
       .S  'WORLD!'
       .B  $0
