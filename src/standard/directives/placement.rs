//! The directives that say where the bytes go.

use super::{blocks, scopes};
use crate::standard::expansion::input::{Bindings, Lines, Purpose};
use crate::standard::keywords::Placement;
use crate::standard::layout::{Origin, SegmentKind};
use crate::standard::lexer::{Kind, Mark};
use crate::standard::limits::MAX_SEGMENTS;
use crate::standard::parser::statement::{Label, Spelling};
use crate::standard::parser::{Cursor, expression};
use crate::standard::pass::Pass;
use crate::standard::report::{Result, error, fatal};
use crate::standard::settings::Dialect;

/// Zero page and the stack are below it.
const LOWEST_PROGRAM_ADDRESS: i64 = 0x200;

/// Whether a `.segment` is 64tass's kind of macro. ca65's has a name in quotes.
pub(in crate::standard) fn is_macro_segment(line: &Cursor) -> bool {
    !matches!(line.peek().map(|token| token.kind), Some(Kind::String(_)))
}

/// `label` is the name before the directive, if the directive is what defines it.
pub(in crate::standard) fn run(
    pass: &mut Pass,
    directive: Placement,
    spelling: Spelling,
    label: Option<Label>,
    line: &mut Cursor,
) -> Result {
    let at = pass.statement_at;
    match directive {
        Placement::Origin => {
            origin(pass, line)?;
            // DASM can be given a byte for the gaps in its file. k1 loads no gaps.
            if spelling == Spelling::Bare && line.eat(Mark::Comma) {
                expression::constant(pass, line)?;
            }
            label.map(|label| scopes::define_label(pass, label)).transpose()?;
        }
        Placement::Segment => {
            let name = pass.names.string(line.expect_string()?);
            let is_zero_page = scopes::has_zero_page_size(pass, line)?;
            select(
                pass,
                &name,
                if is_zero_page { SegmentKind::ZeroPage } else { kind_of(&name) },
                true,
            )?;
        }
        Placement::DasmSegment => {
            let (kind, default_name) = match line.eat_suffix(pass.names) {
                Some("u") => (SegmentKind::Unloaded, "BSS"),
                _ => (SegmentKind::Loaded, "CODE"),
            };
            let name = if line.is_at_end() {
                default_name.to_owned()
            } else {
                blocks::string_or_word(pass, line)?
            };
            select(pass, &name, kind, false)?;
        }
        Placement::Code => select(pass, "CODE", SegmentKind::Loaded, true)?,
        Placement::ReadOnlyData => select(pass, "RODATA", SegmentKind::Loaded, true)?,
        Placement::Data => select(pass, "DATA", SegmentKind::Loaded, true)?,
        Placement::Bss => select(pass, "BSS", SegmentKind::Unloaded, true)?,
        Placement::ZeroPage => select(pass, "ZEROPAGE", SegmentKind::ZeroPage, true)?,
        Placement::PushSegment => pass.layout.push_segment(),
        Placement::PopSegment => {
            // `.send` may repeat the name of its section.
            line.eat_name();
            pass.layout
                .pop_segment()
                .ok_or_else(|| error(at, "there is nothing for this to end"))?;
        }
        Placement::Relocatable => end_origins(pass),
        Placement::Section => {
            let name = section_name(pass, line)?;
            pass.layout.push_segment();
            select(pass, &name, SegmentKind::Section, false)?;
        }
        Placement::PlaceSection => {
            let name = section_name(pass, line)?;
            pass.layout.place_section(&name, at)?;
            check_segment_count(pass)?;
        }
        Placement::RunAt => {
            let address = expression::count(pass, line, "an address", 0xFFFF)?;
            // DASM's do not nest.
            if pass.settings.dialect == Dialect::Dasm {
                pass.layout.end_run_at();
            }
            pass.layout.start_run_at(address as i64);
            if spelling == Spelling::Bang {
                let (body, _) = blocks::in_braces(pass, line)?;
                pass.enter(Lines::of_body(&body), Purpose::RunAt, Bindings::default())?;
            }
        }
        Placement::EndRunAt => pass.layout.end_run_at(),
        Placement::Virtual => {
            let address = if line.is_at_end() {
                pass.layout.here()
            } else {
                expression::constant(pass, line)?
            };
            pass.layout.push_segment();
            select(pass, "VIRTUAL", SegmentKind::Unloaded, false)?;
            pass.layout.set_origin(address, at)?;
        }
        Placement::Start => pass.start = Some(expression::parse(pass, line)?.tree),
    }
    Ok(())
}

/// 64tass ignores the case of a name.
fn section_name(pass: &Pass, line: &mut Cursor) -> Result<String> {
    Ok(pass.names.text(pass.names.lower_case(line.expect_name()?)).to_owned())
}

/// In ca65 an `.org` moves no bytes, so sources also use it for code that is copied before it runs.
/// That shows only at its end: a `.reloc`, or an `.org` that is worked out to be where the bytes
/// would have ended if they had stayed in place. The next pass then leaves them there.
fn origin(pass: &mut Pass, line: &mut Cursor) -> Result {
    let (at, first) = (pass.statement_at, line.location());
    let is_computed = line.rest().len() > 1;
    let address = expression::constant(pass, line)?;
    let segment = pass.layout.segment();
    let previous = pass.origins.last().filter(|it| it.segment == segment);
    if let Some(previous) = previous {
        let size = pass.layout.here() - previous.address;
        if pass.assumptions.run_origins.contains(&previous.at) {
            pass.layout.end_run_at();
        } else if is_computed
            && !previous.starts_program
            && size > 0
            && previous.address != previous.stands_at
            && address == previous.stands_at + size
        {
            pass.has_learned |= pass.assumptions.run_origins.insert(previous.at);
        }
    }
    if pass.sources.text_at(at).eq_ignore_ascii_case(".org")
        && pass.settings.dialect == Dialect::Common
    {
        let is_first = pass.layout.is_segment_empty() && pass.layout.is_loaded();
        let starts_program = is_first && address >= LOWEST_PROGRAM_ADDRESS;
        pass.origins.push(Origin {
            at,
            segment,
            address,
            stands_at: pass.layout.here(),
            starts_program,
        });
    }
    if pass.assumptions.run_origins.contains(&at) && (0..=0xFFFF).contains(&address) {
        pass.layout.start_run_at(address);
        return Ok(());
    }
    pass.layout.set_origin(address, first.to(line.previous()))
}

/// After `.reloc`, labels follow the bytes again.
fn end_origins(pass: &mut Pass) {
    let segment = pass.layout.segment();
    for origin in pass.origins.drain(..).filter(|it| it.segment == segment && !it.starts_program) {
        pass.has_learned |= pass.assumptions.run_origins.insert(origin.at);
    }
    pass.layout.end_run_at();
}

fn kind_of(segment: &str) -> SegmentKind {
    match segment {
        "ZEROPAGE" | "ZP" | "EXTZP" => SegmentKind::ZeroPage,
        "BSS" => SegmentKind::Unloaded,
        _ => SegmentKind::Loaded,
    }
}

fn select(pass: &mut Pass, name: &str, kind: SegmentKind, keeps_origin: bool) -> Result {
    pass.layout.select(name, kind, keeps_origin);
    check_segment_count(pass)
}

fn check_segment_count(pass: &Pass) -> Result {
    if pass.layout.segment_count() > MAX_SEGMENTS {
        return Err(fatal(
            pass.statement_at,
            format!("there are more than {MAX_SEGMENTS} segments"),
        ));
    }
    Ok(())
}
