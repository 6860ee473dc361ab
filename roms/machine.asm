; What the firmware knows of the Replica 1: its PIA, its keys and the monitor's public entries.

KBD   = $D010               ; the last key, with bit 7 set
KBDCR = $D011               ; bit 7: a key is waiting
DSP   = $D012               ; bit 7: the terminal is busy
DSPCR = $D013

STACK_PAGE = $0100

MONITOR_RESET  = $FF00
MONITOR_CANCEL = $FF1A
MONITOR_PROMPT = $FF1F
PRBYTE         = $FFDC      ; prints A as two hex digits; keeps X and Y
PRHEX          = $FFE5      ; prints the low digit of A; keeps X and Y
ECHO           = $FFEF      ; prints the character in A; keeps A, X, Y and the carry

BACKSPACE = $08
TAB       = $09
RETURN    = $0D
ESCAPE    = $1B
