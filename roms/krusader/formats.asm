; The shapes of KRUSADER's data. All but the stack page are shared with Ken Wessen's ROMs.

; ---- Tokenised source
;
;   statement   label  FIELD_END  token  argument  [FIELD_END  comment]  LINE_END
;   remark      ";"    FIELD_END  text                                   LINE_END
;   blank       BLANK_LINE                                               LINE_END
;
; A LINE_END where a line would start closes the source. No line is empty, so two zeros never
; stand together before that point.

LINE_END   = $00
FIELD_END  = $01
BLANK_LINE = $02

; Where the fields stand on the screen, counted from the end of the line number.
LABEL_COLUMN    = 1
MNEMONIC_COLUMN = 8
ARGUMENT_COLUMN = 12
COMMENT_COLUMN  = 26

; ---- The tables, around the page that `table_page` names
;
;   below it          globals, growing down      name, value
;   on it             locals, growing up         name, value
;   three pages more  forward references         name, address of the instruction, offset

NAME_SIZE    = 6                ; padded with spaces
SYMBOL_SIZE  = 8
FORWARD_SIZE = 9

GLOBAL_PAGES = 8
TABLE_PAGES  = 4
MAX_LOCALS   = 32
MAX_FORWARDS = 85

; ---- The stack page
;
; KRUSADER needs little stack, and uses the rest of the page so as to take no other memory: for
; the line being typed, or during an assembly for the hash index of the globals.

LINE_BUFFER  = STACK_PAGE
GLOBAL_INDEX = STACK_PAGE
INDEX_SLOTS  = 232              ; which leaves the stack 24 bytes
MAX_INDEXED  = 208              ; a fuller index would be slower than a plain search

; ---- Values of `context`: what an error is about

IN_SHELL     = $00
IN_REFERENCE = $01              ; the forward reference at `record`
IN_LINE      = $80              ; the source line being assembled
