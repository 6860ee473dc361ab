//! Standard source as KRUSADER source.
//!
//! It works from the assembly, in which includes, macros and conditions are already expanded.
//! `reader` makes a `program` of that, `order` arranges it for one pass, `plan` fits its names into
//! the tables, and `writer` writes it. The last two are repeated in ever smaller styles until the
//! source fits the memory.

mod comments;
mod modules;
mod names;
mod order;
mod pieces;
mod plan;
mod program;
mod reader;
mod writer;

use crate::diagnostic::{Diagnostic, Severity};
use crate::firmware::{Edition, KrusaderOptions};
use crate::formats::Block;
use crate::krusader::symbols::{MAX_FORWARDS, MAX_GLOBALS};
use crate::krusader::text;
use crate::krusader::tokens::LABEL_WIDTH;
use crate::krusader::workspace::Workspace;
use crate::machine::{Address, Span};
use crate::standard::Assembly;
use plan::{Plan, TooManyModules};
use program::Program;
use writer::{Comments, Style, Written};

/// From the fullest to the smallest.
const STYLES: [Style; 6] = [
    Style { comments: Comments::All, pairs_bytes: false, name_width: LABEL_WIDTH },
    Style { comments: Comments::Short, pairs_bytes: false, name_width: LABEL_WIDTH },
    Style { comments: Comments::Short, pairs_bytes: true, name_width: LABEL_WIDTH },
    Style { comments: Comments::None, pairs_bytes: true, name_width: LABEL_WIDTH },
    Style { comments: Comments::None, pairs_bytes: true, name_width: 4 },
    Style { comments: Comments::None, pairs_bytes: true, name_width: 3 },
];
const MOVING_THE_SOURCE: &str =
    "move the program, or move the source with source_page under [krusader] in the config file";

/// A text that has not been verified yet.
pub(super) struct Draft {
    pub text: String,
    /// For each line, the address at which its bytes go.
    pub addresses: Vec<u16>,
    pub notes: Vec<Diagnostic>,
}

/// `blocks` are the assembly's bytes, merged. `krusader` and `workspace` describe the target.
pub(super) fn translate(
    assembly: &Assembly,
    blocks: &[Block],
    krusader: &KrusaderOptions,
    workspace: Workspace,
) -> Result<Draft, Diagnostic> {
    let room = workspace.source_room();
    let mut spans = blocks.iter().filter_map(Block::span);
    let obstacle = spans.find(|span| span.overlaps(room));
    if let Some(span) = obstacle.filter(|span| span.first <= room.first) {
        let message = format!(
            "the program takes ${}-${}, and KRUSADER keeps its source from ${}",
            span.first, span.last, room.first
        );
        return Err(Diagnostic::error(message).with_help(MOVING_THE_SOURCE));
    }
    let mut program = reader::read(assembly, blocks, krusader);
    order::arrange(&mut program, assembly.entry_point);

    let mut refusal = Diagnostic::error("the source does not fit");
    for style in STYLES {
        let plan = Plan::of(&program, style.name_width).map_err(|TooManyModules(count)| {
            Diagnostic::error(format!(
                "the program needs {count} modules, each with a global name, and KRUSADER has room \
                 for {MAX_GLOBALS} globals"
            ))
        })?;
        let written = writer::write(&program, &plan, style);
        match check_room(&written, room, obstacle) {
            Err(error) => refusal = error,
            Ok(()) => {
                let mut notes = notes(&program, &plan, &written, style);
                notes.extend(note_on_instructions(&program, assembly, krusader.edition));
                notes.extend(warn_of_variables(assembly, room.first, &written));
                notes.extend(note_on_variables(assembly, blocks));
                let text = text::write(&written.source);
                return Ok(Draft { text, addresses: written.addresses, notes });
            }
        }
    }
    Err(refusal)
}

