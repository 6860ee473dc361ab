; What the emulator knows of this image. None of it costs a byte.

SHELL   = shell
REENTRY = resume

; ---- Bytes that the configuration sets

CODE_PAGE_BYTE   = cold_start.code + 1
SOURCE_PAGE_BYTE = cold_start.source + 1
TABLE_PAGE_BYTE  = cold_start.tables + 1
BRK_BYTES_BYTE   = brk_or_junk.brk + 1

#assert CODE_PAGE_BYTE == ORIGIN + 1
#assert SOURCE_PAGE_BYTE == ORIGIN + 5
#assert TABLE_PAGE_BYTE == ORIGIN + 9

; ---- Instructions that the debugger watches for

ASSEMBLE_LINE  = assemble_line          ; before each line, and before the closing $00
RUN_JUMP       = command_run.jump       ; its next instruction is the user's
RUN_RETURN     = shell.returned         ; where that program, and any other command, returns

; ---- Zero page that it reads there

LINE_POINTER  = line_pointer
CODE_POINTER  = code_pointer
FORWARD_COUNT = forward_count
