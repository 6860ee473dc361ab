; A SELF-TEST OF THE ASSEMBLER
; R MAIN HOLDS EVERY BYTE OF
; CODE AGAINST A HEX LISTING,
; AND NAMES EACH THAT DIFFERS.

ECHO   .=  $FFEF
PRBYTE .=  $FFDC
RETURN .=  $D
SPACE  .=  $20
CODE   .=  $30           POINTERS
TEXT   .=  CODE+2
WANTED .=  TEXT+2
FAILED .=  WANTED+1
FIRST  .=  $300
TABLE  .=  $700
BYTE   .=  $12
WORD   .=  $3456
LETTER .=  'K'

; EVERY OPCODE, IN ORDER.
; NONE OF THEM IS EVER RUN.
OPCODE .M  FIRST
       ORA ($5B,X)
       ORA $5F
       ASL $5C
       PHP
       ORA #$53
       ASL
       ORA $DF2
       ASL $EF1
       BPL *-8
       ORA ($4B),Y
       ORA $4F,X
       ASL $4C,X
       CLC
       ORA $19E6,Y
       ORA $1DE2,X
       ASL $1EE1,X
       JSR WORD
       AND (BYTE,X)
       BIT BYTE
       AND BYTE
       ROL BYTE
       PLP
       AND #BYTE
       ROL
       BIT WORD
       AND WORD
       ROL WORD
       BMI *+1C
       AND (BYTE),Y
       AND BYTE,X
       ROL BYTE,X
       SEC
       AND WORD,Y
       AND WORD,X
       ROL WORD,X
       RTI
       EOR ($1B,X)
       EOR $1F
       LSR $1C
       PHA
       EOR #$13
       LSR
       JMP $4CB3
       EOR $4DB2
       LSR $4EB1
       BVC *-28
       EOR ($B),Y
       EOR $F,X
       LSR $C,X
       CLI
       EOR $59A6,Y
       EOR $5DA2,X
       LSR $5EA1,X
       RTS
       ADC (BYTE,X)
       ADC BYTE
       ROR BYTE
       PLA
       ADC #BYTE
       ROR
       JMP (WORD)
       ADC WORD
       ROR WORD
       BVS *+3C
       ADC (BYTE),Y
       ADC BYTE,X
       ROR BYTE,X
       SEI
       ADC WORD,Y
       ADC WORD,X
       ROR WORD,X
       STA ($DB,X)
       STY $DE
       STA $DF
       STX $DC
       DEY
       TXA
       STY $8C73
       STA $8D72
       STX $8E71
       BCC *-48
       STA ($CB),Y
       STY $CE,X
       STA $CF,X
       STX $CC,Y
       TYA
       STA $9966,Y
       TXS
       STA $9D62,X
       LDY #BYTE
       LDA (BYTE,X)
       LDX #BYTE
       LDY BYTE
       LDA BYTE
       LDX BYTE
       TAY
       LDA #BYTE
       TAX
       LDY WORD
       LDA WORD
       LDX WORD
       BCS *+5C
       LDA (BYTE),Y
       LDY BYTE,X
       LDA BYTE,X
       LDX BYTE,Y
       CLV
       LDA WORD,Y
       TSX
       LDY WORD,X
       LDA WORD,X
       LDX WORD,Y
       CPY #$9A
       CMP ($9B,X)
       CPY $9E
       CMP $9F
       DEC $9C
       INY
       CMP #$93
       DEX
       CPY $CC33
       CMP $CD32
       DEC $CE31
       BNE *-68
       CMP ($8B),Y
       CMP $8F,X
       DEC $8C,X
       CLD
       CMP $D926,Y
       CMP $DD22,X
       DEC $DE21,X
       CPX #BYTE
       SBC (BYTE,X)
       CPX BYTE
       SBC BYTE
       INC BYTE
       INX
       SBC #BYTE
       NOP
       CPX WORD
       SBC WORD
       INC WORD
       BEQ *+7C
       SBC (BYTE),Y
       SBC BYTE,X
       INC BYTE,X
       SED
       SBC WORD,Y
       SBC WORD,X
       INC WORD,X

