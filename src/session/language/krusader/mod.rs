//! KRUSADER's assembly language.

mod assembler;
mod explain;
mod recovery;
mod spellings;
pub(in crate::session) mod tables;
#[cfg(test)]
mod tests;
mod tokenised;

use std::iter;
use std::ops::Range;
use std::path::Path;

use super::outline::is_same_name;
use super::{
    Build, BuildTarget, Builder, Completion, Context, Definition, Explanation, Highlight, Language,
    RunError, RunPlan, Symbols, formatting, uses,
};
use crate::debug::lines::LineTable;
use crate::formats::{FileError, OutputFormat};
use crate::krusader::symbols::MAX_GLOBALS;
use crate::krusader::text::{self, Fields, name_in};
use crate::krusader::tokens::Operation;
use crate::machine::{Address, Machine};
use crate::session::board::{Board, SetupError};
use crate::text::Text;
use spellings::Spellings;

pub(crate) use assembler::Assembler;
pub(crate) use tokenised::Tokenised;

const ADVICE: &str =
    "A label starts its line, and Tab goes on to the instruction. A comment starts with ;";

pub(super) struct Krusader;

impl Language for Krusader {
    fn name(&self) -> &'static str {
        "KRUSADER"
    }

    fn extension(&self) -> &'static str {
        "asm"
    }

    fn file_name_advice(&self) -> &'static str {
        ".asm is text; .src.bin and .src.hex are tokens."
    }

    fn check_file_name(&self, path: &Path) -> Result<(), FileError> {
        OutputFormat::for_source(path).map(drop)
    }

    fn makes_code(&self) -> bool {
        true
    }

    fn builder(&self, board: &Board, target: &BuildTarget) -> Result<Box<dyn Builder>, SetupError> {
        Ok(Box::new(Assembler::new(board.settings(), target.workspace)?))
    }

    fn lines(&self, text: &Text) -> LineTable {
        let Tokenised { source, origins } = Tokenised::of_any_text(text);
        tables::line_table(&source, &origins, iter::empty())
    }

    fn run_plan(
        &self,
        build: &Build,
        _board: &Board,
        start: Option<Address>,
    ) -> Result<RunPlan, RunError> {
        let entry_point = build.debug_info.entry_point().ok_or(RunError::NoCode)?;
        let start = start.map_or(entry_point.to_string(), |address| format!("${address}"));
        Ok(RunPlan::Type(format!("A\nR {start}\n")))
    }

    fn keys_to_list(&self, _machine: &Machine) -> Option<String> {
        Some("L\n".to_owned())
    }

    fn symbols(&self, Context { tracked, text, .. }: Context) -> Symbols {
        let (mut scopes, unresolved) = (tables::scopes(tracked), tables::unresolved(tracked));
        Spellings::of(text).apply_to(&mut scopes);
        Symbols::Labels { scopes, unresolved, capacity: Some(MAX_GLOBALS) }
    }

    fn fields(&self, line: &str) -> Fields {
        text::parse([line]).lines.pop().unwrap_or_default().fields
    }

    fn highlight(&self, context: Context, line: usize) -> Vec<(Range<usize>, Highlight)> {
        let Fields { label, mnemonic, argument, comment } = fields_in(context, line);
        let written = &context.text.line(line)[argument.clone()];
        let in_line = |part: Range<usize>| argument.start + part.start..argument.start + part.end;
        let mut parts = vec![
            (label, Highlight::Label),
            (mnemonic, Highlight::Keyword),
            (in_line(name_in(written)), Highlight::Label),
            (comment, Highlight::Comment),
        ];
        parts.extend(constant_in(written).map(|it| (in_line(it), Highlight::Constant)));
        parts
    }

    fn completions(&self, context: Context, word: Range<usize>) -> Vec<Completion> {
        let text = context.text;
        let line = text.line_at(word.start);
        let before = &text.as_str()[text.line_start(line)..word.start];
        if before.is_empty() || before.ends_with(['$', '\'', '+', '-', ',']) {
            return Vec::new();
        }
        // A dummy word shows which field this is, however little of the real word has been typed.
        let fields = self.fields(&format!("{before}NOP"));
        if fields.mnemonic.contains(&before.len()) {
            return mnemonics(&text.as_str()[word], text.line(line.saturating_sub(1)), context);
        }
        if !fields.argument.contains(&before.len()) {
            return Vec::new();
        }
        let labels = context.build.outline.visible_from(line);
        labels
            .map(|it| Completion {
                name: it.name.clone(),
                detail: format!(
                    "line {}",
                    self.line_number(context.build.debug_info.lines.number_from(it.line))
                ),
            })
            .collect()
    }

    fn definition(&self, context: Context, word: Range<usize>) -> Result<Definition, String> {
        let line = context.text.line_at(word.start);
        let name = &context.text.as_str()[word];
        match context.build.outline.definition(name, line) {
            Some(label) => Ok(Definition::on_line(label.line)),
            None if name.is_empty() => Err("Put the cursor on a label first".to_owned()),
            None => Err(format!("{name} is not defined here")),
        }
    }

    fn uses(&self, context: Context, word: Range<usize>) -> Result<Vec<Range<usize>>, String> {
        uses::of_label(self, context, word, is_same_name)
    }

    fn formatted_line(&self, context: Context, line: usize) -> String {
        formatting::in_columns(
            context.text.line(line),
            &fields_in(context, line),
            self.usual_columns(),
        )
    }

    fn constant(&self, name: &str, value: Address) -> Option<String> {
        Some(format!("{name:6} .=  ${value}"))
    }

    fn explain(&self, context: Context, offset: usize) -> Explanation {
        let Context { text, build, tracked, settings } = context;
        let line = text.line_at(offset);
        let mnemonic = text.line(line)[fields_in(context, line).mnemonic].to_ascii_uppercase();
        let edition = tracked.edition();
        let Some(operation) = Operation::all_in(edition).find(|it| it.name() == mnemonic) else {
            return Explanation::Advice(ADVICE);
        };
        let code = build.line_matching(text, line).and_then(|line| build.code_of(line));
        let opcode = code.as_ref().map(|code| code.bytes[0]);
        let mut instruction = explain::instruction(operation, opcode, edition, settings.cpu);
        let argument = &text.line(line)[fields_in(context, line).argument];
        if let Some(fact) = explain::offset(operation, argument, code.as_ref()) {
            instruction.facts.insert(0, fact);
        }
        Explanation::Instruction(instruction)
    }
}

