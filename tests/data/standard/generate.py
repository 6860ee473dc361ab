#!/usr/bin/env python3
"""Prints seeded random programs in the form that record.py reads: generate.py FIRST_SEED COUNT.

They use only what the four assemblers agree on, so all but ca65's have brackets around each operator.
"""
import random
import sys

ALU = "#B|Z|Z,x|W|W,x|W,y|Z,y|(Z,x)|(Z),y"
FORMS = {
    "adc and cmp eor lda ora sbc": ALU,
    "sta": ALU[3:],
    "asl lsr rol ror": "|Z|Z,x|W|W,x",
    "dec inc": "Z|Z,x|W|W,x",
    "bit": "Z|W",
    "cpx cpy": "#B|Z|W",
    "ldx": "#B|Z|Z,y|W|W,y",
    "ldy": "#B|Z|Z,x|W|W,x",
    "stx": "Z|Z,y|W",
    "sty": "Z|Z,x|W",
    "jmp": "W|(W)",
    "jsr": "W",
    "bcc bcs beq bmi bne bpl bvc bvs": "R",
    "brk clc cld cli clv dex dey inx iny nop pha php pla plp rti rts sec sed sei tax tay tsx txa txs tya": "",
}
CMOS_FORMS = {
    "adc and cmp eor lda ora sbc sta": "(Z)",
    "bit": "#B|Z,x|W,x",
    "stz": "Z|Z,x|W|W,x",
    "trb tsb": "Z|W",
    "jmp": "(W,x)",
    "bra": "R",
    "phx phy plx ply": "",
}
# In a template B is a byte, W a word, Z a zero-page address, N a count and R a near label.
STYLES = {
    "ca65": {
        "start": ' .setcpu "65C02"',
        "operators": "+ - * & | ^ = <> < > <= >= && || .and .or .xor .bitand .bitor .bitxor",
        "by_count": "/ .mod << >> .shl .shr",
        "data": [" .byte B, 'q', B", " .word W, W", " .addr W", " .dbyt W", " .dword W", " .faraddr W",
                 " .lobytes W, W", " .hibytes W", ' .asciiz "it"', " .res N", " .res N, 7", " lda a:Z",
                 " .repeat N, i\n .byte i, B\n .endrepeat", " .if N > 2\n inx\n .else\n .byte B\n .endif"],
    },
    "64tass": {
        "start": ' .cpu "65c02"',
        "operators": "+ * & | ^",
        "by_count": "/ % << >>",
        "data": [" .byte B, 'q', B", " .word W, W", " .long W", " .dword W", " .rta W", ' .null "it"',
                 ' .shift "it"', ' .ptext "it", B', " .fill N, 7", " .align 4, 0", " lda @w 9",
                 " .rept N\n .byte B\n .next", " .if N > 2\n inx\n .else\n .byte B\n .fi"],
    },
    "dasm": {
        "start": " processor 6502\n org $300",
        "operators": "+ - * & | ^ == != < > <= >= && ||",
        "by_count": "/ % << >>",
        "data": [" dc.b B, 'q, B", " dc.w W, W", " dc.l W", ' byte "it"', " word W", " hex 0a1b ff", " ds N",
                 " ds N, 7", " align 4", " lda.w Z", " repeat N\n dc B\n repend",
                 " if N > 2\n inx\n else\n dc B\n endif"],
    },
    "acme": {
        "start": " !cpu 65c02",
        "operators": "+ - * & | xor and or = != < > <= >=",
        "by_count": "/ % div mod << >>",
        "data": [" !byte B, 'q', B", " !word W, W", " !be16 W", " !24 W", " !32 W", ' !text "it", B',
                 " !hex 0a1b ff", " !fill N, 7", " !align 3, 0", " lda+2 Z", " !for i, 0, N { !byte i, B }",
                 " !if N > 2 { inx } else { !byte B }"],
    },
}
LABELS = 12


def program(assembler, rng):
    style = STYLES[assembler]
    group = ("[{}]" if assembler == "dasm" else "({})").format

    def expression(depth):
        if depth == 0 or rng.random() < 0.2:
            number = rng.randrange(256)
            return rng.choice([f"{number}", f"${number:02x}", f"%{number:b}", f"k{number % 4}"])
        if rng.random() < 0.3:
            # The assemblers disagree on dividing a negative number.
            left = group(group("0 + " + expression(depth - 1)) + " & $fff")
            return group(f"{left} {rng.choice(style['by_count'].split())} {rng.randrange(1, 8)}")
        text = f"{expression(depth - 1)} {rng.choice(style['operators'].split())} {expression(depth - 1)}"
        return text if assembler == "ca65" and rng.random() < 0.5 else group(text)

    def value(letter, label):
        far = f"l{rng.randrange(LABELS)}"
        return rng.choice({
            "B": [rng.choice("<>") + it for it in (far, group("0 + " + expression(3)), group("1 + " + expression(2)))],
            "W": [far, f"{far}+{rng.randrange(9)}", f"${rng.randrange(256, 65536):x}"],
            "Z": [f"k{rng.randrange(4)}", f"k{rng.randrange(4)}+1", f"${rng.randrange(256):02x}"],
            "N": [str(rng.randrange(1, 5))],
            "R": [f"l{label}"],
        }.get(letter, [letter]))

    forms = [*FORMS.items(), *(CMOS_FORMS.items() if assembler != "dasm" else [])]
    instructions = [f" {name} {mode}".rstrip() for names, modes in forms for name in names.split()
                    for mode in modes.split("|")]
    lines = [style["start"], *(f"k{index} = {rng.randrange(255)}" for index in range(4))]
    for label in range(LABELS):
        lines.append(f"l{label}:")
        for template in rng.sample(instructions, 7) + rng.sample(style["data"], 2):
            lines.append("".join(value(letter, label) for letter in template))
    return "\n".join(lines)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        for assembler in STYLES:
            print(f"== {assembler} seed {seed}\n{program(assembler, random.Random(f'{assembler}{seed}'))}")
