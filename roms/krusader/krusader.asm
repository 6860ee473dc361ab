; KRUSADER: a shell, an editor, a one-pass assembler and a disassembler in 3,840 bytes.
;
; The design is Ken Wessen's, from the manual of version 1.1. The code is k1's own.
; A build is two root files: edition_6502.asm or edition_65c02.asm, and then rom.asm or ram.asm,
; which chooses an origin and includes this file.
;
; Each routine opens with its contract. A, X, Y, the flags and `scratch` are clobbered unless it
; says "Keeps". An error never returns: it is reported, and the shell starts over.

#include "../6502.asm"
#include "../idioms.asm"
#include "../machine.asm"
#include "../zero_page.asm"
#include "formats.asm"          ; source lines, symbols, and the use of the stack page
#include "instruction_set.asm"  ; every mnemonic and addressing mode, declared once

SIZE = 3840
#bankdef program { addr = ORIGIN, size = SIZE, outp = 0, fill = true }

; ---- The shell
#include "start.asm"            ; cold start and re-entry
#include "shell.asm"            ; the prompt, arguments, and the short commands
#include "errors.asm"           ; ERR: and its evidence
#include "console.asm"          ; keys, characters, numbers and columns
#include "move.asm"             ; the block move, at its published address

; ---- The editor
#include "fields.asm"           ; typing into a field
#include "editor.asm"           ; N, I and E: from keys to tokens
#include "source.asm"           ; finding, inserting and deleting lines
#include "list.asm"             ; L: from tokens to text

; ---- The assembler
#include "assemble.asm"         ; A: the loop over the lines
#include "operands.asm"         ; addressing modes and branches
#include "directives.asm"       ; .=  .M  .B  .W  .S
#include "expressions.asm"      ; terms and operators
#include "scanner.asm"          ; numbers and names
#include "lookup.asm"           ; finding a symbol: the hash index and the plain search
#include "symbols.asm"          ; defining a symbol
#include "forward.asm"          ; names used before they are defined
#include "emit.asm"             ; storing code
#include "guards.asm"           ; where code and symbols may not go

; ---- The disassembler
#include "disassemble.asm"      ; D
#include "opcodes.asm"          ; the tables that both directions share

BYTES_FREE = ORIGIN + SIZE - $ + SPARE_BEFORE_MOVE

#include "exports.asm"          ; addresses for the emulator and its debugger
