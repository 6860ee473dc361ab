//! `k1 send` and `k1 receive`: a real board, over its serial port.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::args::{PortArgs, ReceiveArgs, SendArgs, Wanted};
use super::inputs::{note_unused_start, start_address, unless_forced};
use super::outcome::{CommandError, Outcome, eprint, print, print_note};
use crate::basic::program::BasicProgram;
use crate::basic::text;
use crate::config::SerialSettings;
use crate::firmware::KrusaderBuild;
use crate::firmware::basic::WARM_START;
use crate::formats::{Block, FileError, OutputFormat, Program, files, plain_text};
use crate::serial::{self, Cache, Channel, Port, Progress, Received, TransferError, Upload};
use crate::session::Launch;

/// How often progress is logged when standard error is not a terminal.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub(super) fn send(args: &SendArgs, launch: &Launch) -> Outcome {
    let mut programs = launch.programs.clone();
    if launch.force {
        programs = programs.into_iter().map(Program::forced).collect();
    }
    let upload = Upload::of(&programs, start_address(launch, &programs)?, launch.no_run)?;
    print_notes(&upload.notes);
    let mut kept = Vec::new();
    let mut save_backup =
        |backup| serial::keep_in_history(backup, &launch.folders).map(|note| kept.push(note));
    let outcome = transfer(&args.port, launch, |channel, cache| {
        serial::send(channel, &upload, (!args.no_backup).then_some(&mut save_backup), cache)
    });
    print_notes(&kept);
    let sent = outcome?;
    print_notes(&sent.notes);
    print(format!("{}\n", sent.summary()).as_bytes()).map(drop)
}

pub(super) fn receive(args: &ReceiveArgs, launch: &Launch) -> Outcome {
    let (port, path) = (&args.port, args.output.as_path());
    let format = format_for(args.wanted, path)?;
    check_can_be_written(path, launch.force)?;
    let start = start_address(launch, &[])?;
    match args.wanted {
        Wanted::Source => {
            let received = transfer(port, launch, serial::receive_source)?;
            unless_forced(
                OutputFormat::check_was_not_stripped(path, &received.content),
                launch.force,
            )?;
            let home = KrusaderBuild::Rom.firmware().source_home(&launch.config.settings.krusader);
            let bytes = format.encode_source(&received.content, home);
            let what = format!("{} lines of source", received.content.line_count());
            save(&bytes.map_err(|cause| FileError::new(path, cause))?, path, &what, &received)
        }
        Wanted::Basic => {
            let received = transfer(port, launch, |channel, _| serial::receive_basic(channel))?;
            let what = format!("{} bytes of BASIC", received.content.lines().bytes().len());
            save(&encode_basic(&received.content, format), path, &what, &received)
        }
        Wanted::Range(span) => {
            let received =
                transfer(port, launch, |channel, _| serial::receive_range(channel, span))?;
            note_unused_start(start, format, path);
            let block = Block::new(span.first, received.content.clone());
            let bytes = format.encode_program(&[block], start);
            save(&bytes, path, &format!("{} bytes", span.size()), &received)
        }
    }
}

fn format_for(wanted: Wanted, path: &Path) -> Result<OutputFormat, CommandError> {
    match wanted {
        Wanted::Source => Ok(OutputFormat::for_source(path)?),
        Wanted::Range(_) => Ok(OutputFormat::for_memory(path)?),
        Wanted::Basic => match OutputFormat::of(path)? {
            format @ (OutputFormat::Listing
            | OutputFormat::Dump
            | OutputFormat::IntelHex
            | OutputFormat::SRecords) => Ok(format),
            _ => {
                let name = plain_text::name(path);
                let advice = "a BASIC program goes to .bas, or as a dump to .hex, .mon or .woz";
                Err(CommandError::Input(format!("{name}: {advice}")))
            }
        },
    }
}

/// Checks the output file now, because the transfer may take minutes.
fn check_can_be_written(path: &Path, force: bool) -> Outcome {
    let has_folder = std::path::absolute(path)?.parent().is_some_and(Path::is_dir);
    if !has_folder || path.is_dir() {
        let cause = if has_folder { "it is a folder" } else { "there is no such folder" };
        let name = plain_text::name(path);
        return Err(CommandError::Input(format!("{name}: cannot be written: {cause}")));
    }
    unless_forced(OutputFormat::check_keeps_comments(path), force)
}

fn encode_basic(program: &BasicProgram, format: OutputFormat) -> Vec<u8> {
    if format == OutputFormat::Listing {
        return text::write(program).into_bytes();
    }
    format.encode_program(&Block::of_basic(program), Some(WARM_START))
}

fn save<T>(bytes: &[u8], path: &Path, what: &str, received: &Received<T>) -> Outcome {
    files::write(path, bytes)?;
    print_notes(&received.notes);
    print(format!("Received and verified {what} {}.\n", received.stats).as_bytes()).map(drop)
}

fn print_notes(notes: &[String]) {
    for note in notes {
        print_note(note);
    }
}

/// Opens the port and does `job`, showing its progress, until it ends or Ctrl+C is pressed.
fn transfer<T>(
    flags: &PortArgs,
    launch: &Launch,
    job: impl FnOnce(Channel, &Cache) -> Result<T, TransferError>,
) -> Result<T, CommandError> {
    let flags = SerialSettings { port: flags.port.clone(), board: flags.board, baud: flags.baud };
    let settings = &flags.over(launch.config.serial.clone());
    let path = serial::chosen_port(settings)?;
    let stop = &stop_on_signal()?;
    let link = &mut Port::open(&path, settings.baud())?;

    let mut line = ProgressLine::new();
    let report = &mut |progress| line.show(progress);
    let outcome = job(Channel { link, settings, stop, report }, &Cache::within(&launch.folders));
    line.clear();
    outcome.map_err(|error| CommandError::Job(format!("{}: {error}", path.display())))
}

/// The first signal asks the transfer to stop, which lets it tidy the board. A second ends k1.
#[cfg(unix)]
fn stop_on_signal() -> io::Result<Arc<AtomicBool>> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&stop))?;
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    Ok(stop)
}

/// Ctrl+C ends k1 at once. The next transfer finds the board wherever that leaves it.
#[cfg(not(unix))]
fn stop_on_signal() -> io::Result<Arc<AtomicBool>> {
    Ok(Arc::default())
}

/// Progress on standard error: one line in a terminal, and elsewhere a line now and then.
struct ProgressLine {
    is_terminal: bool,
    /// The width of the terminal's line as last written.
    width: usize,
    logged: Option<(Progress, Instant)>,
}

impl ProgressLine {
    fn new() -> Self {
        Self { is_terminal: io::stderr().is_terminal(), width: 0, logged: None }
    }

    fn show(&mut self, progress: Progress) {
        if self.is_terminal {
            return self.rewrite(&progress.to_string());
        }
        let is_due = self
            .logged
            .is_none_or(|(last, at)| last.stage != progress.stage || at.elapsed() >= LOG_INTERVAL);
        if is_due && progress.is_logged() {
            eprint(&progress.to_string());
            self.logged = Some((progress, Instant::now()));
        }
    }

    fn clear(&mut self) {
        if self.is_terminal {
            // The terminal has echoed any Ctrl+C.
            self.width += "^C".len();
            self.rewrite("");
        }
    }

    fn rewrite(&mut self, text: &str) {
        write!(io::stderr(), "\r{text:width$}\r{text}", width = self.width).ok();
        self.width = text.len();
    }
}
