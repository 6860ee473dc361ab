//! The interface that the panes, the commands and the debugger use for every language.

use std::ops::Range;
use std::path::Path;

use super::build::Build;
use crate::basic::variables::Variable;
use crate::config::Settings;
use crate::debug::info::Scope;
use crate::debug::lines::LineTable;
use crate::diagnostic::Diagnostic;
use crate::formats::FileError;
use crate::krusader::symbols::Symbol;
use crate::krusader::text::Fields;
use crate::krusader::tracked::TrackedMachine;
use crate::krusader::workspace::Workspace;
use crate::machine::Machine;
use crate::session::board::{Board, SetupError};
use crate::session::text::Text;

pub(crate) trait Language {
    fn name(&self) -> &'static str;

    /// Returns the extension of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// Returns a sentence on the file names under which a document can be saved.
    fn file_name_advice(&self) -> &'static str;

    /// Fails unless a document can be saved under this name, as text or in its stored form.
    fn check_file_name(&self, path: &Path) -> Result<(), FileError>;

    /// Whether a build has machine code, so that lines have addresses and can be debugged.
    fn makes_code(&self) -> bool;

    /// Returns a builder that works as `board` would, with KRUSADER's pointers set to `workspace`.
    fn builder(
        &self,
        board: &Board,
        workspace: Option<Workspace>,
    ) -> Result<Box<dyn Builder>, SetupError>;

    /// Returns the lines and labels of `text` without building it, and so without addresses.
    fn lines(&self, _text: &Text) -> LineTable {
        LineTable::default()
    }

    /// Returns the keys that run a build without errors, when typed at the language's prompt.
    fn keys_to_run(&self, build: &Build, board: &Board) -> Result<String, RunError>;

    /// Returns the keys that list the program, when typed at the language's prompt.
    fn keys_to_list(&self, machine: &Machine) -> String;

    /// Returns the names that the machine holds now.
    fn symbols(&self, tracked: &TrackedMachine) -> Symbols;

    /// Returns the label, mnemonic, argument and comment of a line, if the language has fields.
    fn fields(&self, _line: &str) -> Fields {
        Fields::default()
    }

    /// Returns the highlighted parts of a line, in bytes. A later part overlays an earlier one.
    fn highlight(&self, context: Context, line: usize) -> Vec<(Range<usize>, Highlight)>;

    /// Returns every name that is valid at `word`, which is partly typed.
    fn completions(&self, _context: Context, _word: Range<usize>) -> Vec<Completion> {
        Vec::new()
    }

    /// Returns the index of the line that defines `word`, or else a message for the user.
    fn definition(&self, context: Context, word: Range<usize>) -> Result<usize, String>;

    /// Explains the statement at `offset`.
    fn explain(&self, context: Context, offset: usize) -> Explanation;
}

/// Builds texts for one machine. It owns its data, so it can run on another thread.
pub(crate) trait Builder: Send + Sync {
    /// It never fails: whatever is wrong with the text is among the build's diagnostics.
    fn build(&self, text: Text) -> Build;
}

/// The state that a language can read to answer the editor's queries.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub text: &'a Text,
    /// The latest build, which may be of a text that is a few keys older.
    pub build: &'a Build,
    pub tracked: &'a TrackedMachine,
    pub settings: &'a Settings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Highlight {
    Label,
    Keyword,
    Constant,
    Comment,
}

pub(crate) struct Completion {
    pub name: String,
    /// A few words about the name.
    pub detail: String,
}

pub(crate) enum Explanation {
    Instruction(Instruction),
    /// How a statement is written, and what it does.
    Usage(&'static str),
    /// General advice, for a line that has nothing to explain.
    Advice(&'static str),
}

/// The explanation of a mnemonic or a directive.
pub(crate) struct Instruction {
    pub name: &'static str,
    /// What it does, how long that takes, and which flags it sets.
    pub facts: Vec<String>,
    /// Each way to write its argument, and whether the line uses that one.
    pub forms: Vec<(&'static str, bool)>,
}

pub(crate) enum Symbols {
    /// `unresolved` has the references that a failed assembly left open.
    Labels {
        scopes: Vec<Scope>,
        unresolved: Vec<Symbol>,
    },
    Variables(Vec<Variable>),
}

/// Why a document was not run.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RunError {
    /// It holds the first error.
    #[error("not run: {}", .0.without_severity())]
    HasErrors(Diagnostic),
    #[error("not run: the source makes no code")]
    NoCode,
    #[error(transparent)]
    File(#[from] FileError),
}
