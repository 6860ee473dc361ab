; Evaluates expressions in one pass, by operator precedence.
;
; An operator waits on the stack, above its left operand, until one that binds no tighter follows.
; Only brackets recurse.

; Evaluates a string's subscript or size.
;   In:  Y = the token before it
;   Out: A = value, with Z to match; otherwise as `expression`
byte_expression:
    jsr inner_expression
    falls_into check_byte

check_byte:
    lda value + 1
    bne .too_big
    lda value
    rts
.too_big:
    ldy #message.byte - message
    skip_to too_long_error.hop
too_long_error:
    ldy #message.too_long - message
.hop:
    jmp report_error

; As `step_or_value`, with the byte in A as the default.
step_or_default:
    sta value
    lda #0
    sta value + 1
    falls_into step_or_value

; As `number` if the token at Y is STEP. If not, `value` stands.
step_or_value:
    lda (line),y
    cmp #STEP
    bne number.load
    falls_into number

; As `expression`.
;   Out: A, X = value, low and high
number:
    jsr expression
.load:
    lda value
    ldx value + 1
    rts

; Takes an operand that starts with a token, or a prefix to one.
token_operand:
    tax
    cpx #PEEK
    bcc .literal
    cpx #LEN
    beq .length
    cpx #OPEN_GROUP
    bcs .bracket
    lda prefix_handlers - PEEK,x
    bne wait                    ; always
.bracket:
    jsr inner_expression
    jmp past_operand
.length:
    jsr string
    iny
    lda length
    ldx #0
    jmp give_result
.literal:
    jsr string_literal
    jmp compare_strings
.variable:
    jsr string_variable
    jmp compare_strings

; As `expression`, for one that lies within another.
inner_expression:
    tsx
    cpx #EXPRESSION_FLOOR
    bcc too_long_error
    falls_into expression

; Evaluates an expression.
;   In:  Y = the token before it
;   Out: value; Y = the token after it; X = that token
;   Keeps: target, offset
expression:
    lda #low(apply_nothing)
    falls_into wait

; Makes the handler in A wait, and takes the next operand.
wait:
    pha
    iny
    lda (line),y
    bpl token_operand
    cmp #key("A")
    bcc constant_operand
    jsr variable
    bvs token_operand.variable
    sty place
    ldy #0
    lda (entry),y
    sta value
    iny
    lda (entry),y
    sta value + 1
    ldy place
    falls_into operator

; Applies the operator that waits, unless the one at Y binds tighter.
operator:
    lda (line),y
    tax
    pla
    cpx #POWER + 1
    bcs .apply
    cpx #PLUS
    bcc .apply
    cmp loosest_of_level - PLUS,x
    bcs .apply
    pha
    lda value + 1
    pha
    lda value
    pha
    lda binary_handlers - PLUS,x
    bne wait                    ; always
.apply:
    sta handler
    jmp (handler)

constant_operand:
    iny
    lda (line),y
    sta value
    iny
    lda (line),y
    sta value + 1
past_operand:
    iny
    bne operator                ; always

; For each operator's token: its handler, and the first handler of the same precedence.
#fn binary(handler, level) => low(handler) @ low(level)

BINARY_OPERATORS = (
    binary(apply_plus,     apply_minus) @
    binary(apply_minus,    apply_minus) @
    binary(apply_times,    apply_times) @
    binary(apply_divided,  apply_times) @
    binary(apply_equal,    apply_less) @
    binary(apply_unequal,  apply_less) @
    binary(apply_at_least, apply_less) @
    binary(apply_greater,  apply_less) @
    binary(apply_at_most,  apply_less) @
    binary(apply_unequal,  apply_less) @
    binary(apply_less,     apply_less) @
    binary(apply_and,      apply_and) @
    binary(apply_or,       apply_or) @
    binary(apply_mod,      apply_times) @
    binary(apply_unknown,  apply_unknown)
)

binary_handlers:  #d column(BINARY_OPERATORS, 2, 0)
loosest_of_level: #d column(BINARY_OPERATORS, 2, 1)

; From PEEK to NOT. No line that is typed holds the three between ABS and POSITIVE as an operand.
prefix_handlers:
    #d low(apply_peek), low(apply_rnd), low(apply_sgn), low(apply_abs)
    #d low(apply_unknown), low(apply_unknown), low(apply_unknown)
    #d low(apply_positive), low(apply_negative), low(apply_not)