; EVERY KIND OF EXPRESSION
VALUES .M
       LDA #'A'
       LDA #'Z'+1
       LDA #LETTER-20
       LDA #<WORD
       LDA #>WORD
       LDA #<WORD+10
       LDA #>WORD-57
       LDA #>$ABC
       LDA BYTE+1
       LDA BYTE-13       A WORD
       LDA WORD+FF       SIGNED
       LDA WORD+80,X
       LDA $0012         NARROWED
       LDA BYTE,Y        WIDENED
       LDA (BYTE+2,X)
       LDA (<WORD),Y
       LDA LETTERBOX     SIX COUNT
       JMP (WORD-2)
       JMP *

; LOCALS, BRANCHES AT THEIR
; LIMITS, AND NAMES THAT ARE
; USED BEFORE THEY ARE DEFINED
JUMPS  .M
.BACK  BNE .BACK
       BEQ .AHEAD
       BCC .AHEAD+1
       BCS *+81
       BMI *-7E
.HERE  BPL .HERE+80
       JMP .AHEAD-1
       JSR DATA
       LDA LATE,X
       JMP (LATE+1)
.AHEAD RTS
LATE   .=  $44

; THE DIRECTIVES THAT STORE
DATA   .M
.BACK  .B  $7
       .B  LETTER
       .B  '$'
       .B  >WORD
       .W  $89
       .W  WORD+1
       .W  .BACK         THIS ONE'S
       .W  *
       .S  'A'
       .S  'THIRTEEN-LONG'
GOOD   .S  'PASSED'
       .B  $0
BAD    .S  'FAILED'
       .B  $0
NOT    .S  'NOT'
       .B  $0

; WALKS THE CODE AND THE TABLE
MAIN   .M
       LDA #<FIRST
       STA CODE
       LDA #>FIRST
       STA CODE+1
       LDA #<TABLE
       STA TEXT
       LDA #>TABLE
       STA TEXT+1
       LDY #$0
       STY FAILED
.BYTE  JSR DIGIT
       ASL
       ASL
       ASL
       ASL
       STA WANTED
       JSR DIGIT
       ORA WANTED
       STA WANTED
       CMP (CODE),Y
       BEQ .NEXT
       JSR REPORT
.NEXT  INC CODE
       BNE .MORE
       INC CODE+1
.MORE  LDA (TEXT),Y
       BNE .BYTE
       LDX FAILED

; PRINTS THE TEXT AT GOOD,X
PRINT  .M
       LDA GOOD,X
       BEQ .DONE
       JSR ECHO
       INX
       BNE PRINT
.DONE  RTS

; TAKES A DIGIT FROM THE TABLE
DIGIT  .M
       LDA (TEXT),Y
       INC TEXT
       BNE .VALUE
       INC TEXT+1
.VALUE CMP #'A'
       BCC .MASK
       SBC #$7
.MASK  AND #$F
       RTS

; PRINTS, SAY, 0345 13 NOT 12
REPORT .M
       LDA CODE+1
       JSR PRBYTE
       LDA CODE
       JSR PRBYTE
       JSR GAP
       LDA (CODE),Y
       JSR PRBYTE
       JSR GAP
       LDX #$E           NOT-GOOD
       JSR PRINT
       JSR GAP
       LDA WANTED
       JSR PRBYTE
       LDA #$7           BAD-GOOD
       STA FAILED
       LDA #RETURN
       JMP ECHO
GAP    LDA #SPACE
       JMP ECHO
       BRK               ONE OR TWO

