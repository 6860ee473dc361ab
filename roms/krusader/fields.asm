; Typing. A source line is up to four fields, and a shell command is one.

LABEL_FIELD    = 0
MNEMONIC_FIELD = 1
ARGUMENT_FIELD = 2
COMMENT_FIELD  = 3              ; from here on a space is text; before, it ends the field
REMARK_FIELD   = 4
COMMAND_FIELD  = 5

#fn field(start_column, width) => start_column`8 @ width`8

FIELDS = (
    field(LABEL_COLUMN, NAME_SIZE) @
    field(MNEMONIC_COLUMN, 3) @
    field(ARGUMENT_COLUMN, 15) @        ; a string of 13 and its quotes
    field(COMMENT_COLUMN, 10) @
    field(MNEMONIC_COLUMN, 28) @
    field(2, 37) )

field_columns: #d column(FIELDS, 2, 0)
field_widths:  #d column(FIELDS, 2, 1)

; Moves the cursor to a field, and sets how far it may fill the buffer.
;   In:    Y = the field, X = bytes in LINE_BUFFER
;   Keeps: X, Y
open_field:
    txa
    clc
    adc field_widths,y
    sta field_limit
    lda field_columns,y
    jmp pad_to_column

; Appends a field and its FIELD_END to LINE_BUFFER. Once Return has been typed, every further
; field is empty. A key that does not fit is neither stored nor echoed, so the screen always shows
; what was taken. Escape leaves for the shell; Backspace starts the line again.
;   In:  Y = the field, X = bytes in LINE_BUFFER
;   Out: X moved on; Y kept, unless a label turned out to be a whole remark
read_field:
    lda last_key
    cmp #RETURN
    beq .close
.open:
    jsr open_field
.key:
    jsr read_key
.sort:
    cmp #RETURN
    beq .close
    cmp #ESCAPE
    beq .leave
    cmp #BACKSPACE
    beq .restart
    cmp #TAB
    beq .space
    cmp #" "
    bcc .key
    bne .character
.space:
    lda #" "
    cpy #COMMENT_FIELD
    bcc .close
.character:
    cmp #"_" + 1
    bcs .key
    cpy #LABEL_FIELD
    beq .label
.take:
    cpx field_limit
    bcs .key
    jsr .store
    jsr print_character
    jmp .key

.close:
    lda #FIELD_END
.store:
    sta LINE_BUFFER,x
    inx
    rts

.restart:
    cpy #COMMAND_FIELD
    beq .leave
    jmp edit_line
.leave:
    jmp shell

; A label is letters and digits, after a "." if it is local.
.label:
    cmp #"Z" + 1
    bcs .key
    cmp #"A"
    bcs .take
    cmp #"9" + 1
    bcs .punctuation
    cmp #"0"
    bcs .take
.punctuation:
    cpx #0
    bne .key
    cmp #"."
    beq .take
    cmp #";"
    bne .key
    jsr .store
    jsr print_character
    jsr .close
    ldy #REMARK_FIELD
    jsr open_field
    jsr read_key                ; the space after ";" is optional, and not part of the text
    cmp #" "
    beq .key
    cmp #TAB
    beq .key
    bne .sort                   ; always
