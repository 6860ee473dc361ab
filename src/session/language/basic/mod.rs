//! Integer BASIC.

mod checker;
pub(in crate::session) mod merge;
pub(in crate::session) mod renumber;
mod syntax;
pub(in crate::session) mod tables;

use std::ops::Range;
use std::path::Path;

use super::{
    Build, BuildTarget, Builder, Context, Definition, Explanation, Highlight, Language, RunError,
    RunPlan, Symbols,
};
use crate::basic::operand::Operand;
use crate::basic::variables;
use crate::debug::lines::LineTable;
use crate::firmware::basic::on_a_fresh_line;
use crate::formats::{FileError, OutputFormat, Program, SaveError};
use crate::machine::{Address, Machine};
use crate::session::board::basic::BasicStart;
use crate::session::board::{Board, SetupError};
use crate::text::Text;
use checker::Checker;
use syntax::{Part, parts, variables_in};

pub(crate) use syntax::BASIC_WORDS;

const ADVICE: &str = "A line starts with its number, and : separates statements.";

pub(super) struct Basic;

impl Language for Basic {
    fn name(&self) -> &'static str {
        "BASIC"
    }

    fn extension(&self) -> &'static str {
        "bas"
    }

    fn file_name_advice(&self) -> &'static str {
        ".bas is text; .mon is a monitor dump."
    }

    fn check_file_name(&self, path: &Path) -> Result<(), FileError> {
        if OutputFormat::of(path)?.is_for_source() {
            return Err(FileError::new(path, SaveError::NotForBasic));
        }
        Ok(())
    }

    fn makes_code(&self) -> bool {
        false
    }

    fn builder(&self, board: &Board, _: &BuildTarget) -> Result<Box<dyn Builder>, SetupError> {
        Ok(Box::new(Checker::new(board.tracked())))
    }

    fn lines(&self, text: &Text) -> LineTable {
        tables::line_table(text, None)
    }

    /// A listing may have statements without line numbers, and its own `RUN`.
    fn run_plan(
        &self,
        build: &Build,
        board: &Board,
        _: Option<Address>,
    ) -> Result<RunPlan, RunError> {
        let file = Program::of_listing(build.text.as_str(), "program.bas".as_ref())?;
        let statements = BasicStart::of_file(board.tracked(), &file)?.map(|start| start.keys);
        let run = if file.keys().is_empty() { "RUN\n" } else { file.keys() };
        Ok(RunPlan::Type(on_a_fresh_line(board.machine(), &(statements.unwrap_or_default() + run))))
    }

    fn keys_to_list(&self, machine: &Machine) -> Option<String> {
        Some(on_a_fresh_line(machine, "LIST\n"))
    }

    fn symbols(&self, context: Context) -> Symbols {
        Symbols::Variables(variables::read(&context.tracked.machine))
    }

    fn highlight(&self, context: Context, line: usize) -> Vec<(Range<usize>, Highlight)> {
        let highlight = |part| match part {
            Part::LineNumber => Highlight::Label,
            Part::Word(_) => Highlight::Keyword,
            Part::Constant => Highlight::Constant,
            Part::Remark => Highlight::Comment,
        };
        let parts = parts(context.text.line(line)).into_iter();
        parts.map(|(range, part)| (range, highlight(part))).collect()
    }

    /// The word may be a number, or a keyword that runs into one, such as `GOTO10`.
    fn definition(&self, context: Context, word: Range<usize>) -> Result<Definition, String> {
        let word = &context.text.as_str()[word];
        let Ok(number) = word.trim_start_matches(char::is_alphabetic).parse::<u16>() else {
            return Err("Put the cursor on a number first".to_owned());
        };
        let has_number = |line: &str| match parts(line).first() {
            Some((range, Part::LineNumber)) => line[range.clone()].parse() == Ok(number),
            _ => false,
        };
        context
            .text
            .lines()
            .position(has_number)
            .map(Definition::on_line)
            .ok_or(format!("There is no line {number}"))
    }

    /// The word may be a line's number, or have a variable in it.
    fn uses(&self, context: Context, word: Range<usize>) -> Result<Vec<Range<usize>>, String> {
        let text = context.text;
        let is_at_word = |range: &Range<usize>| range.start < word.end && word.start < range.end;
        for places in [variables_in(text), renumber::line_numbers_in(text)] {
            if let Some(here) = places.iter().find(|range| is_at_word(range)) {
                let is_same = |range: &&Range<usize>| {
                    text.as_str()[(*range).clone()]
                        .eq_ignore_ascii_case(&text.as_str()[here.clone()])
                };
                return Ok(places.iter().filter(is_same).cloned().collect());
            }
        }
        Err("Put the cursor on a variable or a line number first".to_owned())
    }

    fn check_new_name(&self, context: Context, old: &str, new: &str) -> Result<(), String> {
        let is_taken = |range: Range<usize>| context.text.as_str()[range].eq_ignore_ascii_case(new);
        if old.starts_with(|it: char| it.is_ascii_digit()) {
            Err("the palette's renumber changes line numbers".to_owned())
        } else if !matches!(new.parse(), Ok(Operand::Variable(_)))
            || old.ends_with('$') != new.ends_with('$')
        {
            Err("a number's name is a letter and perhaps a digit, and a string's is a letter and $"
                .to_owned())
        } else if !old.eq_ignore_ascii_case(new)
            && variables_in(context.text).into_iter().any(is_taken)
        {
            Err(format!("the program already uses {new}"))
        } else {
            Ok(())
        }
    }

    /// The line keeps its number, so that jumps to it still work.
    fn comment_marker(&self, line: &str) -> (usize, &'static str) {
        match parts(line).first() {
            Some((number, Part::LineNumber)) => {
                (line.len() - line[number.end..].trim_start().len(), "REM")
            }
            _ => (0, "//"),
        }
    }

    fn formatted_line(&self, context: Context, line: usize) -> String {
        syntax::formatted(context.text.line(line))
    }

    fn constant(&self, _name: &str, _value: Address) -> Option<String> {
        None
    }

    /// Gives the usage of the last keyword that starts at or before `offset`.
    fn explain(&self, context: Context, offset: usize) -> Explanation {
        let line = context.text.line_at(offset);
        let column = offset - context.text.line_start(line);
        for (range, part) in parts(context.text.line(line)).into_iter().rev() {
            if let Part::Word(usage) = part
                && range.start <= column
                && !usage.is_empty()
            {
                return Explanation::Usage(usage);
            }
        }
        Explanation::Advice(ADVICE)
    }
}
