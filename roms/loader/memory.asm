; All the memory that a transfer uses. It is the monitor's own, so no program loses anything.
;
;   $24-$2B         the loader's variables
;   $0100 up        the loader
;   below FRAME     the stack
;   FRAME-$027F     the frame in hand, whose data is exactly the monitor's line buffer

LINE_BUFFER = $0200
MOST_DATA   = 128

; A frame. Its header lies just below the line buffer, so the buffer too can be a target.
CHECK_SIZE  = 4
HEADER_SIZE = CHECK_SIZE + 5
FRAME       = LINE_BUFFER - HEADER_SIZE

frame_check   = FRAME                   ; the CRC of all that follows it
frame_address = FRAME + CHECK_SIZE
frame_count   = frame_address + 2       ; how many bytes to sum there, with every bit inverted
frame_flags   = frame_count + 2         ; bit 7: jump there afterwards; bit 6: print the bytes
frame_data    = frame_flags + 1         ; stored there first

#assert frame_data == LINE_BUFFER

STACK_TOP = FRAME - 1 - STACK_PAGE
; The monitor that types the loader in must not push onto it.
STACK_ROOM = 16
