//! `k1 run`: the machine without a screen.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::args::{MachineArgs, RunArgs};
use super::console::{self, ConsoleEnd};
use super::inputs::{check_keeps_standard_source, check_no_overwrite};
use super::outcome::{
    CommandError, Outcome, bad_input, eprint, outcome_of_checks, print, print_note, print_notices,
};
use crate::basic::text;
use crate::debug::profile::Profile;
use crate::formats::gif::{self, Animation};
use crate::formats::png::{self, PictureStyle};
use crate::formats::{Block, FileError, MemoryFile, OutputFormat, SaveError, files, plain_text};
use crate::krusader::tokens::Source;
use crate::machine::picture::Picture;
use crate::machine::{Cycles, Registers, Span};
use crate::session::{
    Action, ActionError, Launch, RunError, Session, Stop, StopReason, TapeKeeper, Until,
};

/// The limit is counted from the last input, so that a long input never reaches it.
const DEFAULT_LIMIT: Cycles = Cycles(2_000_000_000);
/// Output is flushed this often, which also detects a closed pipe.
const SLICE: Cycles = Cycles(4_000_000);
const MAX_READ: u64 = 1 << 16;

#[derive(Serialize)]
struct ReportFile {
    stop: Stop,
    cycles: Cycles,
    #[serde(flatten)]
    registers: Registers,
}

enum Ending {
    Stopped(StopReason),
    Limit,
    /// The user has left the console, or an output has no reader or no room any more.
    Abandoned,
}

pub(super) fn run(args: &RunArgs, machine: &MachineArgs) -> Outcome {
    let mut launch = machine.launch(&args.files, args.play.as_deref())?;
    for (_, path) in &args.save {
        if !is_for_text_or_tokens(path) {
            MemoryFile::named(path)?;
        }
    }
    let outputs =
        [&args.report, &args.profile, &args.trace, &args.screenshot, &args.gif, &launch.tape_out];
    let outputs: Vec<&Path> = outputs.into_iter().flatten().map(PathBuf::as_path).collect();
    if outputs.iter().any(|path| path.is_file()) {
        let inputs = machine.files_read(&launch);
        let standard_input = Path::new("/dev/stdin");
        check_no_overwrite(inputs.iter().map(PathBuf::as_path).chain([standard_input]), &outputs)?;
    }
    let memory_files = args.save.iter().map(|(_, path)| path.as_path());
    check_keeps_standard_source(&launch.programs, &Vec::from_iter(memory_files))?;

    let limit = args.max_cycles.map(Cycles);
    let mut session =
        Session::power_on_within(launch.config.settings.clone(), limit.unwrap_or(DEFAULT_LIMIT))?;
    // After a macro, standard input is read only if it is not a terminal.
    let reads_input = launch.play.is_none() || !io::stdin().is_terminal();
    let mut actions = vec![Action::SourceOptions(launch.source_options.clone())];
    actions.extend(launch.take_actions());
    actions.extend(args.breakpoints.iter().cloned().map(Action::AddBreakpoint));
    actions.push(Action::Profile(args.profile.is_some().then(Profile::default)));
    for action in actions {
        session.perform(action)?;
    }
    if let Some(action) = launch.start_action() {
        print_notices(&mut session);
        start(&mut session, action)?;
    }
    if let Some(path) = &args.trace {
        session.perform(Action::Trace(files::create(path)?.into()))?;
    }

    let mut animation = args.gif.is_some().then(Animation::default);
    let ending = if args.console {
        run_console(&mut session, &launch, limit)
    } else {
        run_to_end(&mut session, limit, reads_input, !args.screen, animation.as_mut())
    };
    let reason = if let Ok(Ending::Stopped(reason)) = &ending { Some(reason) } else { None };
    let stop = match ending {
        Ok(Ending::Abandoned) if args.console && session.board().is_polling() => Stop::Idle,
        Ok(Ending::Abandoned) if args.console => Stop::Break,
        _ => session.stop_for(reason),
    };
    let scale = launch.scale.unwrap_or(1);
    let mut written = write_results(&session, args, stop, scale);
    if let Some((animation, path)) = animation.zip(args.gif.as_ref()) {
        written =
            save_animation(&animation, path, launch.config.theme.picture_style(scale)).and(written);
    }
    let written = keep_tapes(&mut session, &launch).and(written);
    if args.screen {
        print(session.machine().screen().as_bytes())?;
    }
    for breakpoint in session.debugger().breakpoints() {
        if let Some(problem) = breakpoint.problem(session.debugger().info()) {
            print_note(&format!("--break {breakpoint} never took effect: {problem}"));
        }
    }
    let outcome = outcome_of(&session, ending?).and_then(|()| outcome_of_checks(&session));
    if written.is_err()
        && let Err(CommandError::Job(message)) = &outcome
    {
        eprint(message);
    }
    written.and(outcome)
}

