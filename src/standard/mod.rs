//! The assembler for standard 6502 source: ca65's language, with the spellings of 64tass, DASM and
//! ACME. It is a pure function from sources to an [`Assembly`].
//!
//! A pass reads each line once: `lexer` makes tokens, `expansion` deals with macros and conditions,
//! `parser` finds the statement, and `layout` and `encoding` place its bytes. Operands are filled in
//! by `deferred` once every name is defined. Another pass follows only if this one had to assume
//! something that turned out to be wrong, such as the address of a segment.

mod deferred;
mod directives;
mod driver;
mod editor;
mod encoding;
mod expansion;
mod expression;
mod instruction;
mod keywords;
mod layout;
mod lexer;
mod limits;
mod names;
mod operators;
mod output;
mod parser;
mod pass;
mod report;
mod settings;
mod shorthand;
mod sources;
mod symbols;
#[cfg(test)]
mod tests;
mod weak;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashSet;

use crate::machine::CpuModel;
use deferred::Resolver;
use limits::{MAX_PASSES, MAX_TOKENS};
use names::Names;
use pass::{Assumptions, Pass};
use report::{Caller, error};
use sources::Sources;
use symbols::{Case, Reference};

pub(crate) use editor::{LineSyntax, Meaning, mnemonics};
pub(crate) use encoding::operand_syntax;
pub(crate) use keywords::{common_directives, is_mnemonic};
pub(crate) use output::{Assembly, Definition, NamedValue, Part, Section, Statement};
pub(crate) use pass::StatementKind;
pub(crate) use sources::{FileId, Files, Location, SourceFile};
pub(crate) use symbols::SymbolKind;

/// What the command line can say about an assembly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    pub cpu: CpuModel,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    pub include_folders: Vec<PathBuf>,
    /// Leaves the statements, definitions and links out of the assembly, which saves time and memory.
    pub omits_debug_info: bool,
}

/// Assembles `text`, which is the content of the file at `path`, with LF for every line end.
pub(crate) fn assemble(
    text: Arc<str>,
    path: &Path,
    options: &Options,
    files: &dyn Files,
) -> Assembly {
    let mut sources =
        Sources::new(SourceFile::new(path.to_owned(), text), files, &options.include_folders);
    let defines = sources.add(SourceFile::new("-D".into(), definitions(&options.defines).into()));
    let (mut names, mut assumptions) = (Names::default(), Assumptions::default());
    let (mut passes, mut tokens_read) = (0, 0);
    loop {
        let mut pass = Pass::new(
            &mut names,
            &mut sources,
            &mut assumptions,
            options.cpu.into(),
            options.omits_debug_info,
        );
        let read = driver::read_file(&mut pass, defines)
            .and_then(|()| driver::read_file(&mut pass, FileId::ROOT));
        if let Err(fatal) = read {
            pass.add_message(fatal);
            return Assembly::of(&mut pass, None);
        }
        let unsettled = check_assumptions(&mut pass);
        (passes, tokens_read) = (passes + 1, tokens_read + pass.input.tokens_read);
        match unsettled {
            Some(_) if passes < MAX_PASSES && tokens_read < 2 * MAX_TOKENS => continue,
            Some(at) => {
                let text = format!("this value has not settled after {passes} passes");
                pass.add_message(
                    error(at, text).help("it depends on a label whose address depends on it"),
                );
            }
            None => {}
        }
        return finish(&mut pass);
    }
}

/// Returns the source that `-D` stands for. As in ca65, a name without a value is 0.
fn definitions(defines: &[String]) -> String {
    let line = |define: &String| {
        if define.contains('=') { format!("{define}\n") } else { format!("{define}=0\n") }
    };
    defines.iter().map(line).collect()
}

fn resolver<'p, 's>(
    pass: &'p mut Pass<'_, 's>,
) -> (Resolver<'p, 's>, &'p mut deferred::Deferred, &'p mut layout::Layout) {
    let Pass { expressions, symbols, names, sources, report, deferred, layout, emitted, .. } = pass;
    let hides_undefined_names = deferred.hides_undefined_names;
    (
        Resolver {
            expressions,
            symbols,
            names,
            sources,
            report,
            statements: emitted,
            hides_undefined_names,
        },
        deferred,
        layout,
    )
}

/// Corrects what the pass has assumed. If anything was wrong, returns a location for that.
fn check_assumptions(pass: &mut Pass) -> Option<Location> {
    let mut has_learned = pass.has_learned | pass.expressions.complete(&pass.symbols, pass.names);
    pass.assumptions.exact_names.clone_from(&pass.expressions.exact_names);
    let unused = unused_procedures(pass);
    has_learned |= unused != pass.assumptions.unused_procedures;
    pass.assumptions.unused_procedures = unused;
    let (bases, are_bases_right) = pass.layout.bases();
    let (mut resolver, deferred, _) = resolver(pass);
    let (values, wrong_guess) = deferred.check_guesses(&mut resolver);
    (pass.assumptions.bases, pass.assumptions.values) = (bases, values);
    wrong_guess.or((has_learned || !are_bases_right).then(Location::default))
}

/// Returns where each of 64tass's procedures is that no expression refers to.
fn unused_procedures(pass: &Pass) -> HashSet<Location> {
    let Pass { procedures, expressions, symbols, names, .. } = pass;
    if procedures.is_empty() {
        return HashSet::default();
    }
    let mut used = HashSet::default();
    for tree in expressions.all() {
        used.extend(expressions.symbol(tree, symbols, names));
        for scope in expressions.reference(tree).into_iter().flat_map(Reference::scopes) {
            used.extend(symbols.find(&scope, Case::Any, names));
        }
    }
    procedures.iter().filter(|it| !used.contains(it)).map(|&it| symbols[it].at).collect()
}

fn finish(pass: &mut Pass) -> Assembly {
    if let Some(scope) = pass.open_scopes.first() {
        let word = pass.sources.text_at(scope.at);
        pass.add_message(error(scope.at, format!("the source ends inside this {word}")));
    }
    let start = pass.start;
    let (mut resolver, deferred, layout) = resolver(pass);
    deferred.resolve(&mut resolver, layout);
    let start = start.and_then(|tree| resolver.value(tree, Caller::default()));
    layout.apply_inversions();
    for (message, caller) in layout.overlaps().into_iter().chain(layout.unplaced_sections()) {
        resolver.report.add(message, caller);
    }
    Assembly::of(pass, start)
}
