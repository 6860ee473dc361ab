//! The command line, and the commands that need no screen.

mod args;
mod asm;
mod config;
mod console;
mod convert;
mod inputs;
mod outcome;
mod run;
mod serial;
mod test;
mod translate;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::config::theme::Theme;
use crate::formats::{Block, OutputFormat, Program, files};
use crate::session::{Contents, Launch, firmware_image, whole_rom};
use args::{Cli, Command, MachineArgs, WorkstationArgs};
use outcome::{CommandError, Outcome, bad_input, eprint, print};

type Workstation = fn(Launch) -> color_eyre::Result<()>;

/// `workstation` is what runs when no command is given.
pub(crate) fn main(workstation: Workstation) -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(cli) => dispatch(cli, workstation),
        Err(help) if !help.use_stderr() => {
            help.print().ok();
            Ok(())
        }
        Err(usage) => {
            Err(bad_input(usage.to_string().trim_start_matches("error: ").trim_end().to_owned()))
        }
    };
    let (status, message) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(CommandError::Job(message)) => (1, message),
        Err(CommandError::Unreadable(message)) => (2, message),
        Err(CommandError::Input(message)) => (2, format!("error: {message}")),
    };
    eprint(&message);
    ExitCode::from(status)
}

fn dispatch(Cli { command, workstation: args, machine }: Cli, workstation: Workstation) -> Outcome {
    let Some(command) = command else { return open_workstation(args, &machine, workstation) };
    if args != WorkstationArgs::default() {
        return Err(bad_input(
            "the workstation's files and flags do not go before a command; see k1 --help",
        ));
    }
    let mut text = Vec::new();
    match command {
        Command::Run(args) => {
            return run::run(&args, &machine);
        }
        Command::Test(args) => return test::test(&args, &machine),
        Command::Asm(args) => return asm::assemble(&args, machine.launch(&[], None)?),
        Command::Convert(args) => return convert::convert(&args, &machine),
        Command::Rom { output, whole } => return write_rom(&output, whole, &machine),
        Command::Send(args) => return serial::send(&args, &machine.launch(&args.files, None)?),
        Command::Receive(args) => return serial::receive(&args, &machine.launch(&[], None)?),
        Command::Config(command) => return config::run(&command, &machine),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "k1", &mut text)
        }
        Command::Man => man_page(&mut text)?,
    }
    print(&text).map(drop)
}

fn open_workstation(
    args: WorkstationArgs,
    machine: &MachineArgs,
    workstation: Workstation,
) -> Outcome {
    let has_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let mut launch = machine.launch(&[], args.play.as_deref())?;
    for name in &args.files {
        let spec = inputs::program_spec(name)?;
        match Program::open_with(&spec, &launch.source_options) {
            Ok(program) => launch.programs.push(program),
            Err(error) if has_terminal => match Contents::of_failed_load(&error, machine.syntax) {
                Some(contents) => launch.text = Some((contents, error)),
                // A watched file is loaded as soon as it has been written or corrected.
                None if args.build.is_some() && error.is_not_found() => {}
                None if args.watch => launch.watch_errors.push(error),
                None => return Err(error.into()),
            },
            Err(error) => return Err(inputs::load_failure(error, CommandError::Unreadable)),
        }
        launch.watched.extend(args.watch.then_some(spec));
    }
    launch.theme = args.theme.map(|name| Theme::named(&name, &launch.folders)).transpose()?;
    launch.speed = args.speed;
    launch.working_folder = std::env::current_dir().unwrap_or_default();
    launch.config.render = args.render.unwrap_or(launch.config.render);
    if !has_terminal {
        let advice = "the workstation needs a terminal. For pipes and scripts use `k1 run`, which \
            types standard input and prints the display";
        return Err(bad_input(advice));
    }
    workstation(Launch {
        record: args.record,
        build: args.build,
        fresh: args.fresh,
        is_tape_in_real_time: args.tape_real_time,
        ..launch
    })
    .map_err(|report| bad_input(report.to_string()))
}

fn write_rom(output: &Path, is_whole: bool, machine: &MachineArgs) -> Outcome {
    let format = OutputFormat::for_memory(output)?;
    let settings = machine.settings()?;
    let no_image = || {
        bad_input(format!(
            "the layout {} has no KRUSADER; use --variant rom or ram",
            settings.variant
        ))
    };
    let image = if is_whole { whole_rom(&settings)? } else { firmware_image(&settings)? };
    let (address, image) = image.ok_or_else(no_image)?;
    Ok(files::write(output, &format.encode_memory(&[Block::new(address, image)]))?)
}

/// Writes one page, with a section for each command that has arguments of its own.
fn man_page(page: &mut Vec<u8>) -> io::Result<()> {
    clap_mangen::Man::new(Cli::command()).render(page)?;
    for command in Cli::command().get_subcommands().filter(|it| it.get_arguments().next().is_some())
    {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"K1 {}\"", command.get_name().to_uppercase());
        page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS", &heading).bytes());
    }
    Ok(())
}
