; The k1 monitor: examine, deposit and run, in the 256 bytes at $FF00.
;
; It answers as the Woz Monitor does and has the same public entries. It calls nothing outside
; its page, and writes only its line buffer, $24-$2B and the stack.
;
;   300         examine         300.30F     examine a range     .31F    go on to here
;   300:A9 41   deposit         :20 EF FF   go on depositing    300R    run

#include "../6502.asm"
#include "../idioms.asm"
#include "../machine.asm"
#include "../zero_page.asm"

ORIGIN = MONITOR_RESET
LINE_BUFFER = $0200             ; 128 bytes, so an index that turns negative has left it

#fn key(character) => character | $80

#bankdef monitor { addr = ORIGIN, size = $100, outp = 0, fill = true }

; Sets up the PIA, which a hardware reset has left with its direction registers showing.
reset:
    fixed_at MONITOR_RESET
    cld
    cli
    lda #%01111111              ; seven lines out to the terminal, its busy line in
    sta DSP
    lda #%10100111              ; data registers showing, handshakes on
    sta KBDCR
    sta DSPCR
    falls_into obey_command     ; as a key, $A7 is no command, so it leads to `cancel`

; Acts on a character that is neither a digit nor a separator. It lives here to fill the room
; between two fixed entries.
;   In: A = the character, X = 0, Y = the next place in the line
obey_command:
    cmp #key(":")
    beq run_line.set_role
    cmp #key("R")
    bne cancel
    jmp (shown_address)

; Abandons the line with a backslash.
cancel:
    fixed_at MONITOR_CANCEL
    lda #key("\\")
    jsr echo
    falls_into read_line

; Reads a line into LINE_BUFFER on a new row. Starting afresh and rubbing out past the first
; character are the same thing, so they share their code.
read_line:
    fixed_at MONITOR_PROMPT
    ldy #0
.rub_out:
    dey
    bpl .wait
    lda #key(RETURN)
    jsr echo
.advance:
    iny
    bmi cancel
.wait:
    lda KBDCR
    bpl .wait
    lda KBD
    sta LINE_BUFFER,y
    jsr echo
    cmp #key("_")
    beq .rub_out
    cmp #key(ESCAPE)
    beq cancel
    eor #key(RETURN)
    bne .advance
    falls_into run_line

; Takes the line an item at a time: a run of hex digits, or else one character.
;   In: A = 0
; From here on X is 0 between items, for the (address,x) mode, and Y is the place in the line.
run_line:
    tax
    tay
.set_role:
    sta number_role
.item:
    stx typed_number
    stx typed_number + 1
    sty item_start
.digit:
    lda LINE_BUFFER,y
    clc
    adc #-key("G")`8            ; A-F become $FA-$FF, whose low halves are their values
    cmp #$FA
    bcs .shift_in
    sbc #(key("0") - key("G") - 1)`8
    cmp #10
    bcs .end_of_digits
.shift_in:
    asl
    asl
    asl
    asl
    ldx #4
.bit:
    asl
    rol typed_number
    rol typed_number + 1
    dex
    bne .bit
    iny
    bne .digit                  ; always
.end_of_digits:
    cpy item_start
    bne use_number
    lda LINE_BUFFER,y
    iny
    cmp #key(RETURN)
    beq read_line
    cmp #key(".")
    bcc .item                   ; everything below "." separates
    beq .set_role
    bne obey_command            ; always

; Deposits typed_number, examines it, or examines up to it, as number_role says.
;   In: X = 0
use_number:
    lda number_role
    cmp #key(".")
    beq examine.go_on
    bcc examine
    lda typed_number
    sta (deposit_address,x)
    inc deposit_address
    bne run_line.item
    inc deposit_address + 1
.next_item:
    bcs run_line.item           ; always

; Shows the byte at typed_number, which becomes the place to deposit and to run from.
; From `.go_on`, shows the bytes after the last one shown, up to typed_number.
examine:
    ldx #2
.copy:
    lda typed_number - 1,x
    sta shown_address - 1,x
    sta deposit_address - 1,x
    dex
    bne .copy
.row:
    lda #key(RETURN)
    jsr echo
    lda shown_address + 1
    jsr print_byte
    lda shown_address
    jsr print_byte
    lda #key(":")
    jsr echo
.byte:
    lda #key(" ")
    jsr echo
    lda (shown_address,x)
    jsr print_byte
.go_on:
    stx number_role
    lda shown_address
    cmp typed_number
    lda shown_address + 1
    sbc typed_number + 1
    bcs use_number.next_item    ; in two hops, being out of reach in one
    inc shown_address
    bne .same_page
    inc shown_address + 1
.same_page:
    lda shown_address
    and #%111
    beq .row
    bne .byte                   ; always

; Prints A as two hex digits.
;   Clobbers: A
print_byte:
    fixed_at PRBYTE
    pha
    lsr
    lsr
    lsr
    lsr
    jsr print_digit
    pla
    falls_into print_digit

; Prints the low half of A as a hex digit.
;   Clobbers: A
print_digit:
    fixed_at PRHEX
    and #$0F
    cmp #10
    bcc .to_character
    adc #"A" - "0" - 10 - 1     ; the carry adds the 1, and comes out clear
.to_character:
    adc #key("0")
    falls_into echo

; Prints the character in A, once the terminal is ready for it.
;   Clobbers: N, V, Z
echo:
    fixed_at ECHO
    bit DSP
    bmi echo
    sta DSP
    rts

#addr $FFFA
#d $le($0F00`16)                ; NMI
#d $le(reset`16)
#d $le($0000`16)                ; IRQ and BRK
