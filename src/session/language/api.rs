//! The interface that the panes, the commands and the debugger use for every language.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::build::Build;
use super::formatting;
use crate::basic::variables::Variable;
use crate::config::Settings;
use crate::debug::info::Scope;
use crate::debug::lines::LineTable;
use crate::debug::names::UnknownPlace;
use crate::diagnostic::Diagnostic;
use crate::formats::{FileError, OutputFormat, Program, SourceOptions, Syntax};
use crate::krusader::symbols::Symbol;
use crate::krusader::text::Fields;
use crate::krusader::tracked::TrackedMachine;
use crate::krusader::workspace::Workspace;
use crate::machine::{Address, Machine};
use crate::session::board::{Board, SetupError};
use crate::text::Text;

pub(crate) trait Language {
    fn name(&self) -> &'static str;

    /// Returns the extension of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// Returns a sentence on the file names under which a document can be saved.
    fn file_name_advice(&self) -> &'static str;

    /// Whether a file of this name gets the document's text, and not its stored form.
    fn is_text_name(&self, path: &Path) -> bool {
        matches!(OutputFormat::of(path), Ok(OutputFormat::Text | OutputFormat::Listing))
    }

    /// Fails unless a document can be saved under this name, as text or in its stored form.
    fn check_file_name(&self, path: &Path) -> Result<(), FileError>;

    /// Whether a build has machine code, so that lines have addresses.
    fn makes_code(&self) -> bool;

    /// Returns how a line's number is written.
    fn line_number(&self, number: usize) -> String {
        format!("{number:03X}")
    }

    /// Returns a builder that works as `board` would.
    fn builder(&self, board: &Board, target: &BuildTarget) -> Result<Box<dyn Builder>, SetupError>;

    /// Returns the lines and labels of `text` without building it, and so without addresses.
    fn lines(&self, text: &Text) -> LineTable;

    /// Returns how to run a build without errors, from `start` or else from its entry point.
    fn run_plan(
        &self,
        build: &Build,
        board: &Board,
        start: Option<Address>,
    ) -> Result<RunPlan, RunError>;

    /// Returns KRUSADER's command for assembling, unless it is k1 that assembles this language.
    fn assemble_command(&self) -> Option<&'static str> {
        Some("A")
    }

    /// Reads `text` as if it were a file, for sending to a board.
    fn program(&self, text: &Text, target: &BuildTarget) -> Result<Program, FileError> {
        // The extension tells the parser the language.
        let name =
            Path::new(target.path.file_name().unwrap_or_default()).with_extension(self.extension());
        Program::parse_with(
            text.as_str().as_bytes(),
            &name,
            None,
            &target.options.in_syntax(Syntax::Krusader),
        )
    }

    /// Returns the keys that list the program, when typed at the language's prompt.
    fn keys_to_list(&self, machine: &Machine) -> Option<String>;

    /// Returns the names that the machine holds now.
    fn symbols(&self, context: Context) -> Symbols;

    /// Returns the label, mnemonic, argument and comment of a line, if the language has fields.
    fn fields(&self, _line: &str) -> Fields {
        Fields::default()
    }

    /// Returns the columns of the mnemonic, the argument and the comment in a new text.
    fn usual_columns(&self) -> [usize; 3] {
        [7, 11, 25]
    }

    /// Returns the highlighted parts of a line, in bytes. A later part overlays an earlier one.
    fn highlight(&self, context: Context, line: usize) -> Vec<(Range<usize>, Highlight)>;

    /// Returns every name that is valid at `word`, which is partly typed.
    fn completions(&self, _context: Context, _word: Range<usize>) -> Vec<Completion> {
        Vec::new()
    }

    /// Returns the line that defines `word`, or else a message for the user.
    fn definition(&self, context: Context, word: Range<usize>) -> Result<Definition, String>;

    /// Returns every place in the text where the name that `word` is stands, or else a message.
    fn uses(&self, context: Context, word: Range<usize>) -> Result<Vec<Range<usize>>, String>;

    /// Fails if `old` cannot be renamed to `new`, for a reason that a build would not show.
    fn check_new_name(&self, _context: Context, _old: &str, new: &str) -> Result<(), String> {
        let is_one_word = !new.is_empty()
            && new.chars().all(|it| it.is_ascii_alphanumeric() || "._@".contains(it));
        if is_one_word {
            Ok(())
        } else {
            Err("a name is one word of letters and digits".to_owned())
        }
    }

    /// Returns where in `line` a marker makes the rest a comment, and that marker.
    fn comment_marker(&self, _line: &str) -> (usize, &'static str) {
        (0, ";")
    }

    /// Returns a line in the usual layout.
    fn formatted_line(&self, context: Context, line: usize) -> String {
        let written = context.text.line(line);
        formatting::in_columns(written, &self.fields(written), self.usual_columns())
    }

    /// Returns the line that gives a name to an address, if the language has such lines.
    fn constant(&self, name: &str, value: Address) -> Option<String>;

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

/// What a build depends on, apart from its text and the machine's settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BuildTarget {
    /// KRUSADER's pointers.
    pub workspace: Option<Workspace>,
    /// The text's file, beside which its includes are.
    pub path: PathBuf,
    /// The file that includes the text, if it is only a part of a program.
    pub main_file: Option<(PathBuf, Text)>,
    pub options: SourceOptions,
}

pub(crate) enum RunPlan {
    /// These keys are typed at the language's prompt.
    Type(String),
    /// The build's bytes are loaded, and this address is called.
    LoadAndCall(Address),
}

#[derive(PartialEq, Eq)]
pub(crate) struct Definition {
    /// It is `None` for a line of the document itself.
    pub other_file: Option<PathBuf>,
    pub line: usize,
}

impl Definition {
    pub(super) fn on_line(line: usize) -> Self {
        Self { other_file: None, line }
    }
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
        /// How many global symbols the assembler can hold.
        capacity: Option<usize>,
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
    #[error("not run: {0}")]
    Start(#[from] UnknownPlace),
    #[error(transparent)]
    File(#[from] FileError),
}
