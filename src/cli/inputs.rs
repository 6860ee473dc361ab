//! Reading the files and the settings that the command line names.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::MachineArgs;
use super::outcome::{CommandError, Outcome, bad_input, print_note, rendered};
use crate::config::folders::Folders;
use crate::config::{Config, Overrides, RomImage, Settings};
use crate::debug::names::Names;
use crate::formats::{
    FileError, FileSpec, NO_PROGRESS, OutputFormat, Program, SaveError, SourceOptions, plain_text,
};
use crate::machine::Address;
use crate::macros::{self, Step};
use crate::session::{DeckError, Launch, PreparedTape, catalog, symbols_of};
use crate::standard::Options;

impl MachineArgs {
    pub(super) fn settings(&self) -> Result<Settings, CommandError> {
        Ok(self.launch(&[], None)?.config.settings)
    }

    /// Reads the config file and every other file named, and applies the flags to the config.
    pub(super) fn launch(
        &self,
        files: &[OsString],
        play: Option<&Path>,
    ) -> Result<Launch, CommandError> {
        let folders = Folders::of_user();
        let mut config = Config::load(self.config.as_deref(), &folders)?;
        let variant = self.variant.as_deref().map(|name| config.variant(name)).transpose();
        let variant = variant.map_err(|error| bad_input(format!("--variant: {error}")))?;
        let flags = Overrides {
            variant,
            cpu: self.cpu,
            display: self.display,
            boot: self.boot,
            krusader: None,
            edition: self.edition,
        };
        config.settings = flags.over(config.settings);
        for name in &self.rom {
            config.settings.roms.extend(RomImage::open(&file_spec(name)?)?);
        }
        if let Some(path) = &self.tape_out {
            check_no_overwrite(self.tape.as_deref(), &[path])?;
            if !config.settings.has_cassette() {
                return Err(bad_input(format!("--tape-out: {}", DeckError::NoCard)));
            }
            if OutputFormat::of(path).is_ok_and(|format| format != OutputFormat::Tape) {
                let name = plain_text::name(path);
                return Err(bad_input(format!("{name}: a tape is written as .wav")));
            }
        }
        let assembler = Options {
            cpu: config.settings.cpu,
            defines: self.defines.clone(),
            include_folders: self.include_folders.clone(),
            omits_debug_info: false,
        };
        let source_options = SourceOptions { syntax: self.syntax, assembler };
        let open = |name| open_program(&program_spec(name)?, &source_options);
        Ok(Launch {
            tape: self
                .tape
                .as_deref()
                .map(|path| PreparedTape::open(path, NO_PROGRESS))
                .transpose()?,
            tape_out: self.tape_out.clone(),
            programs: files.iter().map(open).collect::<Result<_, _>>()?,
            play: play.map(|name| catalog::open_macro(name, &folders)).transpose()?,
            scale: self.scale.map(usize::from),
            no_run: self.no_run,
            force: self.force,
            check: self.check,
            run: self.run,
            start: self.start.clone(),
            source_options,
            config,
            config_file: self.config.clone().or(folders.config_file()),
            folders,
            flags,
            ..Launch::default()
        })
    }

    /// Returns every file that `launch` has read, or that its macro will read.
    pub(super) fn files_read(&self, launch: &Launch) -> Vec<PathBuf> {
        let roms = self.rom.iter().filter_map(|name| Some(file_spec(name).ok()?.path));
        let mut paths =
            Vec::from_iter(roms.chain(self.tape.clone()).chain(launch.config_file.clone()));
        paths.extend(launch.programs.iter().flat_map(Program::files_read).map(Path::to_owned));
        let Some(script) = &launch.play else { return paths };
        paths.push(script.path.clone());
        let folder = script.path.parent().unwrap_or(Path::new(""));
        for entry in &script.entries {
            match &entry.step {
                Step::InsertTape(name) => paths.push(folder.join(name)),
                Step::Load { name, .. } => {
                    // The address may be a name that is not known yet.
                    paths.extend(name.rsplit_once('@').map(|(file, _)| folder.join(file)));
                    let path = folder.join(name);
                    if path.is_file() {
                        let program =
                            Program::open_with(&path.clone().into(), &launch.source_options);
                        paths.extend(
                            program
                                .iter()
                                .flat_map(Program::files_read)
                                .map(Path::to_owned)
                                .chain([path]),
                        );
                    }
                }
                _ => {}
            }
        }
        paths
    }
}

