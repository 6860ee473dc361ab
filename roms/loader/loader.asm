; The loader that `k1 send` and `k1 receive` type into a board. It takes frames from the keyboard
; without echoing them, and obeys only those whose CRC is right.
;
; A character carries six bits, in its own low six: $20-$5F is all that every board passes on.
; Any control code ends a frame. The answer is a row:
;
;   *                 the frame was damaged, and nothing was done
;   [bytes] 1234ABCD  the CRC of the frame, continued over the memory that it names
;
; So one answer proves both that this very frame arrived and what memory holds after it.

#include "../6502.asm"
#include "../idioms.asm"
#include "../machine.asm"
#include "memory.asm"

ORIGIN = STACK_PAGE

#bankdef variables { addr = $24, size = 8 }

; Bits on their way between bytes and characters. A single 1 marks where they end.
held:       #res 1
sum:        #res CHECK_SIZE
pointer:    #res 2

NONE_LEFT  = %10000000          ; `held` when reading; also each byte of a fresh sum
ROOM_FOR_6 = %00000100          ; `held` when printing
ROOM_FOR_8 = %00000001

POLYNOMIAL = $EDB88320          ; of CRC-32, lowest term in the highest bit

#bankdef loader { addr = ORIGIN, size = STACK_TOP + 1 - STACK_ROOM, outp = 0 }

; Reads keys into FRAME up to a control code, and sums the bytes that follow the check.
;   Out: Y = how many bytes came; carry clear
read_frame:
    ldx #STACK_TOP
    txs
    lda #NONE_LEFT
    ldy #1 + CHECK_SIZE
.clear:
    sta held - 1,y
    dey
    bne .clear
.byte:
    lda #ROOM_FOR_8
.bit:
    asl held
    bne .take
.wait:
    ldx KBDCR
    bpl .wait
    ldx KBD
    cpx #" " | $80
    bcc check_frame
    stx held
    rol held                    ; the carry is the marker
    asl held
    asl held
.take:
    rol
    bcc .bit
    cpy #HEADER_SIZE + MOST_DATA
    bcs .byte                   ; noise must not overrun the buffer
    sta FRAME,y
    iny
    cpy #CHECK_SIZE + 1
    bcc .byte
    jsr add_to_sum
    beq .byte                   ; always
#assert sum == held + 1

; Refuses a frame that is too short, or whose check differs from the sum.
;   In:  Y = its size; carry clear
;   Out: Y = the size of its data
check_frame:
    tya
    sbc #HEADER_SIZE - 1
    bcc refuse
    tay
    ldx #CHECK_SIZE - 1
.compare:
    lda frame_check,x
    cmp sum,x
    bne refuse
    dex
    bpl .compare
    falls_into store_data

; Copies the data to its address. It starts at the end, since that may be further up the buffer.
;   In:  Y = its size
;   Out: pointer = the address; Y = 0
store_data:
    lda frame_address
    sta pointer
    lda frame_address + 1
    sta pointer + 1
    tya
    beq sum_memory
.copy:
    lda frame_data - 1,y
    dey
    sta (pointer),y
    bne .copy
    falls_into sum_memory

; Adds the bytes that the frame names to the sum, and prints them if it says so. Bits that do not
; fill a character are dropped, so bytes are asked for in threes.
;   In: pointer; Y = 0
sum_memory:
    lda #ROOM_FOR_6
    sta held
.byte:
    inc frame_count
    bne .read
    inc frame_count + 1
    beq answer
.read:
    lda (pointer),y
    pha
    jsr add_to_sum
    pla
    bit frame_flags
    bvc .step
    sec                         ; the marker
    rol
.bit:
    rol held
    bcc .next_bit
    tax
    lda held
    eor #$20                    ; 0-31 become $40-$5F, and 32-63 stay
    adc #$20 - 1
    jsr ECHO
    lda #ROOM_FOR_6
    sta held
    txa
.next_bit:
    asl
    bne .bit
.step:
    iny
    bne .byte
    inc pointer + 1
    jmp .byte

; Answers a damaged frame.
refuse:
    lda #"*"
    jsr ECHO
    falls_into end_answer

end_answer:
    lda #RETURN
    jsr ECHO
    jmp read_frame

; Prints the sum, and leaves if the frame says so.
answer:
    ldx #CHECK_SIZE - 1
.byte:
    lda sum,x
    jsr PRBYTE
    dex
    bpl .byte
    bit frame_flags
    bpl end_answer
    jmp (frame_address)
#assert low(frame_address) != $FF       ; the NMOS 6502 would not carry into the next page

; Takes a byte into the CRC, whose lowest byte stays in A meanwhile.
;   In:    A = the byte
;   Out:   Z set
;   Keeps: Y
add_to_sum:
    eor sum
    ldx #8
.bit:
    lsr sum + 3
    ror sum + 2
    ror sum + 1
    ror
    bcc .next_bit
    pha
    lda sum + 3
    eor #POLYNOMIAL[31:24]
    sta sum + 3
    lda sum + 2
    eor #POLYNOMIAL[23:16]
    sta sum + 2
    lda sum + 1
    eor #POLYNOMIAL[15:8]
    sta sum + 1
    pla
    eor #POLYNOMIAL[7:0]
.next_bit:
    dex
    bne .bit
    sta sum
    rts
