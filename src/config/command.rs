//! The workstation's commands, under the names that the config file uses.

macro_rules! commands {
    ($($name:ident [$($key:literal),*] $description:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[derive(strum::Display, strum::EnumString, strum::VariantNames, strum::VariantArray)]
        #[strum(serialize_all = "snake_case", ascii_case_insensitive)]
        pub(crate) enum Command {
            $($name,)+
        }

        impl Command {
            pub fn default_keys(self) -> &'static [&'static str] {
                match self {
                    $(Self::$name => &[$($key),*],)+
                }
            }

            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$name => $description,)+
                }
            }
        }
    };
}

commands! {
    Help ["f1", "shift+f1"] "Help on keys, languages and devices",
    Palette ["ctrl+p", "shift+f2"] "All commands",
    Quit ["ctrl+q", "shift+f4"] "Quit",
    Tour ["f2"] "Take the guided tour",
    Examples ["ctrl+e"] "Run an example",
    New [] "New source",
    Open ["ctrl+o"] "Open a file",
    Recent [] "Recent files",
    Edit ["ctrl+a"] "Edit the source",
    EditOutside [] "Edit the source in your own editor",
    SwitchSyntax ["shift+f12"] "Syntax: switch between standard and KRUSADER",
    ToKrusader [] "Convert this standard source to KRUSADER's",
    ToStandard [] "Convert this KRUSADER source to standard",
    Language [] "Language: show the KRUSADER, BASIC or standard document",
    AssembleRun ["ctrl+w", "f10"] "Assemble and run",
    AssembleDebug ["f12"] "Assemble and stop at the start",
    GoToLine [] "Go to a line",
    Comment [] "Comment or uncomment the lines",
    Indent [] "Indent the lines",
    Unindent [] "Unindent the lines",
    MoveUp [] "Move the lines up",
    MoveDown [] "Move the lines down",
    Duplicate [] "Duplicate the lines",
    Rename [] "Rename a label or a variable",
    Uses [] "List the uses of a label or a variable",
    Format [] "Format the source",
    DefineAddress [] "Define an address of the machine, such as ECHO",
    Renumber [] "Renumber the lines of a BASIC program",
    Undo ["ctrl+_"] "Undo a change to the source",
    Redo [] "Redo a change to the source",
    List [] "List the source",
    Assemble [] "Assemble",
    Run [] "Run the assembled program",
    SaveSource ["ctrl+s"] "Save the source",
    SaveSourceAs [] "Save the source under another name",
    SaveCode [] "Save the assembled code",
    SaveMemory [] "Save a range of memory",
    SendToBoard [] "Send to a real board",
    ReceiveFromBoard [] "Receive from a real board",
    History ["ctrl+u"] "Source history: earlier versions",
    SaveSnapshot [] "Save a snapshot of the machine",
    Snapshots [] "Restore a snapshot",
    InsertTape [] "Tape: insert a recording",
    RewindTape [] "Tape: rewind",
    EjectTape [] "Tape: eject",
    SaveTape [] "Tape: save what was written or played",
    TapeSpeed [] "Tape: full speed or real time",
    Reset ["ctrl+r"] "RESET",
    Clear ["ctrl+l"] "CLEAR the screen",
    PowerCycle [] "Power cycle",
    StartKrusader ["ctrl+k"] "Go to KRUSADER's prompt",
    StartBasic [] "Start BASIC",
    Variant [] "Layout: switch between ROM and RAM",
    Processor [] "Processor: 6502 or 65C02",
    Edition [] "KRUSADER's edition: 6502 or 65C02",
    Display [] "Display timing",
    Speed [] "Speed",
    Faster ["ctrl+f"] "Faster",
    Slower ["ctrl+b"] "Slower",
    Pause ["f5"] "Pause or continue",
    SendKey ["ctrl+v"] "Send the next key to the machine",
    SendCode [] "Send a control code",
    Cancel ["ctrl+x"] "Cancel the paste, macro or transfer",
    Focus ["ctrl+n", "f6"] "Move between the panes",
    Memory ["ctrl+g"] "Hex view: go to an address",
    Render ["f3"] "Cycle graphics, dots and text",
    PictureOnly ["shift+f3", "f11"] "Show only the picture, as large as it fits",
    Theme ["ctrl+t"] "Theme",
    ScrollUp ["pageup"] "Scroll back",
    ScrollDown ["pagedown"] "Scroll forward",
    Copy ["ctrl+y"] "Copy the screen and its scrollback",
    SaveText [] "Save the screen and its scrollback",
    Screenshot [] "Save a screenshot",
    SaveAnimation [] "Save the last 30 seconds as a GIF",
    AnimateMacro [] "Save a macro as a GIF",
    Record ["f4"] "Start or stop recording a macro",
    RecordExactly ["shift+f6"] "Record a macro exactly, with the machine's state and timing",
    Play [] "Play a macro at its own pace",
    PlayFast [] "Play a macro at full speed",
    EditMacro [] "Edit a macro",
    BindMacro [] "Bind a macro to a key",
    Debug ["ctrl+d"] "Show or hide the debugger",
    StepInto ["f7"] "Step into",
    StepOver ["f8"] "Step over",
    StepOut ["shift+f8"] "Step out",
    StepBack ["shift+f7"] "Step back",
    RunBack ["shift+f5"] "Run back to a breakpoint",
    RunToLine [] "Run to the selected line",
    LastWrite [] "Go back to the last write of a byte",
    ToggleBreakpoint ["f9"] "Toggle a breakpoint on the line",
    AddBreakpoint [] "Add a breakpoint or watchpoint",
    RemoveBreakpoint [] "Remove a breakpoint or watched value",
    WatchValue [] "Watch a value",
    SetRegister [] "Set a register or flag",
    Data [] "Data view: variables, stack and last instructions",
    SourceFiles [] "Show another source file of the program",
    Profile [] "Profile: cycles by label and line",
    Check [] "Check for mistakes while programs run: on or off",
    Config [] "Open the config file",
    Suspend ["ctrl+z"] "Suspend k1",
}

impl Command {
    /// Whether it acts on the text, so that its key from the config file works in the editor too.
    pub fn is_for_editing(self) -> bool {
        matches!(self, Self::Indent | Self::Unindent) || EDITOR_KEYS.iter().any(|it| it.0 == self)
    }
}

/// The keys that commands have while the editor has the focus, unless the config file uses them.
pub(super) const EDITOR_KEYS: [(Command, &str); 9] = [
    (Command::GoToLine, "ctrl+l"),
    (Command::Comment, "ctrl+/"),
    (Command::MoveUp, "alt+up"),
    (Command::MoveDown, "alt+down"),
    (Command::Duplicate, "ctrl+d"),
    (Command::Duplicate, "alt+shift+down"),
    (Command::Rename, "f2"),
    (Command::Uses, "alt+f7"),
    (Command::Format, "ctrl+t"),
];
