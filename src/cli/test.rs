//! `k1 test`: macros as tests, each on a machine of its own.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use super::args::{MachineArgs, TestArgs};
use super::outcome::{
    CommandError, Outcome, bad_input, eprint, notice_text, outcome_of_checks, print,
};
use crate::debug::coverage::Coverage;
use crate::formats::{AccessError, FileError, files, plain_text};
use crate::machine::Cycles;
use crate::macros::failure::{Cause, MacroFailure, Site};
use crate::macros::{self, Macro};
use crate::session::{Action, Notice, Session, StopReason, Until};

/// After a macro's last step, the machine has this long to come to rest, or to crash.
const SETTLING_TIME: Cycles = Cycles(60_000_000);
/// What the machine has printed is dropped this often.
const SLICE: Cycles = Cycles(4_000_000);
/// Source is assembled on a test's thread, and may nest as deeply there as on the main one.
const STACK_SIZE: usize = 16 << 20;

#[derive(Default)]
struct TestResult {
    failure: Option<String>,
    warnings: Vec<String>,
    /// What `--check` has found, which a failure repeats.
    findings: Vec<String>,
    coverage: Coverage,
}

pub(super) fn test(args: &TestArgs, machine: &MachineArgs) -> Outcome {
    if machine.run || machine.start.is_some() || machine.tape_out.is_some() {
        return Err(bad_input("--run, --start and --tape-out do not go with k1 test"));
    }
    // A mistake in the flags or the config file is reported once, and not by every test.
    Session::power_on(machine.settings()?)?;
    let paths = find_tests(&args.paths)?;

    let started = Instant::now();
    report(&format!("running {}\n", plain_text::counted(paths.len(), "test")))?;
    let (mut failures, mut coverage) = (Vec::new(), Coverage::default());
    let run = |path: &Path| run_test(path, args, machine);
    run_in_parallel(&paths, run, |path, result| {
        let name = plain_text::name(path);
        let verdict = if result.failure.is_some() { "FAILED" } else { "ok" };
        report(&format!("test {name} ... {verdict}\n"))?;
        result.warnings.iter().for_each(|warning| eprint(warning));
        failures.extend(result.failure.map(|failure| (name, failure)));
        coverage.merge(result.coverage);
        Ok(())
    })?;

    report(&failure_list(&failures))?;
    if args.coverage {
        report(&coverage_table(&coverage))?;
    }
    let (failed, seconds) = (failures.len(), started.elapsed().as_secs_f64());
    report(&format!(
        "\ntest result: {}. {} passed; {failed} failed; finished in {seconds:.2}s\n",
        if failed == 0 { "ok" } else { "FAILED" },
        paths.len() - failed,
    ))?;
    match failed {
        0 => Ok(()),
        _ => {
            Err(CommandError::Job(format!("error: {} failed", plain_text::counted(failed, "test"))))
        }
    }
}

/// The tests go on if the pipe is closed, because the exit status must still be right.
fn report(text: &str) -> Outcome {
    print(plain_text::printable(text).as_bytes()).map(drop)
}

/// Returns each file of `roots`, and the macros in each of its folders in the order of their names.
fn find_tests(roots: &[PathBuf]) -> Result<Vec<PathBuf>, CommandError> {
    let mut found = Vec::new();
    for root in roots {
        let metadata = root.metadata().map_err(|it| FileError::new(root, AccessError::Read(it)))?;
        if metadata.is_dir() {
            search(root, &mut found)?;
        } else {
            found.push(root.clone());
        }
    }
    if found.is_empty() {
        let folders = Vec::from_iter(roots.iter().map(|it| plain_text::name(it))).join(", ");
        let extension = macros::EXTENSION;
        return Err(bad_input(format!("no tests were found: {folders} has no .{extension} file")));
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(found.iter().map(|path| path.strip_prefix(".").unwrap_or(path).to_owned()).collect())
}

/// Hidden names are passed over, and so are links to folders, which could form a circle.
fn search(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), FileError> {
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| FileError::new(folder, AccessError::Read(error)))?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type().is_ok_and(|it| it.is_dir()) {
            search(&path, found)?;
        } else if macros::is_macro_file(&path) {
            found.push(path);
        }
    }
    Ok(())
}

/// Calls `run` for each path, on every core, and gives the results to `take` in the paths' order.
fn run_in_parallel(
    paths: &[PathBuf],
    run: impl Fn(&Path) -> TestResult + Sync,
    mut take: impl FnMut(&Path, TestResult) -> Outcome,
) -> Outcome {
    let next = AtomicUsize::new(0);
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..cores.min(paths.len()) {
            let (sender, next, run) = (sender.clone(), &next, &run);
            thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if index >= paths.len() || sender.send((index, run(&paths[index]))).is_err() {
                        break;
                    }
                }
            })?;
        }
        drop(sender);

        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(&paths[due], result)?;
                due += 1;
            }
        }
        Ok(())
    })
}

