; How programs and variables lie in memory. Dumps hold both, so none of this may change.
;
; Lines ascend from (program) to (himem): length, number (2), tokens, END_OF_LINE. A byte below $80
; is a token. Names, strings and remarks are ASCII with bit 7 set. A constant is its first digit,
; then its value (2).
;
; Variables ascend from (lomem) to (variables_end): the letter doubled, a suffix, a link to the next
; variable (2), then the data: two bytes an element, or characters up to END_OF_STRING.

; A character as the keyboard gives it.
#fn key(character) => (character | $80)`8

QUOTE = $22

LINE_NUMBER = 1
LINE_TOKENS = 3

VARIABLE_SUFFIX = 1             ; 0, a digit or DOLLAR
VARIABLE_LINK   = 2
VARIABLE_DATA   = 4
END_OF_STRING   = $1E

; The link as seen from one page below the data, for an index cannot be negative.
LINK_FROM_BELOW = $100 + VARIABLE_LINK - VARIABLE_DATA

; ---- Tokens. One marked + is followed by others of the same spelling, for when no string is next.

END_OF_LINE = $01
COLON       = $03

PLUS          = $12
MINUS         = $13
TIMES         = $14
DIVIDED       = $15
EQUAL         = $16
HASH          = $17
AT_LEAST      = $18
GREATER       = $19
AT_MOST       = $1A
UNEQUAL       = $1B
LESS          = $1C
AND           = $1D
OR            = $1E
MOD           = $1F
POWER         = $20             ; the original stores it, but cannot run it

OPEN_DIM_STRING = $22
RANGE_COMMA     = $23
THEN            = $24           ; before a line number; $25 before a statement
INPUT_COMMA     = $26           ; +
OPEN_QUOTE      = $28
CLOSE_QUOTE     = $29
OPEN_SUBSTRING  = $2A
OPEN_ELEMENT    = $2D

PEEK           = $2E
RND            = $2F
SGN            = $30
ABS            = $31
OPEN_DIM_ARRAY = $34
POSITIVE       = $35
NEGATIVE       = $36
NOT            = $37
OPEN_GROUP     = $38
STRING_EQUAL   = $39
STRING_HASH    = $3A
LEN            = $3B
OPEN_ARGUMENT  = $3F
DOLLAR         = $40

OPEN_STRING_TARGET = $42
DIM_COMMA          = $43        ; +
SEMICOLON          = $45        ; +
BARE_SEMICOLON     = $47
PRINT_COMMA        = $48        ; +

CALL          = $4D
DIM           = $4E             ; +
TAB_WORD      = $50
END           = $51
INPUT         = $52             ; + text, + number
FOR           = $55
FOR_EQUALS    = $56
TO            = $57
STEP          = $58
NEXT          = $59
NEXT_COMMA    = $5A
RETURN_WORD   = $5B
GOSUB         = $5C
REM           = $5D
LET           = $5E
GOTO          = $5F
IF            = $60
PRINT         = $61             ; + number, + nothing
POKE          = $64
POKE_COMMA    = $65
STRING_BECOMES = $70
NUMBER_BECOMES = $71
CLOSE          = $72

; Commands are never stored, so they borrow values with which no statement starts.
RUN   = $44
LIST  = $45
DEL   = $46
AUTO  = $47
OFF   = $48
CLR   = $49
SCR   = $4A
LOMEM = $4B
HIMEM = $4C
