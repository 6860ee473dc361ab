//! Assembling with the firmware on a spare machine, for `k1 asm` and the source pane.

use std::collections::HashSet;

use super::recovery::{Recovery, name_used_by, syntax_diagnostics};
use super::tables;
use super::tokenised::Tokenised;
use crate::config::{Boot, Settings, Variant};
use crate::diagnostic::Diagnostic;
use crate::firmware::Edition;
use crate::formats::{Block, LoadError, PlacementError};
use crate::krusader::assembly::Assembly;
use crate::krusader::text::{self, LineContent, ParsedSource};
use crate::krusader::tokens::{Operation, Source};
use crate::krusader::workspace::Workspace;
use crate::machine::{CpuModel, Cycles, DisplayTiming};
use crate::session::board::loading::Placement;
use crate::session::board::{BOOT_TIMEOUT, Board, SetupError};
use crate::session::language::outline::{Label, Outline};
use crate::session::language::{Build, Builder};
use crate::standard::LineSyntax;
use crate::text::Text;

/// This is ten times what the slowest KRUSADER needs for a source that fills memory.
const ASSEMBLY_TIMEOUT: Cycles = Cycles(500_000_000);
/// Each error costs an assembly, so the search ends after this many.
const MAX_ASSEMBLIES: usize = 100;

/// A machine at KRUSADER's prompt. Each assembly runs on a copy of it.
pub(crate) struct Assembler {
    spare: Board,
    edition: Edition,
}

impl Assembler {
    /// Assembles as the machine of `settings` would, with its zero page set to `workspace`. Where
    /// that machine has no KRUSADER, the default machine is used.
    pub fn new(settings: &Settings, workspace: Option<Workspace>) -> Result<Self, SetupError> {
        let settings =
            Settings { display: DisplayTiming::Instant, boot: Boot::Krusader, ..settings.clone() };
        let mut spare = Board::power_on(settings.clone(), BOOT_TIMEOUT)?;
        if spare.tracked().build.is_none() {
            let usual = Settings { variant: Variant::Rom, roms: Vec::new(), ..settings };
            spare = Board::power_on(usual, BOOT_TIMEOUT)?;
        }
        if let Some(workspace) = workspace.filter(|it| it.fits(spare.machine())) {
            for input in workspace.pointers() {
                spare.apply_input(input);
            }
        }
        Ok(Self { edition: spare.tracked().edition(), spare })
    }

    /// Returns where its KRUSADER keeps code, source and tables.
    pub fn workspace(&self) -> Option<Workspace> {
        self.spare.tracked().workspace()
    }

    /// Builds tokens as they are. The build's text is their listing.
    pub fn build_tokens(&self, source: Source) -> Build {
        let text = Text::new(&text::write(&source));
        let parsed = text::parse(text.lines());
        self.build_source(text, parsed, Tokenised::of_source(source), Vec::new())
    }