/// `obstacle` is the lowest code that lies in the source's room.
fn check_room(written: &Written, room: Span, obstacle: Option<Span>) -> Result<(), Diagnostic> {
    let (needed, available) = (text::room_needed(&written.source), room.indices().count());
    if needed > available {
        return Err(Diagnostic::error(format!(
            "the program is too big for KRUSADER: even without comments its source and its globals \
             take {needed} bytes, and the limit is {available} (${}-${})",
            room.first, room.last
        )));
    }
    let size = written.source.tokens().len();
    match obstacle.filter(|code| code.first.index() < room.first.index() + size) {
        Some(code) => Err(Diagnostic::error(format!(
            "even without comments KRUSADER's source takes {size} bytes from ${}, and the program's \
             code at ${} is the limit",
            room.first, code.first
        ))
        .with_help(MOVING_THE_SOURCE)),
        None => Ok(()),
    }
}

fn notes(program: &Program, plan: &Plan, written: &Written, style: Style) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    if style.comments != Comments::All {
        let loss = match style.comments {
            Comments::Short => "comment lines were left out, and other comments cut".to_owned(),
            _ if style.name_width == LABEL_WIDTH => "the comments were left out".to_owned(),
            _ => format!(
                "the comments were left out, and names cut to {} characters",
                style.name_width
            ),
        };
        notes.push(Diagnostic::warning(format!("to fit KRUSADER's memory, {loss}")));
    }
    if plan.dropped_names > 0 {
        notes.push(Diagnostic::warning(format!(
            "KRUSADER has room for {MAX_GLOBALS} globals, so the least used names were replaced by \
             their values ({} of them)",
            plan.dropped_names
        )));
    }
    if plan.may_refer_forward.contains(&false) {
        notes.push(Diagnostic::new(Severity::Note, format!(
            "KRUSADER has room for {MAX_FORWARDS} forward references, so some labels' addresses \
             are given in advance"
        )));
    }
    if written.fixed_addresses > 0 {
        notes.push(Diagnostic::warning(format!(
            "some operands have a label's present address, because KRUSADER cannot use the label \
             there ({} of them); update those addresses when the code moves",
            written.fixed_addresses
        )));
    }
    if program.evaluated_operands > 0 {
        notes.push(Diagnostic::new(Severity::Note, format!(
            "expressions that KRUSADER cannot work out were replaced by their values ({} of them)",
            program.evaluated_operands
        )));
    }
    notes
}

fn note_on_instructions(
    program: &Program,
    assembly: &Assembly,
    edition: Edition,
) -> Option<Diagnostic> {
    let count = Some(program.unknown_instructions).filter(|&count| count > 0)?;
    let note = Diagnostic::new(
        Severity::Note,
        format!("instructions that this KRUSADER lacks were written as bytes ({count} of them)"),
    );
    if assembly.first_65c02_instruction.is_some() && edition == Edition::Nmos {
        return Some(note.with_help("--edition 65c02 keeps the 65C02's mnemonics"));
    }
    Some(note)
}

/// Space that follows the code becomes constants, which stay where they are when the code grows.
fn note_on_variables(assembly: &Assembly, blocks: &[Block]) -> Option<Diagnostic> {
    let reserved = assembly.sections.iter().filter(|section| section.bytes.is_none());
    let follows_code =
        |at: &Address| blocks.iter().filter_map(Block::span).any(|it| it.last + 1 == *at);
    let address = reserved.map(|section| section.span.first).find(follows_code)?;
    let message = format!(
        "the variables from ${address} on lie directly after the program; move them before it grows"
    );
    Some(Diagnostic::new(Severity::Note, message))
}

/// Reserved space does not hinder the assembly, but running the program would destroy the source.
fn warn_of_variables(assembly: &Assembly, start: Address, written: &Written) -> Option<Diagnostic> {
    let source = Span::sized(start, written.source.tokens().len())?;
    let span = assembly.sections.iter().map(|it| it.span).find(|span| span.overlaps(source))?;
    let message = format!(
        "the program reserves ${}-${}, so running it may overwrite the source at ${}-${}",
        span.first, span.last, source.first, source.last
    );
    Some(Diagnostic::warning(message).with_help(MOVING_THE_SOURCE))
}
