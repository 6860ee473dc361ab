; All of zero page, for the monitor and KRUSADER alike. What is not named here is the user's.
; An `#assert` marks a location that the manual or other people's programs rely on.

#bankdef zero_page { addr = $00, size = $100 }

; ---- The monitor

#addr $24
shown_address:      #res 2      ; the last address examined; R runs from here
deposit_address:    #res 2
typed_number:       #res 2
number_role:        #res 1      ; what the next number is for

; ---- The block move's arguments: from, to, size. Read, never written.

#addr $50
block_arguments:    #res 6

; ---- KRUSADER. Nothing below $E0 outlives a command.

#addr $D0
workspace:

; These nine bytes are laid out as a forward reference, and the first eight as a symbol.
name:               #res 6
value:              #res 2
offset:             #res 1

record:             #res 2      ; a symbol or a forward reference
site:               #res 2      ; the instruction that a forward reference belongs to
cursor:             #res 1      ; keeps the place in the line while Y does other work
token:              #res 1      ; of the statement in hand
scratch:            #res 1      ; never live across a call, unless a contract says so

line_pointer:       #res 2      ; the line being read: source, or a shell command
line_number:        #res 2
code_pointer:       #res 2      ; where the next byte of code goes
source_end:         #res 2      ; the source's closing $00, as last measured
page_unchecked:     #res 1      ; 0 while the rest of the code's page is known to be free

#assert $ == $E9
newest_global:      #res 2
global_count:       #res 1      ; modulo 256
locals:             #res 2      ; the local table, which is also the end of the globals
local_count:        #res 1

forward_count:      #res 1
forward_end:        #res 2      ; just past the last forward reference
older_forwards:     #res 1      ; how many at the table's start are known to be global
top_code_page:      #res 1      ; the globals must stay above this page
unindexed_count:    #res 1      ; globals that came too late for the hash index
stride:             #res 1      ; the step of a search
context:            #res 1      ; IN_SHELL, IN_LINE or IN_REFERENCE
screen_column:      #res 1

#assert $ == $F8
code_page:          #res 1
table_page:         #res 1

next_instruction:   #res 2      ; where D goes on
wanted_line:        #res 2

#assert $ == $FE
source:             #res 2

; The editor, the lister and the disassembler never run during an assembly, and borrow its bytes.
move_from   = name
move_to     = name + 2
move_size   = name + 4
last_key    = record
field_limit = record + 1
line_length = cursor
lines_left  = site
mode        = site + 1

; Within an assembly, these are never needed at the same time as the bytes they borrow.
operator        = site + 1
free_slot       = site
references_left = offset
argument_start  = offset        ; the first character of a directive's argument
name_shortfall  = screen_column ; the length of `name`, less seven
page_slip       = scratch       ; see read_offset
newer_forwards  = wanted_line   ; the reference that follows the older_forwards
