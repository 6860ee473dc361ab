//! Job control: suspending k1, alone or together with the user's editor.

use std::io;
use std::process::{Command, ExitStatus};

#[cfg(unix)]
use rustix::process::{self, Pid, Signal, WaitOptions};

/// Which processes a suspend stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The whole process group, as for Ctrl+Z. A script that started k1 must stop too, or the shell
    /// keeps waiting for it.
    Job,
    /// Only k1. The sender of a SIGTSTP has already chosen which other processes to stop.
    Process,
}

/// Whether k1 is the foreground job of a shell. If the terminal started k1 itself, nothing would
/// continue it.
#[cfg(unix)]
pub(crate) fn has_shell() -> bool {
    let job = process::getpgrp();
    rustix::termios::tcgetpgrp(io::stdin()) == Ok(job) && process::getsid(None) != Ok(job)
}

/// Stops k1, and returns when it is continued.
#[cfg(unix)]
pub(crate) fn stop(scope: Scope) -> io::Result<()> {
    match scope {
        Scope::Job => process::kill_current_process_group(Signal::STOP)?,
        Scope::Process => process::kill_process(process::getpid(), Signal::STOP)?,
    }
    Ok(())
}

/// Runs `command` on k1's terminal until it exits. If it is suspended, k1 stops too, because the
/// shell takes the terminal back only when its own child stops.
#[cfg(unix)]
pub(crate) fn run_in_foreground(command: &mut Command) -> io::Result<ExitStatus> {
    use std::os::unix::process::ExitStatusExt;

    let has_shell = has_shell();
    let child = Pid::from_child(&command.spawn()?);
    loop {
        let wait = || process::waitpid(Some(child), WaitOptions::UNTRACED);
        if let Some((_, status)) = rustix::io::retry_on_intr(wait)?
            && !status.stopped()
        {
            return Ok(ExitStatus::from_raw(status.as_raw()));
        }
        if has_shell {
            stop(Scope::Job)?;
        }
        process::kill_current_process_group(Signal::CONT)?;
    }
}

#[cfg(not(unix))]
pub(crate) fn run_in_foreground(command: &mut Command) -> io::Result<ExitStatus> {
    command.status()
}

#[cfg(not(unix))]
pub(crate) fn has_shell() -> bool {
    false
}

#[cfg(not(unix))]
pub(crate) fn stop(_scope: Scope) -> io::Result<()> {
    Ok(())
}
