; KRUSADER for the top of 32 KB of RAM.

ORIGIN = $7100
DEFAULT_SOURCE_PAGE = $1D
DEFAULT_TABLE_PAGE = $6D

#include "krusader.asm"