/// A program that cannot be run because of its errors is a job that has failed.
fn start(session: &mut Session, action: Action) -> Outcome {
    match session.perform(action) {
        Err(ActionError::Run(RunError::HasErrors(error))) => {
            let name = session.document().contents().name_or_default();
            Err(CommandError::Job(error.in_file(name).to_string()))
        }
        result => Ok(result.map(drop)?),
    }
}

fn run_console(
    session: &mut Session,
    launch: &Launch,
    limit: Option<Cycles>,
) -> Result<Ending, CommandError> {
    print_notices(session);
    match console::run(session, launch.config.backspace, limit)? {
        ConsoleEnd::Stopped(reason) => Ok(Ending::Stopped(reason)),
        ConsoleEnd::Left => Ok(Ending::Abandoned),
        ConsoleEnd::Limit => Ok(Ending::Limit),
        ConsoleEnd::Unattended => run_to_end(session, limit, false, true, None),
    }
}

fn run_to_end(
    session: &mut Session,
    limit: Option<Cycles>,
    reads_input: bool,
    echoes: bool,
    mut animation: Option<&mut Animation>,
) -> Result<Ending, CommandError> {
    let is_terminal = io::stdin().is_terminal();
    let mut input = StandardInput { is_open: reads_input, is_terminal, decoder: None };
    let mut at_line_start = true;
    let ending = loop {
        let deadline = |session: &Session| limit.unwrap_or(session.busy_until() + DEFAULT_LIMIT);
        let budget = deadline(session) - session.machine().cycles();
        let findings = session.debugger().finding_count();
        let slice = if animation.is_some() { gif::FRAME_CYCLES } else { SLICE };
        let reason = session.run(budget.min(slice), input.next_read());
        if let Some(animation) = &mut animation {
            animation.add(session.machine());
        }
        let output = session.take_output();
        if echoes && !output.is_empty() {
            at_line_start = output.ends_with('\n');
            if !print(output.as_bytes())? {
                return Ok(Ending::Abandoned);
            }
        }
        // On a terminal, a warning would otherwise continue the program's line.
        let has_findings = session.debugger().finding_count() > findings;
        if has_findings && !at_line_start && io::stdout().is_terminal() {
            at_line_start = print(b"\n")?;
        }
        print_notices(session);
        match reason {
            _ if session.debugger().trace_error().is_some() => break Ending::Abandoned,
            Some(StopReason::Idle) if input.is_open => session.type_text(&input.read_some()?),
            Some(reason) => break Ending::Stopped(reason),
            None if session.machine().cycles() >= deadline(session) => break Ending::Limit,
            None => {}
        }
    };
    if matches!(ending, Ending::Limit) {
        warn_of_unread_input(session, &input);
    }
    if !at_line_start && io::stdout().is_terminal() {
        print(b"\n")?;
    }
    Ok(ending)
}

fn warn_of_unread_input(session: &Session, input: &StandardInput) {
    let why =
        "the program has not been seen to wait for a key. A recording gives keys at set times";
    if let Some((typed, all)) = session.key_queue().progress() {
        let keys = plain_text::counted(all - typed, "key");
        print_note(&format!("input is waiting ({keys}), as {why}"));
    } else if input.is_open && session.machine().last_poll() > session.busy_until() {
        print_note(&format!("any input is waiting, as {why}"));
    }
}

/// Standard input, read only as the machine asks for it, so that a person or a program can answer.
struct StandardInput {
    is_open: bool,
    is_terminal: bool,
    decoder: Option<encoding_rs::Decoder>,
}

impl StandardInput {
    /// Returns when more is to be read. A script's keys may be meant for a pause that a key ends,
    /// but a person is not asked for any until the program can go no further.
    fn next_read(&self) -> Until {
        if self.is_open && !self.is_terminal { Until::KeyWanted } else { Until::Rest }
    }

    fn read_some(&mut self) -> Result<String, CommandError> {
        let mut stdin = io::stdin().lock().take(MAX_READ);
        let bytes = stdin
            .fill_buf()
            .map_err(|error| bad_input(format!("standard input cannot be read: {error}")))?;
        self.is_open = !bytes.is_empty();
        // A byte-order mark switches the decoder to UTF-16.
        let decoder = self.decoder.get_or_insert_with(|| encoding_rs::UTF_8.new_decoder());
        let mut text = String::with_capacity(4 * bytes.len() + 16);
        let (_, taken, _) = decoder.decode_to_string(bytes, &mut text, !self.is_open);
        stdin.consume(taken);
        Ok(text)
    }
}

