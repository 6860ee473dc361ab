; The language. The parser follows these rules, and LIST takes its spellings from them.
;
; Each row is a choice; parser.asm has the codes. A rule that ends neither with FAIL nor with a
; choice that always matches runs on into the next.

#fn keys(text) => {
    size = $sizeof(text)
    size == 8 ? key(text) : keys(text[size - 1 : 8]) @ key(text[7:0])
}

; Matches the text, and writes the token.
#fn word(text, token) => keys(text) @ token`8

; Matches a rule, and comes back.
#fn part(name) => (FIRST_PART + name - rule)`8

; Settles on this choice, and goes on as a rule.
#fn then(name) => {
    code = FIRST_JUMP + name - rule.first_to_jump_to
    $assert(code >= FIRST_JUMP && code < SUCCEED, "no code jumps to this rule")
    code`8
}

EXPRESSION = part(rule.expression)

; ---- What is never stored

typed_grammar:
.line:
    #d NUMBER, then(rule.statements)
    #d word("RUN", RUN), then(rule.last_number)
    #d word("LIST", LIST), then(rule.range)
    #d word("DEL", DEL), NUMBER, then(rule.range_end)
    #d word("AUTO", AUTO), NUMBER, then(rule.range_end)
    #d word("OFF", OFF), then(rule.end)
    #d word("CLR", CLR), then(rule.end)
    #d word("SCR", SCR), then(rule.end)
    #d word("LOMEM=", LOMEM), EXPRESSION, then(rule.end)
    #d word("HIMEM=", HIMEM), EXPRESSION, then(rule.end)
    #d part(rule.simple_statement), then(rule.end)
    #d REM, then(rule.end)      ; an empty line does what a remark does
.range:
    #d NUMBER, then(rule.range_end)
    #d then(rule.end)
.range_end:                     ; the comma is read as FOR reads its STEP
    #d word(",", STEP), NUMBER, then(rule.end)
    #d then(rule.end)
.last_number:
    #d NUMBER, then(rule.end)
.end:
    #d END_OF_TEXT, END_OF_LINE, SUCCEED
    #d FAIL

; The answer to INPUT. Every number gets a sign, so that each takes four bytes.
.numbers:
    #d part(rule.signed), key(","), then(rule.numbers)
    #d part(rule.signed), END_OF_TEXT, SUCCEED
    #d FAIL
.signed:
    #d word("-", NEGATIVE), NUMBER, SUCCEED
    #d word("+", POSITIVE), NUMBER, SUCCEED
    #d POSITIVE, NUMBER, SUCCEED
    #d FAIL

; ---- Statements

stored_grammar:
.statements:
    #d part(rule.statement), then(rule.more_statements)
    #d then(rule.end)
.more_statements:
    #d word(":", COLON), then(rule.statements)
    #d then(rule.end)

.consequence:
    #d NUMBER, SUCCEED
    #d BUMP, UNNUMBERED, then(rule.simple_statement)
.statement:
    #d word("FOR", FOR), part(rule.name), word("=", FOR_EQUALS), EXPRESSION
    #d     word("TO", TO), EXPRESSION, then(rule.step)
    #d word("NEXT", NEXT), then(rule.loop_names)
    #d word("GOSUB", GOSUB), then(rule.expression)
    #d word("RETURN", RETURN_WORD), SUCCEED
    #d word("END", END), SUCCEED
    #d word("INPUT", INPUT), then(rule.first_input)
.simple_statement:
    #d word("PRINT", PRINT), then(rule.first_item)
    #d word("IF", IF), EXPRESSION, word("THEN", THEN), then(rule.consequence)
    #d word("GOTO", GOTO), then(rule.expression)
    #d word("CALL", CALL), then(rule.expression)
    #d word("TAB", TAB_WORD), then(rule.expression)
    #d word("POKE", POKE), EXPRESSION, word(",", POKE_COMMA), then(rule.expression)
    #d word("DIM", DIM), then(rule.dimension)
    #d word("REM", REM), REST, SUCCEED
    #d word("LET", LET), then(rule.assignment)
.assignment:
    #d part(rule.string_target), word("=", STRING_BECOMES), then(rule.string)
    #d part(rule.variable), word("=", NUMBER_BECOMES), then(rule.expression)
    #d FAIL

.step:
    #d word("STEP", STEP), then(rule.expression)
    #d SUCCEED
.loop_names:
    #d part(rule.name), word(",", NEXT_COMMA), then(rule.loop_names)
    #d then(rule.name)

; The rules are reached with one byte of index, from one page below this label or from the label.
second_half:
    #assert second_half - typed_grammar <= $100

.dimension:
    #d part(rule.string_name), word("(", OPEN_DIM_STRING), part(rule.inside)
    #d     then(rule.more_dimensions)
    #d BUMP, part(rule.name), word("(", OPEN_DIM_ARRAY), part(rule.inside)
    #d     then(rule.more_dimensions)
    #d FAIL
.more_dimensions:
    #d word(",", DIM_COMMA), then(rule.dimension)
    #d SUCCEED

.first_input:
    #d part(rule.string_target), then(rule.more_inputs)
    #d BUMP, part(rule.literal), then(rule.more_inputs)
.input:
    #d part(rule.string_target), then(rule.more_inputs)
    #d BUMP, part(rule.variable), then(rule.more_inputs)
    #d FAIL
.more_inputs:
    #d word(",", INPUT_COMMA), then(rule.input)
    #d SUCCEED

.first_item:
    #d part(rule.item), then(rule.more_items)
    #d BUMP, SUCCEED
.more_items:
    #d word(";", SEMICOLON), part(rule.item), then(rule.more_items)
    #d word(";", BARE_SEMICOLON), then(rule.more_items)
    #d word(",", PRINT_COMMA), part(rule.item), then(rule.more_items)
    #d SUCCEED
.item:
    #d part(rule.string), SUCCEED
    #d BUMP, then(rule.expression)

; ---- Expressions. Precedence is the evaluator's business.

.expression:
    #d word("+", POSITIVE), then(rule.operand)
    #d word("-", NEGATIVE), then(rule.operand)
    #d word("NOT", NOT), then(rule.operand)
.operand:
    #d NUMBER, then(rule.operator)
    #d word("(", OPEN_GROUP), part(rule.inside), then(rule.operator)
    #d word("PEEK", PEEK), then(rule.argument)
    #d word("RND", RND), then(rule.argument)
    #d word("SGN", SGN), then(rule.argument)
    #d word("ABS", ABS), then(rule.argument)
    #d word("LEN(", LEN), part(rule.string), word(")", CLOSE), then(rule.operator)
    #d part(rule.string), then(rule.comparison)
    #d part(rule.variable), then(rule.operator)
    #d FAIL
.argument:
    #d word("(", OPEN_ARGUMENT), part(rule.inside), then(rule.operator)
    #d FAIL
.comparison:
    #d word("=", STRING_EQUAL), part(rule.string), then(rule.operator)
    #d word("#", STRING_HASH), part(rule.string), then(rule.operator)
    #d FAIL
.operator:
    #d word("+", PLUS), then(rule.expression)
    #d word("-", MINUS), then(rule.expression)
    #d word("*", TIMES), then(rule.expression)
    #d word("/", DIVIDED), then(rule.expression)
    #d word("=", EQUAL), then(rule.expression)
    #d word("#", HASH), then(rule.expression)
    #d word(">=", AT_LEAST), then(rule.expression)
    #d word(">", GREATER), then(rule.expression)
    #d word("<=", AT_MOST), then(rule.expression)
    #d word("<>", UNEQUAL), then(rule.expression)
    #d word("<", LESS), then(rule.expression)
    #d word("AND", AND), then(rule.expression)
    #d word("OR", OR), then(rule.expression)
    #d word("MOD", MOD), then(rule.expression)
    #d SUCCEED

.string:
    #d part(rule.string_name), word("(", OPEN_SUBSTRING), EXPRESSION, then(rule.substring_end)
    #d part(rule.string_name), SUCCEED
.literal:
    #d word(QUOTE, OPEN_QUOTE), QUOTED, word(QUOTE, CLOSE_QUOTE), SUCCEED
    #d FAIL
.substring_end:
    #d word(",", RANGE_COMMA), then(rule.inside)
    #d word(")", CLOSE), SUCCEED
    #d FAIL
.inside:
    #d EXPRESSION, word(")", CLOSE), SUCCEED
    #d FAIL

.string_target:
    #d part(rule.string_name), word("(", OPEN_STRING_TARGET), then(rule.inside)
.string_name:
    #d LETTER, word("$", DOLLAR), SUCCEED
    #d FAIL
.variable:
    #d part(rule.name), word("(", OPEN_ELEMENT), then(rule.inside)
.name:
    #d LETTER, DIGIT, SUCCEED
    #d LETTER, SUCCEED
    #d FAIL

    #d8 0                       ; ends LIST's search
    #assert $ - second_half <= $100

; Where each rule starts. Those of the first half come first, and those that `then` names are
; together in the middle.
#fn start(label) => low(label - second_half)

rule:
.line:             #d start(typed_grammar.line)
.signed:           #d start(typed_grammar.signed)
.statement:        #d start(stored_grammar.statement)
.first_to_jump_to:
.range:            #d start(typed_grammar.range)
.range_end:        #d start(typed_grammar.range_end)
.last_number:      #d start(typed_grammar.last_number)
.end:              #d start(typed_grammar.end)
.numbers:          #d start(typed_grammar.numbers)
.statements:       #d start(stored_grammar.statements)
.more_statements:  #d start(stored_grammar.more_statements)
.consequence:      #d start(stored_grammar.consequence)
.simple_statement: #d start(stored_grammar.simple_statement)
.assignment:       #d start(stored_grammar.assignment)
.step:             #d start(stored_grammar.step)
.loop_names:       #d start(stored_grammar.loop_names)
.first_in_second_half:
.dimension:        #d start(second_half.dimension)
.more_dimensions:  #d start(second_half.more_dimensions)
.first_input:      #d start(second_half.first_input)
.input:            #d start(second_half.input)
.more_inputs:      #d start(second_half.more_inputs)
.first_item:       #d start(second_half.first_item)
.more_items:       #d start(second_half.more_items)
.expression:       #d start(second_half.expression)
.operand:          #d start(second_half.operand)
.argument:         #d start(second_half.argument)
.comparison:       #d start(second_half.comparison)
.operator:         #d start(second_half.operator)
.string:           #d start(second_half.string)
.substring_end:    #d start(second_half.substring_end)
.inside:           #d start(second_half.inside)
.name:             #d start(second_half.name)
.item:             #d start(second_half.item)
.literal:          #d start(second_half.literal)
.string_target:    #d start(second_half.string_target)
.string_name:      #d start(second_half.string_name)
.variable:         #d start(second_half.variable)
    #assert FIRST_PART + $ - rule <= FIRST_CHARACTER
