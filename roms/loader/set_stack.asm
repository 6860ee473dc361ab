; Moves the stack to the top of its page, out of the loader's way. The monitor never sets the
; stack pointer, so it may be anywhere. This runs in the far end of the line buffer, which the
; short lines that type it in do not reach.

#include "../6502.asm"
#include "../idioms.asm"
#include "../machine.asm"
#include "memory.asm"

ORIGIN = LINE_BUFFER + $70

#bankdef set_stack { addr = ORIGIN, size = $10, outp = 0 }

set_stack:
    cld
    ldx #STACK_TOP
    txs
    jmp MONITOR_PROMPT
