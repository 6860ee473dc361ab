; The k1 cassette ROM: writes and reads tapes, in the 256 bytes at $C100.
;
; It takes the commands of Apple's cassette interface and makes its signal, so each reads the
; other's tapes. It writes only $24-$29, the stack and its line from $0200 up.
;
;   300.3FFW    write       300.3FFR    read        4A.FFR 800.FFFR     one after the other
;
; Every figure of time below is in cycles, from one edge to the next.

#include "../6502.asm"
#include "../idioms.asm"
#include "../machine.asm"

ORIGIN = $C100
OUTPUT = $C000                  ; any access flips the output
INPUT  = $C081                  ; reads as ROM byte $80 or $81, by the level of the input
LINE   = $0200

last_address = $24              ; two bytes: the number being typed, which ends the range
page         = $26              ; two bytes: with Y, the address of the next byte
line_index   = $28
leader_left  = $29              ; how much more leader must pass before a start bit counts

; The low byte of `page` has to be 0, and a count of 256 ends there, so it counts the leader too.
leader_count = page

LAP_LIMIT = 77                  ; the laps of `next_edge` from which a bit is a one

#fn key(character) => character | $80
; The line holds each key less that of Return, so that a zero ends it.
#fn stored(character) => character - RETURN + 1

#bankdef cassette { addr = ORIGIN, size = $100, outp = 0, fill = true }

; Prompts, and reads a line. Programs know the card by its first two bytes.
prompt:
    fixed_at $C100
    lda #key("*")
    jsr ECHO
    ldx #0
    lda #key(RETURN)
    jsr ECHO
.wait:
    bit KBDCR
    bpl .wait
    lda KBD
    jsr ECHO
    inx
    cmp #key(ESCAPE)
    beq prompt
    sbc #key(RETURN) - 1        ; the carry is clear for Return, and set for what can be printed
    sta LINE - 1,x
    bne .wait
    sta line_index
    falls_into next_range

; Starts a range at 0.0.
next_range:
    lda #0
    tay
    tax
    beq take_dot.clear_number   ; always

; Makes the number so far the first address, in `page + 1` and Y.
;   In: A = 0
take_dot:
    ldy last_address
    ldx last_address + 1
.clear_number:
    stx page + 1
    sta last_address + 1
.set_low_byte:
    sta last_address
    falls_into next_character

next_character:
    inc line_index
    ldx line_index
    lda LINE - 1,x
    bne .choose
    jmp MONITOR_CANCEL
.choose:
    cmp #stored(" ")
    beq next_character
    cmp #stored("W")
    beq write_range
    cmp #stored("R")
    beq read_range
    sbc #stored(".") - 1        ; the carry is clear for every character that can still be right
    beq take_dot
    sbc #"0" - "."
    cmp #10
    bcc .add_digit
    sbc #"A" - "0"
    cmp #6
    bcs prompt
    adc #10
.add_digit:
    ldx #4
.make_room:
    asl last_address
    rol last_address + 1
    dex
    bne .make_room
    ora last_address
    bvc take_dot.set_low_byte   ; always: sums this small do not overflow

; Reads the range. A start bit counts only after some 2,000 long halves in a row, so that hiss,
; clicks and the rest of an earlier block are passed over.
;   In: page + 1 and Y = the first address
read_range:
    sec
    ror leader_left             ; eight shifts from empty, whatever it held
.long_half:
    inc leader_count
    bne .half
    lsr leader_left
.half:
    ldx #LAP_LIMIT - 41         ; 30 + 9 a lap, so a half is long from 399
    jsr next_edge
    bcs .long_half
    jsr next_edge               ; the start bit's second half
    ldx leader_left
    bne read_range
    stx page
.byte:
    lda #1                      ; this bit comes out at the top when the byte is whole
.bit:
    pha
    jsr next_edge
    jsr next_edge               ; 48 + 9 a lap for both, so a bit is a one from 741
    pla
    ldx #0
    rol
    bcc .bit
    sta (page),y
    jsr advance
    ldx #4                      ; the laps that storing the byte has taken
    bcc .byte
.done:
    bcs next_range              ; always

; Writes the range after a leader of 64 times 256 halves. Each count for X makes up for the cycles
; spent since the last edge, so that every half of a zero takes 239 or 240.
;   In: page + 1 and Y = the first address; carry set
write_range:
    lda #64 - 1
    jsr write_leader
    ldx #42
.byte:
    lda (page),y
    sec
    rol                         ; a marker follows the bits, and leaves A empty after the last
.bit:
    jsr write_half
    ldx #44
    jsr write_half
    ldx #43
    asl
    bne .bit
    jsr advance
    ldx #35
    bcc .byte
    bcs read_range.done         ; always

; Moves on to the next address.
;   Out: carry set if the address that it leaves was the last, or past it
;   Clobbers: A
advance:
    cpy last_address
    lda page + 1
    sbc last_address + 1
    iny
    bne .done
    inc page + 1
.done:
    rts

; Writes a leader and a start bit. One BASIC game calls it for a beep.
;   In: A = how many times 256 halves of 590, and once more with the carry set
;   Out: leader_count = 0
;   Clobbers: A, X
write_leader:
    fixed_at $C1CC
    ldx #0
    stx leader_count
.half:
    ldx #113
    jsr flip_after_laps
    inc leader_count
    bne .half
    sbc #1
    bcs .half
    ldx #30                     ; 178
    jsr flip_after_laps
    ldx #45                     ; 239, as the carry is clear
    falls_into write_half

; Writes half of a bit. That of a one is 234 longer.
;   In: carry = the bit; X = the laps for a zero
;   Clobbers: X
write_half:
    bcc flip_after_laps
    pha
    txa
    adc #44 - 1
    tax
    pla
    sec
    falls_into flip_after_laps

; Makes an edge.
;   In: X = laps of 5 cycles to wait first
;   Out: X = 0
flip_after_laps:
    dex
    bne flip_after_laps
    bit OUTPUT
    rts

; Waits for the input to change.
;   In: X = the laps so far
;   Out: X = with one more for every 9 cycles; carry set if that is LAP_LIMIT or more
;   Clobbers: A
next_edge:
    lda INPUT
.lap:
    inx
    cmp INPUT
    beq .lap
    cpx #LAP_LIMIT
    rts