fn outcome_of(session: &Session, ending: Ending) -> Outcome {
    let machine = session.machine();
    match ending {
        Ending::Abandoned | Ending::Stopped(StopReason::Idle | StopReason::Loop) => Ok(()),
        Ending::Stopped(StopReason::Macro(failure)) => Err(CommandError::Job(failure.to_string())),
        Ending::Stopped(reason) if reason.stop() == Some(Stop::Break) => {
            eprint(&format!("stopped: {}", session.describe(&reason)));
            Ok(())
        }
        Ending::Stopped(reason) => {
            Err(CommandError::Job(format!("halted: {}", session.describe(&reason))))
        }
        Ending::Limit => {
            let in_macro = session
                .playback()
                .player()
                .map(|player| format!(", in {}", player.line()))
                .unwrap_or_default();
            let (cycles, pc) = (machine.cycles(), machine.pc());
            Err(CommandError::Job(format!(
                "stopped at the limit, after {cycles} cycles, at ${pc}{in_macro}; --max-cycles \
                 sets it"
            )))
        }
    }
}

fn keep_tapes(session: &mut Session, launch: &Launch) -> Outcome {
    let mut keeper = TapeKeeper::new(launch.tape_out.clone(), launch.folders.data.as_deref());
    let kept = session.keep_tapes(&mut keeper, true)?;
    if let Some(path) = keeper.unused_file() {
        print_note(&format!(
            "the machine wrote no tape, so {} was not made",
            plain_text::name(path)
        ));
    } else if launch.tape_out.is_none()
        && let Some(path) = kept
    {
        let name = plain_text::name(&path);
        print_note(&format!(
            "the machine wrote a tape, which is kept as {name}; --tape-out names it"
        ));
    }
    Ok(())
}

/// Tries every file, so that one bad path does not prevent the others from being written.
fn write_results(session: &Session, args: &RunArgs, stop: Stop, scale: usize) -> Outcome {
    let machine = session.machine();
    let mut results: Vec<_> =
        args.save.iter().map(|(span, path)| save(session, *span, path)).collect();
    if let Some(path) = &args.report {
        let report =
            ReportFile { stop, cycles: machine.cycles(), registers: machine.cpu().registers() };
        results.push(files::write(path, (serde_json::to_string(&report)? + "\n").as_bytes()));
    }
    if let Some(path) = &args.screenshot {
        results.push(png::save(
            path,
            &Picture::of(machine.display(), true),
            PictureStyle { scale, ..PictureStyle::default() },
        ));
    }
    if let Some(path) = &args.profile
        && let Some(profile) = session.debugger().profile()
    {
        let report = profile.report(session.debugger().info(), session.board().last_run_cycles());
        results.push(files::write(path, report.as_bytes()));
    }
    if let (Some(path), Some(error)) = (&args.trace, session.debugger().trace_error())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        results.push(Err(FileError::write(path, io::Error::new(error.kind(), error.to_string()))));
    }
    let errors: Vec<String> =
        results.into_iter().filter_map(Result::err).map(|it| it.to_string()).collect();
    if errors.is_empty() { Ok(()) } else { Err(bad_input(errors.join("\n"))) }
}

fn save_animation(animation: &Animation, path: &Path, style: PictureStyle) -> Outcome {
    if animation.is_full() {
        let minutes = gif::MAX_LENGTH.as_secs() / 60;
        print_note(&format!("the animation has only the first {minutes} minutes"));
    }
    Ok(animation.save(path, style)?)
}

fn is_for_text_or_tokens(path: &Path) -> bool {
    OutputFormat::of(path).is_ok_and(|it| it.is_for_source() || it == OutputFormat::Listing)
}

fn save(session: &Session, span: Span, path: &Path) -> Result<(), FileError> {
    let bytes = session.machine().peek_span(span);
    if !is_for_text_or_tokens(path) {
        return MemoryFile::named(path)?.write(&[Block::new(span.first, bytes)]);
    }
    if OutputFormat::of(path)? == OutputFormat::Listing {
        let program = session
            .documents()
            .basic_program()
            .ok_or_else(|| FileError::new(path, SaveError::NoBasicProgram))?;
        return files::write(path, text::write(program).as_bytes());
    }
    let source =
        Source::at_start_of(&bytes).ok_or_else(|| FileError::new(path, SaveError::NotForMemory))?;
    OutputFormat::check_keeps_comments(path)?;
    OutputFormat::check_was_not_stripped(path, &source)?;
    let source = source.taken_as(session.tracked().edition());
    files::write(path, &session.board().encode_source(&source, span.first, path)?)
}