; WHAT THE CODE MUST BE. EACH
; COMMENT IS THE ROW'S ADDRESS
EXPECT .M  TABLE
       .S  '015B055F065C' 0300
       .S  '0809530A0DF2' 0306
       .S  '0D0EF10E10F6' 030C
       .S  '114B154F164C' 0312
       .S  '1819E6191DE2' 0318
       .S  '1D1EE11E2056' 031E
       .S  '342112241225' 0324
       .S  '122612282912' 032A
       .S  '2A2C56342D56' 0330
       .S  '342E5634301A' 0336
       .S  '311235123612' 033C
       .S  '383956343D56' 0342
       .S  '343E56344041' 0348
       .S  '1B451F461C48' 034E
       .S  '49134A4CB34C' 0354
       .S  '4DB24D4EB14E' 035A
       .S  '50D6510B550F' 0360
       .S  '560C5859A659' 0366
       .S  '5DA25D5EA15E' 036C
       .S  '606112651266' 0372
       .S  '126869126A6C' 0378
       .S  '56346D56346E' 037E
       .S  '5634703A7112' 0384
       .S  '751276127879' 038A
       .S  '56347D56347E' 0390
       .S  '563481DB84DE' 0396
       .S  '85DF86DC888A' 039C
       .S  '8C738C8D728D' 03A2
       .S  '8E718E90B691' 03A8
       .S  'CB94CE95CF96' 03AE
       .S  'CC989966999A' 03B4
       .S  '9D629DA012A1' 03BA
       .S  '12A212A412A5' 03C0
       .S  '12A612A8A912' 03C6
       .S  'AAAC5634AD56' 03CC
       .S  '34AE5634B05A' 03D2
       .S  'B112B412B512' 03D8
       .S  'B612B8B95634' 03DE
       .S  'BABC5634BD56' 03E4
       .S  '34BE5634C09A' 03EA
       .S  'C19BC49EC59F' 03F0
       .S  'C69CC8C993CA' 03F6
       .S  'CC33CCCD32CD' 03FC
       .S  'CE31CED096D1' 0402
       .S  '8BD58FD68CD8' 0408
       .S  'D926D9DD22DD' 040E
       .S  'DE21DEE012E1' 0414
       .S  '12E412E512E6' 041A
       .S  '12E8E912EAEC' 0420
       .S  '5634ED5634EE' 0426
       .S  '5634F07AF112' 042C
       .S  'F512F612F8F9' 0432
       .S  '5634FD5634FE' 0438
       .S  '5634A941A95B' 043E
       .S  'A92BA956A934' 0444
       .S  'A966A933A90A' 044A
       .S  'A513ADFFFFAD' 0450
       .S  '5534BDD633A5' 0456
       .S  '12B91200A114' 045C
       .S  'B156A54B6C54' 0462
       .S  '344C6904D0FE' 0468
       .S  'F0149013B07F' 046E
       .S  '3080107E4C83' 0474
       .S  '04208504BD44' 047A
       .S  '006C45006007' 0480
       .S  '4B2434890057' 0486
       .S  '3485048F0441' 048C
       .S  '544849525445' 0492
       .S  '454E2D4C4F4E' 0498
       .S  '475041535345' 049E
       .S  '44004641494C' 04A4
       .S  '4544004E4F54' 04AA
       .S  '00A9008530A9' 04B0
       .S  '038531A90085' 04B6
       .S  '32A9078533A0' 04BC
       .S  '00843520F404' 04C2
       .S  '0A0A0A0A8534' 04C8
       .S  '20F404053485' 04CE
       .S  '34D130F00320' 04D4
       .S  '0505E630D002' 04DA
       .S  'E631B132D0DF' 04E0
       .S  'A635BD9F04F0' 04E6
       .S  '0620EFFFE8D0' 04EC
       .S  'F560B132E632' 04F2
       .S  'D002E633C941' 04F8
       .S  '9002E907290F' 04FE
       .S  '60A53120DCFF' 0504
       .S  'A53020DCFF20' 050A
       .S  '3005B13020DC' 0510
       .S  'FF203005A20E' 0516
       .S  '20E804203005' 051C
       .S  'A53420DCFFA9' 0522
       .S  '078535A90D4C' 0528
       .S  'EFFFA9204CEF' 052E
       .S  'FF00'        0534
       .B  $0
