; What the emulator knows of this image. None of it costs a byte.

; ---- What tells the prompt from INPUT while BASIC waits for a key

PROMPT_RETURN = prompt.typed - 1    ; on the stack while a line is read at the prompt

; ---- The routine behind PRINT_ENTRY, which other programs share

PRINT_FIRST = print_character
PRINT_LAST  = print_character.send

; ---- Set to FIRST_CALL, this closes every call

CALL_INDEX = next_call

; ---- The instruction with which CALL starts machine code

CALL_JUMP = statement_call.call

; ---- What the debugger follows a program by

RUN_COMMAND     = command_run
PROMPT          = prompt
LINE_START      = run_from.line         ; reached before each line that is entered at its start
STATEMENT_START = run_from.statement
LINE_POINTER    = line
CALL_LINES_LOW  = mark_line_low + FIRST_CALL    ; the line of each open GOSUB, oldest first
CALL_LINES_HIGH = mark_line_high + FIRST_CALL
