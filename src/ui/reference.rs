//! The short reference that the help and the notes both quote.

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
    ("Return", "Back to the monitor"),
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
    ("SCR", "Erase the program"),
];
