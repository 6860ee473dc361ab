; Numbers and names. Each routine starts with Y at the first character, and leaves Y just past what
; it has read. None complains of what follows: a fifth digit is for the caller to refuse.

; Reads one to four hex digits, by pairs, so that only three digits need a 16-bit shift.
;   Out: value
read_number:
    clear value + 1
    jsr read_hex_pair
    sta value
    bcs .return
    jsr read_hex_digit
    bcs .return
    jsr read_hex_pair.second
    bcs .three_digits
    ldx value
    stx value + 1
    sta value
.return:
    rts
.three_digits:
    ldx #4
.shift:
    asl value
    rol value + 1
    dex
    bne .shift
    ora value
    sta value
    rts

; Reads one or two hex digits.
;   Out: A = their value; carry set if there was only one
; From `.second`, the first has been read into A.
read_hex_pair:
    jsr read_hex_digit
    bcs .none
.second:
    tax
    jsr read_hex_digit
    bcs .only_one
    sta scratch
    txa
    asl
    asl
    asl
    asl                         ; which leaves the carry clear
    ora scratch
    rts
.only_one:
    txa
    rts
.none:
    jmp argument_error

; Reads a hex digit, if there is one.
;   Out:   carry clear, A = the digit's value and Y past it; or carry set if there is none
;   Keeps: X
read_hex_digit:
    lda (line_pointer),y
    eor #"0"
    cmp #10
    bcc .take
    sbc #"A" ^ "0"
    cmp #6
    bcs .return
    adc #10
.take:
    iny
.return:
    rts

; Reads letters and digits, of which the first may be a "." instead. Only six count. X counts up
; to 0, which saves a comparison; zero-page indexing wraps to suit.
;   In:  A = the first character
;   Out: name, all spaces if there is none; name_shortfall; A = the character after it
read_name:
    ldx #" "
    stx name
    stx name + 1
    stx name + 2
    stx name + 3
    stx name + 4
    stx name + 5
    ldx #-NAME_SIZE - 1
    cmp #"."
    beq .take
    bne .sort                   ; always
.letter:
    cmp #"Z" + 1
    bcs .end
.take:
    inx
    beq .surplus
    sta name + NAME_SIZE,x
.next:
    iny
    lda (line_pointer),y
.sort:
    cmp #"A"
    bcs .letter
    cmp #"0"
    bcc .end
    cmp #"9" + 1
    bcc .take
.end:
    stx name_shortfall
    rts
.surplus:
    dex
    tya
    bpl .next
    bmi .end                    ; always: far longer than the editor allows, and Y must not wrap
