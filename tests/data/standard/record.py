#!/usr/bin/env python3
"""Records what ca65, 64tass, DASM and ACME make of the cases in the given files.

A case starts with `== ASSEMBLER TITLE`, and has the lines of main.s and then those of each
`-- FILE`. This script rewrites the `=> BYTES` line that ends it. The origin is $0300 unless the
source sets one, and gaps are zeros.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

LINKER_CONFIG = """
MEMORY { ZP: start=$30, size=$D0, file=""; RAM: start=$300, size=$FD00, file=%O; }
SEGMENTS {
  ZEROPAGE: load=ZP, type=zp; CODE: load=RAM, align=256; RODATA: load=RAM; DATA: load=RAM;
  TABLES: load=RAM, optional=yes; BSS: load=RAM, type=bss;
}
"""
COMMANDS = {
    "ca65": "ca65 main.s -o main.o && ld65 -C link.cfg main.o -o out",
    "64tass": "64tass -q -b start.s -o out",
    "dasm": "dasm main.s -f3 -oout",
    "acme": "acme --setpc 768 -f plain -o out main.s",
}


def assemble(assembler, text):
    """Returns the bytes of a case. If the assembler refuses it, raises its messages."""
    parts = ["main.s", *re.split(r"^-- (\w+\.\w+)\n", text, flags=re.M)]
    files = dict(zip(parts[::2], parts[1::2]))
    files |= {"link.cfg": LINKER_CONFIG, "start.s": '* = $300\n.include "main.s"\n'}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_text(content)
        run = subprocess.run(COMMANDS[assembler], shell=True, cwd=folder, capture_output=True)
        if run.returncode != 0:
            raise ValueError((run.stderr + run.stdout).decode(errors="replace"))
        return Path(folder, "out").read_bytes()


def cases(text):
    """Returns the heading, the assembler and the source of each case."""
    for case in re.split(r"^== ", text, flags=re.M)[1:]:
        heading, body = case.split("\n", 1)
        yield heading, heading.split()[0], re.split(r"^=> ", body, flags=re.M)[0]


def recorded(text):
    return "\n".join(
        f"== {heading}\n{source}=> {assemble(assembler, source).hex()}\n"
        for heading, assembler, source in cases(text)
    )


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        path.write_text(recorded(path.read_text()))
