; What the emulator knows of this image. None of it costs a byte.

; ---- Where BASIC waits for a key, and what tells the prompt from INPUT there

KEY_LOOP      = read_rest_of_line
PROMPT_RETURN = prompt.typed - 1    ; on the stack while a line is read at the prompt

; ---- Set to FIRST_CALL, this closes every call

CALL_INDEX = next_call
