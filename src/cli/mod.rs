//! The command line, and the commands that need no screen.

mod args;
mod asm;
mod config;
mod convert;
mod run;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::config::{Config, Overrides, RomImage};
use crate::formats::{Block, FileError, FileSpec, OutputFormat, Program, files, plain_text};
use crate::macros;
use crate::session::{Launch, Notice, Session, catalog, firmware_image};
use args::{Cli, Command, MachineArgs, WorkstationArgs};

/// Why a command did not succeed.
enum Failure {
    /// The job ran, and failed: status 1.
    Job(String),
    /// Bad usage or unusable input: status 2.
    Input(String),
}

impl<E: Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.to_string())
    }
}

type Outcome = Result<(), Failure>;
type Workstation = fn(Launch) -> color_eyre::Result<()>;

/// `workstation` is what runs when no command is given.
pub(crate) fn main(workstation: Workstation) -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(cli) => dispatch(cli, workstation),
        Err(help) if !help.use_stderr() => {
            help.print().ok();
            Ok(())
        }
        Err(usage) => Err(Failure::Input(
            usage.to_string().trim_start_matches("error: ").trim_end().to_owned(),
        )),
    };
    let (status, message) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Job(message)) => (1, message),
        Err(Failure::Input(message)) => (2, format!("error: {message}")),
    };
    tell(&message);
    ExitCode::from(status)
}

fn dispatch(Cli { command, workstation: args, machine }: Cli, workstation: Workstation) -> Outcome {
    let Some(command) = command else { return open_workstation(args, &machine, workstation) };
    if args != WorkstationArgs::default() {
        return Err(Failure::Input(
            "the workstation's files and flags do not go before a command; see k1 --help"
                .to_owned(),
        ));
    }
    let mut text = Vec::new();
    match command {
        Command::Run(args) => {
            return run::run(&args, machine.launch(&args.files, args.play.as_deref())?);
        }
        Command::Asm(args) => return asm::assemble(&args, machine.launch(&[], None)?),
        Command::Convert(args) => return convert::convert(&args, &machine),
        Command::Rom { output } => return write_rom(&output, &machine),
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
    let mut launch = machine.launch(&args.files, args.play.as_deref())?;
    let config = &mut launch.config;
    if let Some(name) = &args.theme {
        config.theme = Theme::named(name, &launch.folders)?;
    }
    config.render = args.render.unwrap_or(config.render);
    config.speed = args.speed.unwrap_or(config.speed);
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        let advice = "the workstation needs a terminal. For pipes and scripts use `k1 run`, which \
            types standard input and prints the display";
        return Err(Failure::Input(advice.to_owned()));
    }
    workstation(Launch { record: args.record, fresh: args.fresh, watch: args.watch, ..launch })
        .map_err(|report| Failure::Input(report.to_string()))
}

fn write_rom(output: &Path, machine: &MachineArgs) -> Outcome {
    let format = OutputFormat::for_memory(output)?;
    let settings = machine.launch(&[], None)?.config.settings;
    let no_image = || {
        Failure::Input(format!(
            "the layout {} has no KRUSADER; use --variant rom or ram",
            settings.variant
        ))
    };
    let (address, image) = firmware_image(&settings)?.ok_or_else(no_image)?;
    Ok(files::write(output, &format.encode_memory(&[Block::new(address, image)]))?)
}

/// One page, with a section for each command that has arguments of its own.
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

impl MachineArgs {
    /// Reads the config file and every other file named, and lays the flags over the config.
    fn launch(&self, files: &[OsString], play: Option<&Path>) -> Result<Launch, Failure> {
        let folders = Folders::of_user();
        let mut config = Config::load(self.config.as_deref(), &folders)?;
        let variant = self.variant.as_deref().map(|name| config.variant(name)).transpose();
        let variant = variant.map_err(|error| Failure::Input(format!("--variant: {error}")))?;
        let flags = Overrides {
            variant,
            cpu: self.cpu,
            display: self.display,
            boot: self.boot,
            krusader: None,
        };
        config.settings = flags.over(config.settings);
        for name in &self.rom {
            config.settings.roms.extend(RomImage::open(&file_spec(name)?)?);
        }
        Ok(Launch {
            programs: files.iter().map(open_program).collect::<Result<_, _>>()?,
            play: play.map(|name| catalog::open_macro(name, &folders)).transpose()?,
            no_run: self.no_run,
            start: self.start,
            config,
            folders,
            flags,
            ..Launch::default()
        })
    }
}

fn open_program(name: &OsString) -> Result<Program, Failure> {
    let spec = file_spec(name)?;
    if macros::is_macro_file(&spec.path) {
        let name = plain_text::name(&spec.path);
        return Err(Failure::Input(format!("{name}: is a macro; give it as --play {name}")));
    }
    Ok(Program::open(&spec)?)
}

fn file_spec(name: &OsString) -> Result<FileSpec, FileError> {
    FileSpec::parse(name, Path::new(""))
}

/// Refuses to write over a file that the command reads.
fn check_apart<'a>(inputs: impl IntoIterator<Item = &'a Path>, outputs: &[&Path]) -> Outcome {
    for input in
        inputs.into_iter().filter_map(|path| path.canonicalize().ok()).filter(|it| it.is_file())
    {
        if let Some(output) =
            outputs.iter().find(|it| it.canonicalize().is_ok_and(|path| path == input))
        {
            return Err(Failure::Input(format!(
                "{} is an input, and would be overwritten",
                plain_text::name(output)
            )));
        }
    }
    Ok(())
}

/// Returns whether anyone is still reading.
fn print(bytes: &[u8]) -> Result<bool, Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure::Input(format!("standard output cannot be written: {error}"))),
    }
}

fn tell(message: &str) {
    writeln!(io::stderr(), "{}", plain_text::printable(message)).ok();
}

fn tell_warnings(session: &mut Session) {
    for notice in session.take_notices() {
        if let Notice::Warning(text) = notice {
            tell(&format!("note: {text}"));
        }
    }
}
