; BASIC for the Apple 1 and the Replica 1, in 4,096 bytes.
;
; The language, the stored form of programs and the entry points are those of Apple 1 BASIC, so
; that its listings and dumps run. The design and the code are k1's own.
;
; A line is checked and turned into tokens when it is typed. The interpreter trusts those tokens,
; and reads them as (line),y: unless a contract says otherwise, Y is the place in the line, and is
; kept. A, X and the flags are clobbered unless it says "Keeps". An error never returns.

#include "../6502.asm"
#include "../idioms.asm"
#include "../machine.asm"
#include "formats.asm"          ; tokens, lines and variables
#include "memory.asm"           ; zero page, the stack page and the line buffer

ORIGIN      = $E000
KEY_ENTRY   = $E003
COLD_ENTRY  = $E2B0
WARM_ENTRY  = $E2B3
PRINT_ENTRY = $E3C9
RUN_ENTRY   = $EFEC
SIZE        = 4096
#bankdef program { addr = ORIGIN, size = SIZE, outp = 0, fill = true }

; Programs recognise BASIC by the three bytes of this jump.
cold_entry:
    fixed_at ORIGIN
    jmp cold_start

; Waits for a key, and does not echo it.
;   Out:   A = the key, with bit 7 set
;   Keeps: X, Y
read_key:
    fixed_at KEY_ENTRY
    bit KBDCR
    bpl read_key
    lda KBD
    rts

; ---- Expressions
#include "operators.asm"        ; what each operator and function does
#include "expressions.asm"      ; operands and precedence
#include "arithmetic.asm"       ; multiplication and division

; ---- The prompt
#include "move.asm"             ; the block move
#include "start.asm"            ; the cold start and the warm start
#include "prompt.asm"           ; what becomes of a typed line
#include "commands.asm"         ; RUN, SCR, CLR, AUTO, OFF, LOMEM= and HIMEM=
#include "editor.asm"           ; storing and deleting lines
#include "list.asm"             ; LIST: from tokens to text
#include "parser.asm"           ; from text to tokens
#include "grammar.asm"          ; the language, for both directions

; ---- Statements
#include "run.asm"              ; the loop over the lines, and the short statements
#include "branches.asm"         ; IF, GOTO, GOSUB and RETURN
#include "loops.asm"            ; FOR and NEXT
#include "print.asm"            ; PRINT and TAB
#include "input.asm"            ; INPUT

; ---- Data
#include "variables.asm"        ; finding and creating them, and elements of arrays
#include "dim.asm"              ; giving them their size
#include "strings.asm"          ; reading, comparing and assigning

; ---- The terminal
#include "console.asm"          ; keys and characters
#include "errors.asm"           ; messages

SPARE_BEFORE_RUN = RUN_ENTRY - $
#addr RUN_ENTRY

; RUN, with no cold start before it.
run_entry:
    ldx #$FF
    txs
    jsr set_up
    jsr empty_caches
    jmp run_program

; The one message for which there is no room before RUN_ENTRY.
string_overflow_message:
    #d text("STR OVFL")

BYTES_FREE = SPARE_BEFORE_COLD + SPARE_BEFORE_LINE_LOOP + SPARE_BEFORE_RUN + ORIGIN + SIZE - $

#include "exports.asm"          ; addresses for the emulator
