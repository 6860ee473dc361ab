//! Standard 6502 source, which k1 assembles itself.

mod listing;
mod tables;

use std::ops::Range;
use std::path::Path;

use super::{
    Build, BuildTarget, Builder, Completion, Context, Definition, Explanation, Highlight, Language,
    RunError, RunPlan, Symbols, instructions, uses,
};
use crate::debug::lines::LineTable;
use crate::formats::standard::{assemble, assemble_with_edit};
use crate::formats::{FileError, OutputFormat, Program, SaveError, Syntax};
use crate::krusader::text::Fields;
use crate::machine::{Address, CpuModel, Machine};
use crate::session::board::{Board, SetupError};
use crate::standard::{self, LineSyntax, Meaning, common_directives, operand_syntax};
use crate::text::Text;

pub(crate) use listing::listing;
pub(crate) use tables::{build_of, symbols_of};

const ADVICE: &str = "A line is label: instruction ; comment. Numbers are 10, $0A, %1010 or 'c'";

pub(super) struct Standard;

impl Language for Standard {
    fn name(&self) -> &'static str {
        "standard"
    }

    fn extension(&self) -> &'static str {
        "s"
    }

    fn file_name_advice(&self) -> &'static str {
        ".s is the usual ending. The palette's save_code writes the code, also as a tape."
    }

    fn is_text_name(&self, path: &Path) -> bool {
        matches!(OutputFormat::of(path), Ok(OutputFormat::Text) | Err(_))
    }

    fn check_file_name(&self, path: &Path) -> Result<(), FileError> {
        if self.is_text_name(path) {
            Ok(())
        } else {
            Err(FileError::new(path, SaveError::NotForStandard))
        }
    }

    fn makes_code(&self) -> bool {
        true
    }

    fn line_number(&self, number: usize) -> String {
        (number + 1).to_string()
    }

    fn builder(
        &self,
        _board: &Board,
        target: &BuildTarget,
    ) -> Result<Box<dyn Builder>, SetupError> {
        Ok(Box::new(target.clone()))
    }

    fn lines(&self, text: &Text) -> LineTable {
        tables::line_table(text, None)
    }

    fn run_plan(
        &self,
        build: &Build,
        _board: &Board,
        start: Option<Address>,
    ) -> Result<RunPlan, RunError> {
        let entry_point = build.debug_info.entry_point().ok_or(RunError::NoCode)?;
        Ok(RunPlan::LoadAndCall(start.unwrap_or(entry_point.address)))
    }

    fn assemble_command(&self) -> Option<&'static str> {
        None
    }

    fn program(&self, text: &Text, target: &BuildTarget) -> Result<Program, FileError> {
        let (path, text) =
            target.main_file.as_ref().map_or((&target.path, text), |(path, text)| (path, text));
        Program::parse_with(
            text.as_str().as_bytes(),
            path,
            None,
            &target.options.in_syntax(Syntax::Standard),
        )
    }

    fn keys_to_list(&self, _machine: &Machine) -> Option<String> {
        None
    }

    fn symbols(&self, context: Context) -> Symbols {
        let scopes = context.build.debug_info.scopes.clone();
        Symbols::Labels { scopes, unresolved: Vec::new(), capacity: None }
    }

    fn fields(&self, line: &str) -> Fields {
        let LineSyntax { label, word, operand, comment, .. } = LineSyntax::of(line, CpuModel::Nmos);
        Fields { label, mnemonic: word, argument: operand, comment }
    }

    fn usual_columns(&self) -> [usize; 3] {
        [8, 12, 32]
    }

    fn highlight(&self, context: Context, line: usize) -> Vec<(Range<usize>, Highlight)> {
        let syntax = LineSyntax::of(context.text.line(line), context.settings.cpu);
        let mut parts = vec![
            (syntax.label, Highlight::Label),
            (syntax.word, Highlight::Keyword),
            (syntax.comment, Highlight::Comment),
        ];
        parts.extend(syntax.names.into_iter().map(|name| (name, Highlight::Label)));
        parts.extend(syntax.constants.into_iter().map(|constant| (constant, Highlight::Constant)));
        parts
    }

    fn completions(&self, context: Context, word: Range<usize>) -> Vec<Completion> {
        let text = context.text;
        let line = text.line_at(word.start);
        let (before, typed) =
            (&text.as_str()[text.line_start(line)..word.start], &text.as_str()[word]);
        let starts_label = before.is_empty() && !typed.starts_with('.');
        if starts_label || before.ends_with(['$', '%']) || typed.starts_with(char::is_numeric) {
            return Vec::new();
        }
        // A dummy word shows which field this is, however little of the real word has been typed.
        let syntax = LineSyntax::of(&format!("{before}nop"), context.settings.cpu);
        if syntax.word.contains(&before.len()) {
            return statement_words(typed, context);
        }
        if !syntax.names.iter().any(|name| name.start == before.len())
            || before.trim_end().ends_with(',') && typed.len() < 2
        {
            return Vec::new();
        }
        tables::names_seen_from(context.build, line)
    }

    fn definition(&self, context: Context, word: Range<usize>) -> Result<Definition, String> {
        let line = context.text.line_at(word.start);
        let start = context.text.line_start(line);
        let name = &context.text.as_str()[word.clone()];
        let built_line = context.build.line_matching(context.text, line);
        match tables::definition(
            context.build,
            built_line,
            word.start - start..word.end - start,
            name,
        ) {
            Some(definition) => Ok(definition),
            None if name.is_empty() => Err("Put the cursor on a name first".to_owned()),
            None => Err(format!("{name} is not defined here")),
        }
    }

    fn uses(&self, context: Context, word: Range<usize>) -> Result<Vec<Range<usize>>, String> {
        uses::of_label(self, context, word, str::eq_ignore_ascii_case)
    }

    fn constant(&self, name: &str, value: Address) -> Option<String> {
        Some(format!("{name} = ${value}"))
    }

    fn explain(&self, context: Context, offset: usize) -> Explanation {
        let Context { text, build, settings, .. } = context;
        let line = text.line_at(offset);
        match LineSyntax::of(text.line(line), settings.cpu).meaning {
            Meaning::Instruction(name, forms) => {
                let code = build.line_matching(text, line).and_then(|line| build.code_of(line));
                let opcode = code.map(|code| code.bytes[0]);
                Explanation::Instruction(instructions::explain(
                    name,
                    &forms,
                    opcode,
                    settings.cpu,
                    operand_syntax,
                ))
            }
            Meaning::Directive(usage) => Explanation::Usage(usage),
            Meaning::Unknown => Explanation::Advice(ADVICE),
        }
    }
}

