; All the memory that BASIC uses for itself. An `#assert` or an `#addr` marks a location that other
; people's programs rely on.
;
; A dump fills $4A-$FF, and only the four pointers and the seed are believed: `set_up` gives the
; rest their values. Of $E0-$FF, where KRUSADER keeps its state, only $FB is written.

MAX_DEPTH = 8                   ; of loops, and of calls

#bankdef zero_page { addr = $00, size = $100 }

#addr $24
screen_column:  #res 1

#addr $4A
lomem:          #res 2
himem:          #res 2
seed:           #res 2

; The open loops, oldest first, as one column for each byte.
loop_columns:
loop_variable_low:  #res MAX_DEPTH
loop_variable_high: #res MAX_DEPTH
loop_limit_low:     #res MAX_DEPTH
loop_limit_high:    #res MAX_DEPTH
loop_step_low:      #res MAX_DEPTH
loop_step_high:     #res MAX_DEPTH
mark_place:         #res MAX_DEPTH
mark_line_low:      #res MAX_DEPTH
mark_line_high:     #res MAX_DEPTH
LOOP_BYTES = $ - loop_columns

; The open calls are three more columns of marks, reached through the same names.
FIRST_CALL = $ - mark_place
                #res 3 * MAX_DEPTH
next_call:      #res 1          ; FIRST_CALL while none is open

line:           #res 2          ; the line being run or listed; in BUFFER if it has no number
place:          #res 1          ; keeps Y while it does other work; never live across an expression
value:          #res 2          ; the number in hand
left:           #res 2          ; the left operand of a product, and scratch
entry:          #res 2          ; the data of the variable in hand, or the string in hand
length:         #res 1          ; of the string in hand
target:         #res 2          ; where an assignment or a block move goes
offset:         #res 1          ; how much of a string an assignment keeps
probe:          #res 2          ; the line or the variable that a search has reached
letter:         #res 1          ; the name in hand
suffix:         #res 1
slot:           #res 1          ; in a cache
sign:           #res 1          ; of a product, in bit 7
handler:        #res 2          ; the operator being applied; its page never changes

#addr $CA
program:        #res 2
variables_end:  #res 2

coin:           #res 1          ; any value will do: it chooses between a name's two slots

auto_on:        #res 1          ; bit 7
auto_line:      #res 2
auto_step:      #res 2

cursor:         #res 2          ; a half of the grammar; its low byte never changes
read_at:        #res 1          ; the next character for the parser
write_at:       #res 1          ; the last token that it wrote
taken_to:       #res 1          ; the last of those that INPUT has used
retype_stack:   #res 1          ; while INPUT checks a line, its stack pointer; otherwise 0

#assert $ <= $E0

#addr $FB
loop_count:     #res 1          ; programs decrement it to drop a loop

; The editor, the lister and the parser borrow from the interpreter.
range_start = entry
wanted      = letter
last_listed = suffix
row_limit   = sign

; ---- The stack page. Two caches lie under the stack, and are emptied before anything runs.

VARIABLE_SLOTS = 32
LINE_SLOTS     = 16

cached_data_low  = STACK_PAGE
cached_data_high = cached_data_low + VARIABLE_SLOTS
cached_suffix    = cached_data_high + VARIABLE_SLOTS
cached_line_high = cached_suffix + VARIABLE_SLOTS
cached_line_low  = cached_line_high + LINE_SLOTS

; An expression may open a bracket while the stack pointer is at least this. The margin is what
; one level can push: five waiting operators, a prefix, a function and a string comparison.
EXPRESSION_FLOOR = low(cached_line_low + LINE_SLOTS) + 32

; The parser may run over the caches.
PARSER_FLOOR = 16

; ---- The line buffer: the typed characters, END_OF_TEXT, then their tokens.

BUFFER = $0200
LOWEST_LOMEM = BUFFER + $80
END_OF_TEXT = key("_")          ; it rubs out, so no line can hold it
