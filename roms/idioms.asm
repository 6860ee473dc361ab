; The few words that the firmware adds to 6502 assembly language.

#fn low(word) => word[7:0]
#fn high(word) => word[15:8]

#ruledef idioms {
    ; Marks code that runs on into `next`. It takes no bytes, and fails the build if the two part.
    falls_into {next} => {
        $assert($ == next, "the code no longer falls into this label")
        0`0
    }

    ; Marks an address that the outside world relies on, and fails the build if it moves.
    fixed_at {address} => {
        $assert($ == address, "a fixed address has moved")
        0`0
    }

    ; Hops over one two-byte instruction in one byte, by making it the operand of a BIT.
    ; Clobbers N, V and Z.
    skip_to {next} => {
        $assert($ + 3 == next, "skip_to hops over exactly two bytes")
        $2C
    }
}

; Parallel tables from one declaration. A table is written as rows of `width` bytes joined by `@`,
; and `column` gathers byte `index` of every row. Halving keeps the recursion shallow.
#fn rows(table, width) => $sizeof(table) / (8 * width)

#fn column(table, width, index) => {
    size = $sizeof(table)
    half = rows(table, width) / 2 * width * 8
    half == 0 ? table[size - 8 * index - 1 : size - 8 * index - 8] : {
        column(table[size - 1 : half], width, index) @ column(table[half - 1 : 0], width, index)
    }
}
