//! The short reference that the help and the notes both quote.

use crate::session::LanguageId;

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

pub(super) const STANDARD: Entries = &[
    ("name:", "A label, of any length"),
    ("@name:", "Lasts until the next label"),
    ("name = 5", "Define a constant"),
    ("10 $0A 'c'", "Decimal; hex; a character"),
    ("<x >x", "The low and high byte"),
    (".byte .word", "Data, and \"strings\""),
    (".res 8", "Reserve bytes"),
    (".org $300", "Put what follows here"),
    (".include", "Another \"file\""),
    ("; text", "A comment"),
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

/// Returns the reference for writing source in `language`.
pub(super) fn of_language(language: LanguageId) -> Entries {
    match language {
        LanguageId::Krusader => SYNTAX,
        LanguageId::Basic => BASIC,
        LanguageId::Standard => STANDARD,
    }
}

/// The source pane's own keys.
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
    ("Ctrl+L", "Go to a line"),
    ("Ctrl+/", "Comment or uncomment"),
    ("Tab Shift+Tab", "Indent selected lines, and unindent"),
    ("Alt+↑↓", "Move the lines"),
    ("Ctrl+D", "Duplicate the lines"),
    ("F2", "Rename a label"),
    ("Alt+F7", "List a label's uses"),
    ("Ctrl+T", "Format the source"),
    ("Esc", "Back to the machine"),
];

pub(super) const BREAKPOINTS: Entries = &[
    ("MAIN+3", "Break at a label"),
    ("$300", "Break at an address"),
    ("line 00A", "Break at a line"),
    ("game.s:12", "Break at a file's line"),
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
