; A new maze for every key, dug one row at a time
;
; This is the sidewinder method. In each row, a corridor runs east for a random
; length, and one of its cells then opens to the north. Every cell can be reached
; in exactly one way, and only one row is ever in memory. Esc ends it.

COLUMNS = 19
ROWS    = 10

KBD     = $D010                 ; the key that was pressed, with bit 7 set
KBDCR   = $D011                 ; bit 7 is set while there is one
ECHO    = $FFEF                 ; the monitor prints the character in A

RETURN  = 13
ESCAPE  = 27
WALL    = '#'
PATH    = ' '

        .zeropage
seed:   .res 2
row:    .res 1
first:  .res 1                  ; the column at which this corridor started
length: .res 1

        .bss
north:  .res COLUMNS            ; what is above each cell of this row
east:   .res COLUMNS            ; and what is to its right

        .rodata
prompt: .byte "ANY KEY DIGS ANOTHER. ESC ENDS.", RETURN, 0

        .code
main:   lda #$65
        sta seed
        sta seed+1
@again: lda #RETURN
        jsr ECHO
        jsr maze
        ldx #0
@print: lda prompt,x
        beq @wait
        jsr ECHO
        inx
        bne @print
@wait:  jsr random              ; the time that you take makes the next one different
        bit KBDCR
        bpl @wait
        lda KBD
        cmp #ESCAPE | $80
        bne @again
        rts

; Digs and prints a maze, with its entrance at the top left and its exit at the bottom right.
maze:   jsr fill_row
        lda #PATH
        sta north
        ldx #COLUMNS - 2        ; the top row has nowhere to go but east
:       sta east,x
        dex
        bpl :-
        lda #ROWS
        sta row
@row:   jsr print_walls
        jsr print_cells
        jsr fill_row
        dec row
        beq @floor
        jsr dig_row
        jmp @row
@floor: lda #PATH
        sta north + COLUMNS - 1
        jmp print_walls

fill_row:
        lda #WALL
        ldx #COLUMNS - 1
:       sta north,x
        sta east,x
        dex
        bpl :-
        rts

dig_row:
        ldx #0
@start: stx first
@cell:  cpx #COLUMNS - 1        ; the east wall always ends a corridor
        beq @close
        jsr random
        bcc @close
        lda #PATH
        sta east,x
        inx
        bne @cell
@close: inx
        txa
        sec
        sbc first
        sta length
        jsr random_byte
        sec
:       sbc length              ; subtract to find the remainder
        bcs :-
        adc length
        clc
        adc first
        tay
        lda #PATH
        sta north,y
        cpx #COLUMNS
        bne @start
        rts

print_walls:
        ldx #0
:       lda #WALL
        jsr ECHO
        lda north,x
        jsr ECHO
        inx
        cpx #COLUMNS
        bne :-
        lda #WALL
        jsr ECHO
        jmp end_line

print_cells:
        lda #WALL
        jsr ECHO
        ldx #0
:       lda #PATH
        jsr ECHO
        lda east,x
        jsr ECHO
        inx
        cpx #COLUMNS
        bne :-
end_line:
        lda #RETURN
        jmp ECHO

; Returns eight new bits in A.
random_byte:
        .repeat 8
        jsr random
        .endrepeat
        lda seed
        rts

; Returns a random bit in the carry, from a 16-bit shift register with feedback.
random: asl seed
        rol seed+1
        bcc :+
        lda seed
        eor #%00101101
        sta seed
:       rts
