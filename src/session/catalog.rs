//! The built-in example programs and macros, and the user's own macros.

use std::path::{Path, PathBuf};

use crate::config::folders::{Folders, names_in};
use crate::formats::{FileError, Program};
use crate::macros::{EXTENSION, Macro, MacroError};

macro_rules! built_in {
    ($extension:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../examples/", $name, $extension)))),+]
    };
}

pub(crate) const TOUR: &str = "tour";
const EXAMPLES: &[(&str, &str)] =
    built_in!(".asm": "hello", "primes", "sierpinski", "life", "nim", "selftest");
const BASIC_EXAMPLES: &[(&str, &str)] = built_in!(".bas": "mandelbrot", "codebreaker");
const STANDARD_EXAMPLES: &[(&str, &str)] = built_in!(".s": "maze", "hanoi");
const MACROS: &[(&str, &str)] = built_in!(".k1m": "tour", "first-sample", "second-sample");

/// The keys that assemble and run a loaded example. Every example starts at `MAIN`.
pub(crate) const RUN_EXAMPLE: &str = "A\nR MAIN\n";

/// Returns each example's name, with the comment on its first line as a description.
pub(crate) fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.iter().chain(STANDARD_EXAMPLES).chain(BASIC_EXAMPLES).map(|(name, text)| {
        let first_line = text.lines().next().unwrap_or_default();
        (*name, first_line.trim_start_matches("10 REM").trim_start_matches([';', ' ']))
    })
}

pub(crate) fn example(name: &str) -> Result<Program, FileError> {
    let kinds = [(EXAMPLES, "asm"), (STANDARD_EXAMPLES, "s"), (BASIC_EXAMPLES, "bas")];
    let in_kind = |(examples, extension): (&[(&str, &'static str)], &'static str)| {
        examples.iter().find(|it| it.0 == name).map(|it| (it.1, extension))
    };
    let (text, extension) = kinds.into_iter().find_map(in_kind).unwrap_or_default();
    let path = Path::new(name).with_extension(extension);
    let mut program = Program::parse(text.as_bytes(), &path, None)?;
    program.is_built_in = true;
    Ok(program)
}

pub(crate) fn macro_names(folders: &Folders) -> Vec<String> {
    let mut names = names_in(folders.macros().as_deref(), EXTENSION);
    let built_in: Vec<_> =
        MACROS.iter().map(|it| it.0.to_owned()).filter(|it| !names.contains(it)).collect();
    names.extend(built_in);
    names
}

pub(crate) fn macro_path(name: &str, folders: &Folders) -> Option<PathBuf> {
    Some(folders.macros()?.join(format!("{name}.{EXTENSION}")))
}

pub(crate) fn built_in_macro(name: &str) -> Option<&'static str> {
    MACROS.iter().find(|it| it.0 == name).map(|it| it.1)
}

/// Opens the file with this name, or else the user's macro, or else the built-in macro.
pub(crate) fn open_macro(name: &Path, folders: &Folders) -> Result<Macro, MacroError> {
    let user_macro =
        name.to_str().and_then(|name| macro_path(name, folders)).filter(|path| path.is_file());
    match (user_macro, MACROS.iter().find(|it| Path::new(it.0) == name)) {
        _ if name.is_file() => Macro::open(name),
        (Some(path), _) => Macro::open(&path),
        (None, Some((_, text))) => Ok(Macro::parse(text, name)?),
        (None, None) => Macro::open(name),
    }
}
