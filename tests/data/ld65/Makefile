# The outputs are kept beside this file, so that the tests do not need cc65. They were made by 2.19.
all: game.bin sum.bin

game.bin: game.s print.s macros.inc
	ca65 -g game.s
	ca65 -g print.s
	ld65 -C apple1.cfg -o game.bin --dbgfile game.dbg -Ln game.lbl game.o print.o
	rm game.o print.o

# The program needs none of cc65's library. The compiler's assembly is deleted, as cl65 does.
sum.bin: sum.c start.s
	cc65 -g -O -t none sum.c
	ca65 -g sum.s
	ca65 -g start.s
	ld65 -C apple1.cfg -o sum.bin --dbgfile sum.dbg start.o sum.o
	sed -i 's|name="/.*/|name="|' sum.dbg
	rm sum.s sum.o start.o
