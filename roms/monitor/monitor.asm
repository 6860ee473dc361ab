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

; What the next number is for: the key that said so, less key("."). Anything negative examines.
RANGE   = 0
DEPOSIT = ":" - "."

#bankdef monitor { addr = ORIGIN, size = $100, outp = 0, fill = true }

; Sets up the PIA, which a hardware reset has left with its direction registers showing.
reset:
    fixed_at MONITOR_RESET
    cld
    cli
    lda #%01111111              ; seven lines out to the terminal, its busy line in
    sta DSP
    lda #%10100111              ; data registers showing, handshakes on
    sta DSPCR
    sta KBDCR
    falls_into obey_command     ; $A7 is no command, so it leads to `cancel`

; The last two commands of run_line. They live here to fill the room between two fixed entries.
;   In: A = the key, less key("."); Z set if that is DEPOSIT, and carry set if it is more
obey_command:
    beq run_line.set_role
    adc #key(".") - 1           ; a program may count on finding the key in A
    cmp #key("R")
    bne cancel
.run:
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
    cld                         ; programs come back here in any mode
    ldx #0
.rub_out:
    dex
    bpl .wait
    lda #key(RETURN)
    jsr echo
.advance:
    inx
    bmi cancel
.wait:
    bit KBDCR
    bpl .wait
    lda KBD
    jsr echo
    sta LINE_BUFFER,x
    cmp #key(ESCAPE)
    beq cancel
    sbc #key("_")               ; a comparison that also clears V; keys below Escape borrow
    beq .rub_out
    cmp #key(RETURN) - key("_") - 1
    bne .advance
    falls_into run_line

; Runs the line through a machine of two states, a key at a time. Each digit joins typed_number.
; Any other key first spends the number, if one is pending, and then has its own effect.
;   In: A is negative; V clear
; Y is the place in the line. X is the state: -1 while a number is pending, and otherwise 0.
run_line:
    ldy #-1
.set_role:
    sta number_role
.no_number:
    lda #0
    tax
    sta typed_number + 1
.next_key:
    sta typed_number
    iny
    lda #key("0")
    eor LINE_BUFFER,y
    cmp #10
    bcc .digit
    sbc #"A" ^ "0"
    cmp #6
    bcs .other_key
    adc #10
.digit:
    ldx #3
.times_16:
    asl typed_number
    rol typed_number + 1
    dex
    bpl .times_16
    ora typed_number
    bvc .next_key               ; always: no sum on the way here overflows

.other_key:
    txa
    beq .command
    inx
    jsr spend_number
.command:
    lda LINE_BUFFER,y
    cmp #key(RETURN)
    beq read_line
    sbc #key(".")
    bcc .no_number              ; everything below "." separates
    beq .set_role
    cmp #DEPOSIT
    bvc obey_command            ; always

; Shows the bytes after the last one shown, up to typed_number.
;   In:    X = 0
;   Keeps: X, Y
show_range:
    dec number_role             ; a range has one end; the next number examines again
.more:
    clc                         ; one less, so that it borrows when no byte is left
    lda typed_number
    sbc shown_address
    lda typed_number + 1
    sbc shown_address + 1
    bcc step_address.return
    jsr step_address
    lda #BYTES_IN_A_ROW - 1
    and shown_address
    jsr show_byte
    bcc .more                   ; always

; Does with typed_number what number_role says.
;   In:    X = 0
;   Keeps: Y
spend_number:
    lda number_role
    bmi open_address
    beq show_range
    lda typed_number
    sta (deposit_address,x)
    ldx #deposit_address - shown_address
    falls_into step_address

; Moves one of the two addresses on.
;   In:    X = its distance from shown_address
;   Keeps: X, Y
step_address:
    inc shown_address,x
    bne .return
    inc shown_address + 1,x
.return:
    rts

; How a row starts, from right to left. A 0 stands for a byte of the address.
row_picture:
    #d8 key(" "), key(":"), 0, 0, key(RETURN)
.end:
PICTURE_ADDRESS = 2             ; the place of the first 0
BYTES_IN_A_ROW = 8

; Makes typed_number the place to deposit and to run from, and shows its byte on a new row.
;   Keeps: Y
open_address:
    ldx #4
.ripple:                        ; an overlapping copy, which takes the number through both words
    lda deposit_address - 1,x
    sta shown_address - 1,x
    dex
    bne .ripple
    falls_into show_byte
#assert deposit_address == shown_address + 2 && typed_number == deposit_address + 2

; Shows the byte at shown_address, after all of row_picture or only its space.
;   In:    X = 0; Z set to start a row
;   Out:   carry clear
;   Keeps: X, Y
show_byte:
    bne .space
    ldx #row_picture.end - row_picture - 1
.space:
    inx
.part:
    lda row_picture - 1,x
    bne .mark
    lda shown_address - PICTURE_ADDRESS - 1,x
    jsr print_byte
    bcc .printed                ; always
.mark:
    jsr echo
.printed:
    dex
    bne .part
    lda (shown_address,x)
    falls_into print_byte

; Prints A as two hex digits.
;   Out:      as print_digit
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

; Prints the low half of A as a hex digit, in decimal mode too. There the subtraction of a letter
; comes out $60 lower and the addition $60 higher, and nothing is corrected for 0 to 9.
;   Out:      carry clear, unless it was a letter in decimal mode
;   Clobbers: A
print_digit:
    fixed_at PRHEX
    and #$0F
    cmp #10
    bcc .to_character
    sbc #10 - ("A" - "0")       ; which borrows, and so clears the carry
.to_character:
    adc #"0"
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

; For the emulator: the instruction that starts a program.
RUN_JUMP = obey_command.run
