//! The directives that say where the bytes go.

use super::{blocks, scopes};
use crate::standard::expansion::input::{Bindings, Lines, Purpose};
use crate::standard::keywords::Placement;
use crate::standard::layout::SegmentKind;
use crate::standard::lexer::{Kind, Mark};
use crate::standard::limits::MAX_SEGMENTS;
use crate::standard::parser::statement::{Label, Spelling};
use crate::standard::parser::{Cursor, expression};
use crate::standard::pass::Pass;
use crate::standard::report::{Result, error, fatal};
use crate::standard::settings::Dialect;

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
            let start = line.location();
            let address = expression::constant(pass, line)?;
            pass.layout.set_origin(address, start.to(line.previous()))?;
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
            pass.layout.pop_segment().ok_or_else(|| error(at, "there is no .pushseg for this"))?;
        }
        Placement::Relocatable if pass.layout.has_origin() => {
            return Err(error(at, "k1 has no linker, so it cannot undo an .org")
                .help("for code that is copied before it runs, use .logical ADDRESS and .here"));
        }
        Placement::Relocatable => {}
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

fn kind_of(segment: &str) -> SegmentKind {
    match segment {
        "ZEROPAGE" | "ZP" | "EXTZP" => SegmentKind::ZeroPage,
        "BSS" => SegmentKind::Unloaded,
        _ => SegmentKind::Loaded,
    }
}

fn select(pass: &mut Pass, name: &str, kind: SegmentKind, keeps_origin: bool) -> Result {
    pass.layout.select(name, kind, keeps_origin);
    if pass.layout.segment_count() > MAX_SEGMENTS {
        return Err(fatal(
            pass.statement_at,
            format!("there are more than {MAX_SEGMENTS} segments"),
        ));
    }
    Ok(())
}
