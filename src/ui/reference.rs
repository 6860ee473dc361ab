//! The short reference that the help and the notes both quote.

/// Keys or things to type, each with what it does.
pub(super) type Entries = &'static [(&'static str, &'static str)];

pub(super) const SHELL: Entries = &[
    ("N", "Start a new program"),
    ("I n", "Insert before line n"),
    ("E n", "Replace line n"),
    ("X n m", "Delete lines n to m"),
    ("L n", "List, from line n"),
    ("A", "Assemble"),
    ("R where", "Run a label or a $address"),
    ("V label", "Show a value"),
    ("D where", "Disassemble"),
    ("M", "Show where the source is"),
    ("P", "Bring the source back"),
    ("$", "Go to the monitor"),
];

pub(super) const SYNTAX: Entries = &[
    ("LABEL", "Six characters count"),
    (".LOCAL", "Lasts until the next .M"),
    ("$1F 'A'", "Hex; a character"),
    ("* X+1", "Here; a hex offset"),
    ("<X >X", "The low and high byte"),
    (".=", "Define a constant"),
    (".M", "Start a module"),
    (".B .W", "A byte; a word"),
    (".S", "A 'STRING', no spaces"),
    ("; TEXT", "A comment line"),
];

pub(super) const ADDED_FOR_THE_65C02: Entries = &[
    ("BRA", "Branch always"),
    ("PHX PHY", "Push X or Y; PLX and PLY pull them"),
    ("INA DEA", "Add or take 1 in A"),
    ("STZ", "Store zero"),
    ("TSB TRB", "Test, then set or clear, the bits of A in memory"),
    ("BIT", "Also takes #$nn and ,X"),
    ("LDA ($nn)", "Indirect without an index, wherever ($nn),Y goes"),
    ("JMP ($nnnn,X)", "Jump through a table"),
];

pub(super) const MONITOR: Entries = &[
    ("300", "Show a byte"),
    ("300.30F", "Show a range"),
    ("300: A9 41", "Change memory"),
    (": 60", "Change the next byte"),
    ("300R", "Run"),
    ("Esc", "Drop the line"),
];

pub(super) const CASSETTE: Entries = &[
    ("300.3FFR", "Read a range"),
    ("300.3FFW", "Write a range"),
    ("Enter", "Back to the monitor"),
    ("Esc", "Drop the line"),
];

/// What a program can call or read, under the names that listings give them.
pub(super) const ENTRY_POINTS: [(&str, u16, &str); 6] = [
    ("ECHO", 0xFFEF, "prints A"),
    ("PRBYTE", 0xFFDC, "A in hex"),
    ("PRHEX", 0xFFE5, "one digit"),
    ("GETLIN", 0xFF1F, "monitor"),
    ("KBD", 0xD010, "the key"),
    ("KBDCR", 0xD011, "key ready"),
];

pub(super) const EDITOR: Entries = &[
    ("Space", "Go to the next field"),
    ("Backspace", "Start the line again"),
    ("Esc", "Leave the editor"),
];

pub(super) const BASIC: Entries = &[
    ("10 PRINT A", "Store a line"),
    ("10", "Delete it"),
    ("LIST 10,50", "List some lines"),
    ("RUN", "Run"),
    ("AUTO 10", "Number the lines"),
    ("Esc OFF", "Stop numbering them"),
    ("SCR", "Erase the program"),
];

/// Each word of BASIC, and its usage: how it is written, two spaces, and what it does. A word that
/// is only part of a statement has none.
pub(super) const BASIC_WORDS: Entries = &[
    ("PRINT", "PRINT a;b,c  ; joins, and holds the row at the end. , goes to the next zone"),
    ("INPUT", "INPUT \"text\",v,v$  asks for numbers, or for a whole line as a string"),
    ("IF", "IF x THEN line or statement  False skips one statement, not the line"),
    ("THEN", ""),
    ("FOR", "FOR v=x TO y STEP z  runs at least once, up to 8 deep"),
    ("TO", ""),
    ("STEP", ""),
    ("NEXT", "NEXT v  adds the step, and repeats unless v has passed its limit"),
    ("GOTO", "GOTO x  goes to the line that x gives"),
    ("GOSUB", "GOSUB x  calls the line that x gives, up to 8 deep"),
    ("RETURN", "RETURN  goes on after the GOSUB"),
    ("DIM", "DIM A(n),A$(n)  n elements from 1, or a string of up to n characters"),
    ("TAB", "TAB x  prints blanks up to column x, counted from 1"),
    ("POKE", "POKE address,byte  An address above 32767 is written less 65536"),
    ("CALL", "CALL address  runs machine code up to its RTS"),
    ("END", "END  stops, without the END ERR of running past the last line"),
    ("REM", "REM  takes the rest of the line"),
    ("LET", "LET v=x  The word may be left out"),
    ("HIMEM", "HIMEM=address  is where the program ends, at first 4096"),
    ("LOMEM", "LOMEM=address  is where the variables start, at first 2048"),
    ("PEEK", "PEEK(address)  gives the byte there"),
    ("RND", "RND(x)  gives 0 to x-1"),
    ("LEN", "LEN(s)  gives the length of a string"),
    ("ABS", "ABS(x)  gives x without its sign"),
    ("SGN", "SGN(x)  gives -1, 0 or 1"),
    ("MOD", "x MOD y  gives the remainder"),
    ("AND", "x AND y  gives 1 or 0"),
    ("OR", "x OR y  gives 1 or 0"),
    ("NOT", "NOT x  gives 1 or 0, and binds tighter than any operator"),
];

/// The keys that belong to the source pane while it has the focus.
pub(super) const SOURCE_PANE: Entries = &[
    ("Tab", "Go to the next field"),
    ("Ctrl+Space", "Complete a name"),
    ("Shift+←→", "Select"),
    ("Ctrl+A", "Select all"),
    ("Ctrl+X C V", "Cut, copy and paste"),
    ("Ctrl+Z Y", "Undo and redo"),
    ("Ctrl+F R", "Find, and replace"),
    ("F3", "Find again"),
    ("Ctrl+G B", "Go to a definition, and back"),
    ("Ctrl+E", "Go to the next error"),
    ("Esc", "Back to the machine"),
];

pub(super) const BREAKPOINTS: Entries = &[
    ("MAIN+3", "Break at a label"),
    ("$300", "Break at an address"),
    ("line 00A", "Break at a line"),
    ("read COUNT", "Break after a read"),
    ("write $30-$3F", "Break after a write"),
    ("… if X == 3", "Break only then"),
];

pub(super) const HEX_VIEW: Entries = &[
    ("0-F", "Change the byte"),
    ("/", "Find bytes or \"TEXT\""),
    ("n", "Find again"),
    ("g", "Go to an address or a label"),
    ("w", "Go back to the last write of the byte"),
    ("Esc", "Close the hex view"),
];