pub(super) fn open_program(
    spec: &FileSpec,
    options: &SourceOptions,
) -> Result<Program, CommandError> {
    Program::open_with(spec, options).map_err(|error| load_failure(error, CommandError::Unreadable))
}

/// A standard source has all of its errors shown, and `failure` gives them their exit status.
pub(super) fn load_failure(error: FileError, failure: fn(String) -> CommandError) -> CommandError {
    match error.as_assembly() {
        Some(assembly) => failure(rendered(&assembly.diagnostics)),
        None => error.into(),
    }
}

/// Returns the address that `--start` or `--run` asks for, where there is no machine to run.
pub(super) fn start_address(
    launch: &Launch,
    programs: &[Program],
) -> Result<Option<Address>, CommandError> {
    let standard = || programs.iter().filter_map(Program::standard);
    match &launch.start {
        Some(place) => {
            let mut symbols: Vec<_> =
                standard().flat_map(|file| symbols_of(&file.assembly)).collect();
            symbols.extend(programs.iter().flat_map(Program::labels).cloned());
            let address = place.resolve(&Names::new(symbols, |_| false));
            address.map(Some).map_err(|error| bad_input(format!("--start: {error}")))
        }
        None if launch.run => {
            let start = programs.iter().rev().find_map(Program::start);
            let unknown =
                "--run cannot tell where this program starts; give an address with --start";
            start.map(Some).ok_or_else(|| bad_input(unknown))
        }
        None => Ok(None),
    }
}

pub(super) fn program_spec(name: &OsString) -> Result<FileSpec, CommandError> {
    let spec = file_spec(name)?;
    if macros::is_macro_file(&spec.path) {
        let name = plain_text::name(&spec.path);
        return Err(bad_input(format!("{name}: is a macro; give it as --play {name}")));
    }
    Ok(spec)
}

pub(super) fn file_spec(name: &OsString) -> Result<FileSpec, FileError> {
    FileSpec::parse(name, Path::new(""))
}

/// Fails if an output would overwrite a file that the command reads.
pub(super) fn check_no_overwrite<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: &[&Path],
) -> Outcome {
    let resolved = inputs.into_iter().filter_map(|path| path.canonicalize().ok());
    let inputs: Vec<PathBuf> = resolved.filter(|path| path.is_file()).collect();
    let is_input = |path: &&&Path| path.canonicalize().is_ok_and(|path| inputs.contains(&path));
    let Some(output) = outputs.iter().find(is_input) else { return Ok(()) };
    Err(bad_input(format!("{} is an input, and would be overwritten", plain_text::name(output))))
}

/// Fails if an output would overwrite a file of a standard source. Any other input may be replaced
/// by its own conversion, or by what a run has made of it.
pub(super) fn check_keeps_standard_source(programs: &[Program], outputs: &[&Path]) -> Outcome {
    let standard = programs.iter().filter(|program| program.standard().is_some());
    check_no_overwrite(standard.flat_map(Program::files_read), outputs)
}

/// Passes on the error of a check for lost comments, unless `--force` was given.
pub(super) fn unless_forced(check: Result<(), FileError>, force: bool) -> Outcome {
    match check {
        Err(error) if !force => {
            Err(bad_input(format!("{error}; write to another name, or add --force")))
        }
        _ => Ok(()),
    }
}

/// Says so if `--start` was given for a file whose format has no place for it.
pub(super) fn note_unused_start(start: Option<Address>, format: OutputFormat, path: &Path) {
    if start.is_some() && !format.holds_start() {
        print_note(&FileError::new(path, SaveError::NoPlaceForStart).to_string());
    }
}