/// The build has read the whole text, so it also knows the fields of a numbered listing.
fn fields_in(Context { text, build, .. }: Context, line: usize) -> Fields {
    let built = build.line_matching(text, line).and_then(|line| build.fields.get(line));
    built.cloned().unwrap_or_else(|| Krusader.fields(text.line(line)))
}

/// Returns the number or the quoted characters in an argument.
fn constant_in(argument: &str) -> Option<Range<usize>> {
    let start = argument.find(['$', '\''])?;
    let rest = &argument[start + 1..];
    let length = if argument[start..].starts_with('$') {
        rest.find(|it: char| !it.is_ascii_hexdigit())
    } else {
        rest.rfind('\'').map(|close| close + 1)
    };
    Some(start..start + 1 + length.unwrap_or(rest.len()))
}

/// Returns the mnemonics, in the case of what has been `typed`, or else of the line `above`.
fn mnemonics(typed: &str, above: &str, context: Context) -> Vec<Completion> {
    let has_letters = typed.contains(char::is_alphabetic);
    let model = if has_letters { typed } else { &above[Krusader.fields(above).mnemonic] };
    let is_lower = model.contains(char::is_lowercase);
    let completion = |operation: Operation| {
        let name = operation.name();
        let name = if is_lower { name.to_ascii_lowercase() } else { name.to_owned() };
        Completion { name, detail: explain::purpose(operation).to_owned() }
    };
    Operation::all_in(context.tracked.edition()).map(completion).collect()
}
