//! `k1 convert --to`: from one assembly language to the other.

use std::path::Path;

use super::args::ConvertArgs;
use super::inputs::{check_no_overwrite, file_spec, load_failure};
use super::outcome::{CommandError, bad_input, rendered};
use crate::formats::standard::has_standard_name;
use crate::formats::{FileSpec, OutputFormat, Program, Syntax, plain_text};
use crate::krusader::text;
use crate::session::Launch;
use crate::session::conversion::{self, Converted};

/// Returns the format in which source in the `target` syntax goes to `path`.
pub(super) fn output_format(path: &Path, target: Syntax) -> Result<OutputFormat, CommandError> {
    let format =
        if has_standard_name(path) { Ok(OutputFormat::Text) } else { OutputFormat::of(path) };
    let choices = match (format, target) {
        (Ok(format @ OutputFormat::Text), _) => return Ok(format),
        (Ok(format), Syntax::Krusader)
            if format.is_for_source() || format == OutputFormat::Tape =>
        {
            return Ok(format);
        }
        (_, Syntax::Krusader) => "KRUSADER source goes to .asm, .src.bin, .src.hex or .wav",
        (_, Syntax::Standard) => "standard source goes to .s or .asm",
    };
    Err(bad_input(format!("{}: {choices}", plain_text::name(path))))
}

/// Returns the verified text of the input in the `target` syntax.
pub(super) fn translate(
    args: &ConvertArgs,
    target: Syntax,
    launch: &Launch,
) -> Result<Converted, CommandError> {
    let spec = file_spec(&args.from)?;
    let program = open_in_other_syntax(&spec, target, launch)?;
    check_no_overwrite(program.files_read(), &[&args.to])?;
    let settings = &launch.config.settings;
    let text = match (program.text(), program.source()) {
        (Some(text), _) if program.listing().is_none() => text.text.clone(),
        (_, Some(file)) => text::write(&file.assuming(settings.krusader.edition).0),
        _ => return Err(bad_input(format!("{}: holds no source", plain_text::name(&spec.path)))),
    };
    conversion::convert(&text, &program.path, target, settings, &launch.source_options)
        .map_err(|diagnostics| CommandError::Job(rendered(&diagnostics)))
}

/// The target says which language the input is in, so a text that suits both needs no `--syntax`.
fn open_in_other_syntax(
    spec: &FileSpec,
    target: Syntax,
    launch: &Launch,
) -> Result<Program, CommandError> {
    let (other, language) = match target {
        Syntax::Krusader => (Syntax::Standard, "KRUSADER"),
        Syntax::Standard => (Syntax::Krusader, "standard"),
    };
    let is_in_target = |program: &Program| match target {
        Syntax::Krusader => program.source().is_some(),
        Syntax::Standard => program.standard().is_some(),
    };
    let options = &launch.source_options;
    let opened = Program::open_with(spec, &options.in_syntax(other));
    let needs_no_conversion = match &opened {
        Ok(program) => is_in_target(program),
        Err(_) => Program::open_with(spec, options).is_ok_and(|program| is_in_target(&program)),
    };
    if needs_no_conversion || options.syntax == Some(target) {
        let name = plain_text::name(&spec.path);
        return Err(bad_input(format!("{name}: is {language} source already; leave out --to")));
    }
    opened.map_err(|error| load_failure(error, CommandError::Job))
}