fn run_test(path: &Path, args: &TestArgs, machine: &MachineArgs) -> TestResult {
    let mut result = TestResult::default();
    if let Err(error) = play(path, args, machine, &mut result) {
        let (CommandError::Job(text) | CommandError::Input(text) | CommandError::Unreadable(text)) =
            error;
        result.failure = Some([&result.findings[..], &[text]].concat().join("\n"));
    }
    result
}

fn play(path: &Path, args: &TestArgs, machine: &MachineArgs, result: &mut TestResult) -> Outcome {
    files::reject_special_file(path)?;
    let script = Macro::open(path)?;
    let Some(last_line) = script.last_line() else {
        return Err(bad_input(format!("{}: has no steps", plain_text::name(path))));
    };
    let mut launch = machine.launch(&[], None)?;
    launch.play = Some(script);
    let mut session = Session::power_on(launch.config.settings.clone())?;
    let mut actions = vec![Action::SourceOptions(launch.source_options.clone())];
    actions.extend(args.coverage.then_some(Action::RecordCoverage));
    for action in actions.into_iter().chain(launch.take_actions()) {
        session.perform(action)?;
    }

    let limit = Cycles(args.max_cycles);
    let stop = run_macro(&mut session, limit, result);
    result.coverage = session.debugger().coverage().cloned().unwrap_or_default();
    let cause = match stop {
        Some(StopReason::Macro(failure)) => return Err(CommandError::Job(failure.to_string())),
        Some(StopReason::Idle | StopReason::Loop) => return outcome_of_checks(&session),
        Some(reason) => session.describe(&reason),
        None if !session.playback().is_playing() => return outcome_of_checks(&session),
        None => format!("the test has reached its limit of {limit} cycles; --max-cycles sets it"),
    };
    let (machine, info) = (session.machine(), session.debugger().info());
    let cause = Cause::Other(cause);
    let failure = session.playback().failure(cause.clone(), machine, info).unwrap_or_else(|| {
        MacroFailure::new(last_line, cause, machine, Site::of_machine(machine, info))
    });
    Err(CommandError::Job(failure.to_string()))
}

/// Runs for at most `left` cycles, which are counted here because a macro can replace the clock.
fn run_macro(
    session: &mut Session,
    mut left: Cycles,
    result: &mut TestResult,
) -> Option<StopReason> {
    loop {
        let stop = session.run(left.min(SLICE), Until::Rest);
        session.take_output();
        for notice in session.take_notices() {
            if let Notice::Finding(finding) = &notice {
                result.findings.push(finding.to_string());
            }
            result.warnings.extend(notice_text(notice));
        }
        left = left - SLICE;
        if !session.playback().is_playing() {
            left = left.min(SETTLING_TIME);
        }
        if stop.is_some() || left == Cycles(0) {
            return stop;
        }
    }
}

/// Each of `failures` is a test's name and its report.
fn failure_list(failures: &[(String, String)]) -> String {
    if failures.is_empty() {
        return String::new();
    }
    let (mut reports, mut names) = (String::new(), String::new());
    for (name, failure) in failures {
        reports += &format!("\n---- {name} ----\n{failure}\n");
        names += &format!("    {name}\n");
    }
    format!("\nfailures:\n{reports}\nfailures:\n{names}")
}

fn coverage_table(coverage: &Coverage) -> String {
    if coverage.files().is_empty() {
        return "\ncoverage: no test has built or loaded a program with source\n".to_owned();
    }
    let here = dunce::canonicalize(".").unwrap_or_default();
    let (mut missed, mut totals) = (String::new(), String::new());
    for (path, lines) in coverage.files() {
        let name = plain_text::name(path.strip_prefix(&here).unwrap_or(path));
        for (index, line) in lines.iter().filter(|(_, line)| !line.has_run) {
            writeln!(missed, "    {name}:{}: {}", index + 1, line.text.trim()).ok();
        }
        let (run, all) = (lines.values().filter(|line| line.has_run).count(), lines.len());
        let all_lines = plain_text::counted(all, "line");
        writeln!(totals, "    {name}  {run} of {all_lines} ({}%)", 100 * run / all.max(1)).ok();
    }
    if missed.is_empty() {
        format!("\ncoverage:\n{totals}")
    } else {
        format!("\nlines that no test ran:\n{missed}\ncoverage:\n{totals}")
    }
}