    /// `diagnostics` are those from parsing the text.
    fn build_source(
        &self,
        text: Text,
        parsed: ParsedSource,
        tokenised: Tokenised,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Build {
        let outline = outline_of(&text, &parsed);
        let fields = parsed.lines.into_iter().map(|line| line.fields).collect();
        let mut build = Build { text, fields, ..Build::default() };
        let tokenised = match Placement::of_source(self.spare.tracked(), &tokenised.source) {
            Ok(placement) => tokenised.stored_as(placement.source().cloned().unwrap_or_default()),
            Err(error) => {
                diagnostics.insert(0, does_not_fit(&error));
                let build = Build { diagnostics, has_unreadable_text: true, outline, ..build };
                return with_syntax_advice(build);
            }
        };
        build.has_unreadable_text = diagnostics.iter().any(Diagnostic::is_error);

        let mut recovery = Recovery::new(&tokenised, outline, diagnostics);
        let origins = &tokenised.origins;
        let mut code = Vec::new();
        if let Some(board) = self.assemble_past_errors(&mut recovery) {
            build.debug_info = tables::debug_info(board.tracked(), &build.text, origins);
            let block = |&span| Block::from_machine(board.machine(), span);
            build.blocks = build.debug_info.code.iter().map(block).collect();
            for (number, line) in build.debug_info.lines.all().iter().enumerate() {
                code.push(line.code.filter(|_| !recovery.is_placeholder(number)));
            }
        }
        // The table must show the user's lines, not their placeholders.
        build.debug_info.lines = tables::line_table(&tokenised.source, origins, code.into_iter());
        if let Some(warning) = build.overlap() {
            recovery.add(warning);
        }
        (build.outline, build.diagnostics) = recovery.finish();
        with_syntax_advice(build)
    }

    /// Assembles until no error is left, or recovery fails. Returns the last machine.
    fn assemble_past_errors(&self, recovery: &mut Recovery) -> Option<Board> {
        for _ in 0..MAX_ASSEMBLIES {
            let Some(board) = self.assemble(&recovery.source()) else {
                recovery.add(Diagnostic::error("the firmware did not finish assembling"));
                return None;
            };
            let error = board.tracked().assembly.as_deref().and_then(Assembly::failure);
            if !error.is_some_and(|error| recovery.note(error)) {
                return Some(board);
            }
        }
        recovery.add(Diagnostic::error("there are more errors than these"));
        None
    }

    /// Returns the machine back at its prompt, if it gets there.
    fn assemble(&self, source: &Source) -> Option<Board> {
        let mut board = self.spare.copy();
        board.place(&Placement::of_source(board.tracked(), source).ok()?);
        board.type_keys("A\r", board.now() + ASSEMBLY_TIMEOUT);
        let is_finished = board.tracked().assembly.as_ref()?.finished;
        is_finished.then_some(board)
    }
}

impl Builder for Assembler {
    fn build(&self, text: Text) -> Build {
        let parsed = text::parse(text.lines());
        let tokenised = Tokenised::of_parsed(&parsed, self.edition);
        let diagnostics = syntax_diagnostics(&parsed, self.edition);
        self.build_source(text, parsed, tokenised, diagnostics)
    }
}

/// An error on a line such as `loop: lda #10` is better explained by the language that it is in.
fn with_syntax_advice(mut build: Build) -> Build {
    for error in build.diagnostics.iter_mut().filter(|it| it.is_error()) {
        let Some(line) = error.line() else { continue };
        let written = build.text.line(line);
        let is_krusaders_constant = written.split_whitespace().nth(1) == Some(".=");
        if !is_krusaders_constant && LineSyntax::of(written, CpuModel::Nmos).is_evidently_standard {
            let advice = "This line is in standard syntax, and the text is read as KRUSADER's";
            error.message = format!("{}. {advice}", error.message.trim_end_matches('.'));
            build.suggests_other_syntax = true;
        }
    }
    drop_repeated_advice(&mut build.diagnostics);
    build
}

/// A long piece of advice follows only the first error that it applies to.
fn drop_repeated_advice(diagnostics: &mut [Diagnostic]) {
    const MIN_LENGTH: usize = 60;
    let mut given = HashSet::new();
    for diagnostic in diagnostics {
        let sentences = diagnostic.message.split(". ").enumerate();
        let kept = sentences.filter(|&(index, it)| {
            index == 0 || it.len() < MIN_LENGTH || given.insert(it.to_owned())
        });
        diagnostic.message = Vec::from_iter(kept.map(|(_, sentence)| sentence)).join(". ");
    }
}

fn outline_of(text: &Text, parsed: &ParsedSource) -> Outline {
    let mut outline = Outline::default();
    for (line, (written, read)) in text.lines().zip(&parsed.lines).enumerate() {
        if matches!(&read.content, LineContent::Tokens(it) if it.line().is(Operation::MODULE)) {
            outline.modules.push(line);
        }
        let name = name_used_by(&written[read.fields.label.clone()]);
        if !name.is_empty() {
            let has_error = matches!(read.content, LineContent::Error(_));
            outline.labels.push(Label { name: name.to_owned(), line, has_error });
        }
    }
    outline
}

fn does_not_fit(error: &LoadError) -> Diagnostic {
    match error {
        LoadError::Placement(PlacementError::NoRoom { bare, room, .. }, _) => {
            Diagnostic::error(format!(
                "this is too big for the machine: even without comments it takes {bare} bytes, and \
             there is room for {room}"
            ))
        }
        other => Diagnostic::error(other),
    }
}