impl Builder for BuildTarget {
    fn build(&self, text: Text) -> Build {
        let assembly = match &self.main_file {
            Some((main_path, main_text)) => {
                let edited = Some((self.path.as_path(), text.as_str()));
                assemble_with_edit(main_text.as_str(), main_path, edited, &self.options)
            }
            None => assemble(text.as_str(), &self.path, &self.options),
        };
        build_of(text, assembly.into(), &self.path)
    }
}

/// Returns the mnemonics, directives and macros. The first two take the case of what is `typed`.
fn statement_words(typed: &str, context: Context) -> Vec<Completion> {
    let in_case = |word: &str| {
        if typed.contains(char::is_uppercase) { word.to_ascii_uppercase() } else { word.to_owned() }
    };
    let mut words = Vec::new();
    for name in standard::mnemonics(context.settings.cpu) {
        words.push(Completion {
            name: in_case(name),
            detail: instructions::purpose(name).to_owned(),
        });
    }
    for (name, usage) in common_directives() {
        words.push(Completion {
            name: in_case(name),
            detail: usage.trim_start_matches(name).trim_start().to_owned(),
        });
    }
    for (name, _) in context.build.assembly.iter().flat_map(|assembly| &assembly.macros) {
        words.push(Completion { name: name.clone(), detail: "macro".to_owned() });
    }
    words
}
