; KRUSADER for the Replica 1's ROM.

ORIGIN = $F000
DEFAULT_SOURCE_PAGE = $20
DEFAULT_TABLE_PAGE = $7C

#include "krusader.asm"
