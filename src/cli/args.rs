//! The command line, as clap parses it and as the man page and the completions describe it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use strum::VariantNames;

use crate::config::{Baud, BoardModel, Boot, Render, Speed, choose};
use crate::debug::breakpoints::Breakpoint;
use crate::firmware::Edition;
use crate::formats::Syntax;
use crate::machine::{CpuModel, DisplayTiming, Span};
use crate::session::StartPlace;

const EXIT_STATUS: &str = "Addresses are hex, with or without $ or 0x.\n\n\
    Exit status: 0 done; 1 the job failed (assembly error, failed expectation, halt, cycle limit); \
    2 bad usage or unusable input.";

/// A Replica 1 (Apple 1) workstation for the terminal, running KRUSADER.
///
/// With no command, k1 opens the workstation. F1 there shows the keys, and Ctrl+Q quits.
/// In VS Code, use Shift+F1 and Shift+F4.
#[derive(Debug, Parser)]
#[command(name = "k1", version, after_help = EXIT_STATUS, max_term_width = 100)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub workstation: WorkstationArgs,
    #[command(flatten)]
    pub machine: MachineArgs,
}

#[derive(Debug, Default, PartialEq, Args)]
pub(super) struct WorkstationArgs {
    /// Source, BASIC, dumps, records, labels or a .dbg file to load; a raw image or a recording as FILE@ADDR
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<OsString>,
    /// green, amber, white, light, high-contrast, or one of your own
    #[arg(long, value_name = "NAME")]
    pub theme: Option<String>,
    /// How to show the picture
    #[arg(long, value_name = "HOW", ignore_case = true, value_parser = one_of::<Render>())]
    pub render: Option<Render>,
    /// MHz from 0.1 up, or max
    #[arg(long, value_name = "MHZ")]
    pub speed: Option<Speed>,
    /// Play tapes in real time, instead of at full speed
    #[arg(long)]
    pub tape_real_time: bool,
    /// Start clean instead of resuming; the old source stays in the history
    #[arg(long)]
    pub fresh: bool,
    /// Load and assemble the files again whenever they are saved
    #[arg(long, requires = "files")]
    pub watch: bool,
    /// Run this command at the start and whenever a source changes, to make the watched files
    #[arg(long, value_name = "COMMAND", requires = "watch")]
    pub build: Option<String>,
    /// Record a macro from power-on
    #[arg(long, value_name = "MACRO")]
    pub record: Option<PathBuf>,
    /// Play a macro: a file, or a name from the palette
    #[arg(long, value_name = "MACRO")]
    pub play: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Machine")]
pub(super) struct MachineArgs {
    /// Read this config file instead of the usual one
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The memory layout: rom, ram, bare, or a name from the config file
    #[arg(long, global = true, value_name = "NAME")]
    pub variant: Option<String>,
    /// The processor
    #[arg(long, global = true, ignore_case = true, value_parser = one_of::<CpuModel>())]
    pub cpu: Option<CpuModel>,
    /// The processor that KRUSADER assembles for; 65c02 implies --cpu 65c02
    #[arg(long, global = true, value_name = "CPU", ignore_case = true)]
    #[arg(value_parser = one_of::<Edition>())]
    pub edition: Option<Edition>,
    /// The terminal's timing
    #[arg(long, global = true, value_name = "TIMING", ignore_case = true)]
    #[arg(value_parser = one_of::<DisplayTiming>())]
    pub display: Option<DisplayTiming>,
    /// A ROM image of your own, placed by its size or at ADDR; may be repeated
    #[arg(long, global = true, value_name = "FILE[@ADDR]", value_hint = ValueHint::FilePath)]
    pub rom: Vec<OsString>,
    /// A recording to put in the tape deck: WAV, AIFF, Ogg, MP3 or FLAC
    #[arg(long, global = true, value_name = "FILE")]
    pub tape: Option<PathBuf>,
    /// Save what the machine writes to tape, or plays as sound
    #[arg(long, global = true, value_name = "FILE.wav")]
    pub tape_out: Option<PathBuf>,
    /// Pixels for each dot in screenshots and GIFs [default: 1 for run, 3 in the workstation]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=16))]
    pub scale: Option<u8>,
    /// What runs at power-on
    #[arg(long, global = true, value_name = "INTO", ignore_case = true)]
    #[arg(value_parser = one_of::<Boot>())]
    pub boot: Option<Boot>,
    /// Build the last source or BASIC program that is named, and start it. For asm and convert,
    /// end the dump with the command that runs it
    #[arg(long, global = true, conflicts_with = "no_run")]
    pub run: bool,
    /// As --run, but start at this address or label
    #[arg(long, global = true, value_name = "ADDR|LABEL")]
    pub start: Option<StartPlace>,
    /// Ignore a file's closing 280R or RUN, and the text after it
    #[arg(long, global = true)]
    pub no_run: bool,
    /// Load the good lines of a BASIC listing that has bad ones. For convert and receive, also
    /// replace a source file whose long comments would be lost, and convert a doubtful tape
    #[arg(long, global = true)]
    pub force: bool,
    /// Watch the program for mistakes, such as a read of RAM that nothing wrote or an unbalanced
    /// stack. The workstation stops at each; run and test report them and exit with 1
    #[arg(long, global = true)]
    pub check: bool,
    /// The language of source files, where k1 guesses wrongly
    #[arg(long, global = true, ignore_case = true, value_parser = one_of::<Syntax>())]
    #[arg(help_heading = "Source")]
    pub syntax: Option<Syntax>,
    /// Define a name for standard source; the value is 0 if none is given
    #[arg(short = 'D', global = true, value_name = "NAME[=VALUE]", value_parser = parse_define)]
    #[arg(help_heading = "Source")]
    pub defines: Vec<String>,
    /// Also look for included files in this folder; may be repeated
    #[arg(short = 'I', global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(help_heading = "Source")]
    pub include_folders: Vec<PathBuf>,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Run without a screen: standard input is typed, the display goes to standard output
    Run(RunArgs),
    /// Run macros as tests, each on a fresh machine
    Test(TestArgs),
    /// Assemble standard source, or KRUSADER source with the firmware
    Asm(AsmArgs),
    /// Convert between standard and KRUSADER source, text and tokens, or dumps, images and tapes
    Convert(ConvertArgs),
    /// Write the firmware for a board: $F000-$FFFF for rom, $7100-$7FFF for ram
    Rom {
        /// The image; its extension sets the format (.bin, .hex, .mon, .woz, .ihx, .s19, .prg)
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// Write all 8,192 bytes of a Replica 1's ROM, $E000-$FFFF, with BASIC
        #[arg(long)]
        whole: bool,
    },
    /// Send files to a real board over its serial port, and verify them
    Send(SendArgs),
    /// Bring source, a BASIC program or a range of memory back from a real board
    Receive(ReceiveArgs),
    /// Find, create or check the config file
    #[command(subcommand)]
    Config(ConfigCommand),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub(super) struct RunArgs {
    /// Source, BASIC, dumps, records, labels or a .dbg file to load; a raw image or a recording as FILE@ADDR
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<OsString>,
    /// Play a macro before standard input is typed
    #[arg(long, value_name = "MACRO")]
    pub play: Option<PathBuf>,
    /// Stop this many cycles after power-on [default: 2,000,000,000 after the last key]
    #[arg(long, value_name = "N")]
    pub max_cycles: Option<u64>,
    /// Stop at a label, an address or FILE:LINE, optionally "if" a condition holds; may be repeated
    #[arg(long = "break", value_name = "WHERE")]
    pub breakpoints: Vec<Breakpoint>,
    /// Print the final 40 x 24 screen instead of all that the display was sent
    #[arg(long)]
    pub screen: bool,
    /// Save the final picture, 280 x 192
    #[arg(long, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,
    /// Save an animation of the picture, in the machine's own time and the theme's colours
    #[arg(long, value_name = "FILE", conflicts_with = "console")]
    pub gif: Option<PathBuf>,
    /// Save a range of memory; the file's extension sets the format, and FILE@ADDR ends a dump with
    /// the command that runs it; may be repeated
    #[arg(long, value_name = "FIRST-LAST=FILE", value_parser = parse_save)]
    pub save: Vec<(Span, PathBuf)>,
    /// Write why it stopped, the cycles and the registers
    #[arg(long, value_name = "FILE.json")]
    pub report: Option<PathBuf>,
    /// Write the cycles by label and by line
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    /// Write a line for each instruction: cycle, address, bytes, disassembly and registers
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Make this terminal the keyboard and the display, key by key and in real time; Ctrl+] leaves
    #[arg(long, conflicts_with = "screen")]
    pub console: bool,
}

#[derive(Debug, Args)]
pub(super) struct TestArgs {
    /// Macros, or folders to search for .k1m files
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// List the source lines that no test ran
    #[arg(long)]
    pub coverage: bool,
    /// Fail a test that runs for longer than this many cycles
    #[arg(long, value_name = "N", default_value_t = 2_000_000_000)]
    pub max_cycles: u64,
}

#[derive(Debug, Args)]
pub(super) struct AsmArgs {
    /// Standard source, or KRUSADER source as text or tokens
    pub source: PathBuf,
    /// The code; its extension sets the format (.bin, .hex, .mon, .woz, .ihx, .s19, .prg)
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Write the labels in VICE format
    #[arg(long, value_name = "FILE")]
    pub labels: Option<PathBuf>,
    /// Write each line with its address and bytes
    #[arg(long, value_name = "FILE")]
    pub listing: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(super) struct ConvertArgs {
    /// Any file that k1 loads; a raw image or a recording as FILE@ADDR
    #[arg(value_hint = ValueHint::FilePath)]
    pub from: OsString,
    /// .asm, .src.bin or .src.hex for source; .bas for BASIC; .bin, .hex, .mon, .woz, .ihx, .s19
    /// or .prg for code; .wav for a tape of any of them; .s for standard source
    pub to: PathBuf,
    /// Rewrite source in this language from the other one, and verify that it makes the same bytes
    #[arg(long = "to", value_name = "SYNTAX", ignore_case = true, value_parser = one_of::<Syntax>())]
    pub target: Option<Syntax>,
}

#[derive(Debug, Args)]
pub(super) struct SendArgs {
    /// Code, KRUSADER source or BASIC, in any form that k1 loads; a raw image as FILE@ADDR
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<OsString>,
    /// Replace the source or BASIC program on the board without reading it into the history
    #[arg(long)]
    pub no_backup: bool,
    #[command(flatten)]
    pub port: PortArgs,
}

#[derive(Debug, Args)]
pub(super) struct ReceiveArgs {
    /// KRUSADER's source, BASIC's program, or a range such as 300-3FF
    #[arg(value_name = "source|basic|FIRST-LAST", value_parser = parse_wanted)]
    pub wanted: Wanted,
    /// Its extension sets the format: .asm for source, .bas for BASIC, .bin or .hex for a range
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub port: PortArgs,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    Source,
    Basic,
    Range(Span),
}

#[derive(Debug, Args)]
pub(super) struct PortArgs {
    /// The board's serial port [default: the only USB adapter]
    #[arg(long, value_name = "DEVICE", value_hint = ValueHint::FilePath)]
    pub port: Option<PathBuf>,
    /// The kind of board; a Ten or a 20th anniversary board is a plus [default: plus]
    #[arg(long, ignore_case = true, value_parser = one_of::<BoardModel>())]
    pub board: Option<BoardModel>,
    /// The port's rate [default: 2400 for te, 9600 for plus, 115200 for rc6502]
    #[arg(long, value_name = "N")]
    pub baud: Option<Baud>,
}

#[derive(Debug, Subcommand)]
pub(super) enum ConfigCommand {
    /// Print where the config file is looked for
    Path,
    /// Create the config file, with every key explained
    Init,
    /// Check the config file and your themes
    Check,
}

fn one_of<T: FromStr + VariantNames + Clone + Send + Sync + 'static>()
-> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::VARIANTS).try_map(|word| choose::<T>(&word))
}

fn parse_define(text: &str) -> Result<String, &'static str> {
    let name = text.split('=').next().unwrap_or_default();
    let is_name = name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
    if is_name && !text.contains('\n') {
        Ok(text.to_owned())
    } else {
        Err("expected NAME or NAME=VALUE, such as BOARD=2")
    }
}

fn parse_save(text: &str) -> Result<(Span, PathBuf), String> {
    let (range, file) =
        text.split_once('=').ok_or("expected FIRST-LAST=FILE, such as 300-3FF=code.bin")?;
    Ok((range.parse().map_err(|error| format!("{error}"))?, file.into()))
}

fn parse_wanted(text: &str) -> Result<Wanted, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "source" => Ok(Wanted::Source),
        "basic" => Ok(Wanted::Basic),
        range => range.parse().map(Wanted::Range).map_err(
            |_| "expected source, basic, or FIRST-LAST in hex, lowest first, such as 300-3FF",
        ),
    }
}
