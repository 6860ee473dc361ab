//! Whole programs: modules, locals and forward references, and the tables at their limits.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use k1::Edition;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::board::{Board, LAYOUTS};
use crate::opcodes::{Instruction, instructions};
use crate::seeded::{for_all, for_each_edition};
use crate::source::{Line, program, statement};

/// The random choices behind one line.
#[derive(Clone, Debug)]
struct Sketch {
    instruction: Instruction,
    kind: u8,
    label: u8,
    target: Index,
    number: u16,
}

fn sketch(edition: Edition) -> impl Strategy<Value = Sketch> {
    (select(instructions(edition)), 0..12_u8, 0..6_u8, any::<Index>(), any::<u16>()).prop_map(
        |(instruction, kind, label, target, number)| Sketch {
            instruction,
            kind,
            label,
            target,
            number,
        },
    )
}

/// Turns sketches into a sound program, unless a branch or a table happens to overreach.
fn flesh_out(modules: &[Vec<Sketch>]) -> Vec<Line> {
    let label = |module: usize, place: usize, sketch: &Sketch| match sketch.label {
        0 => format!("G{module}X{place}"),
        1 | 2 => format!(".L{place}"),
        _ => String::new(),
    };
    let labels_of = |module: usize| {
        let labels = modules[module].iter().enumerate().map(move |(at, it)| label(module, at, it));
        labels.filter(|label| !label.is_empty()).chain([format!("M{module}")])
    };
    let globals: Vec<_> =
        (0..modules.len()).flat_map(labels_of).filter(|name| !name.starts_with('.')).collect();

    let mut lines = program("ZP .= $40|; A REMARK|");
    for (module, sketches) in modules.iter().enumerate() {
        let origin =
            if module % 3 == 1 { format!("${:X}", 0x400 + module * 0x100) } else { "".into() };
        lines.push(statement(&format!("M{module}"), ".M", &origin));
        let nearby: Vec<_> = labels_of(module).collect();
        for (place, sketch) in sketches.iter().enumerate() {
            let (operation, argument) = sketch.statement(&nearby, &globals);
            lines.push(statement(&label(module, place, sketch), operation, &argument));
        }
    }
    lines
}

impl Sketch {
    fn statement(&self, nearby: &[String], globals: &[String]) -> (&'static str, String) {
        let (near, far) = (self.target.get(nearby), self.target.get(globals));
        let [low, high] = self.number.to_le_bytes();
        let (byte, word) = match self.kind {
            0 => return (".S", format!("'{high:X}{low}'")),
            1 => return (".W", format!("M0-{low:X}")),
            2 => return ("JSR", far.clone()),
            3 => return ("BNE", near.clone()),
            4..=6 => (format!("ZP+{:X}", low & 0x7F), format!("{far}-{low:X}")),
            7..=9 => (format!("<M0+{low:X}"), near.clone()),
            _ => (format!("${low:X}"), format!("${:X}", self.number)),
        };
        let Instruction { mnemonic, form, .. } = self.instruction;
        (mnemonic, form.replace('b', &byte).replace('w', &word).replace('r', near))
    }
}

fn modules(edition: Edition) -> impl Strategy<Value = Vec<Vec<Sketch>>> {
    vec(vec(sketch(edition), 0..40), 1..12)
}

#[test]
fn random_programs_assemble_as_the_reference_does() {
    let outcomes = RefCell::new(Vec::new());
    for_each_edition(600, modules, |layout, modules| {
        let result = Board::new(layout).assemble_as_reference(&flesh_out(&modules));
        outcomes.borrow_mut().push(result.is_ok());
    });
    let sound = outcomes.borrow().iter().filter(|&&sound| sound).count();
    assert!(sound > 1000, "only {sound} programs were sound");
}

#[test]
fn programs_with_a_line_lost_or_repeated_fail_as_the_reference_does() {
    let errors = RefCell::new(BTreeMap::new());
    let slips = vec((any::<Index>(), any::<Index>(), any::<bool>()), 1..4);
    for_each_edition(
        600,
        |edition| (modules(edition), slips.clone()),
        |layout, (modules, slips)| {
            let mut lines = flesh_out(&modules);
            for (from, to, repeat) in slips {
                let from = from.index(lines.len());
                match &lines[from] {
                    // Moving an origin could lay one module over another.
                    Line::Statement { operation, .. } if operation == ".M" => {}
                    line if repeat => lines.insert(to.index(lines.len()), line.clone()),
                    _ => drop(lines.remove(from)),
                }
            }
            if let Err(failure) = Board::new(layout).assemble_as_reference(&lines) {
                *errors.borrow_mut().entry(failure.code).or_insert(0) += 1;
            }
        },
    );
    let errors = errors.into_inner();
    assert!(errors["SYM"] > 60 && errors.len() >= 3, "too few programs failed: {errors:?}");
}

#[test]
fn each_of_up_to_256_globals_keeps_its_own_value() {
    let names = prop_oneof![vec("[A-Z0-9]{1,6}", 200..400), vec("[AB12]{3,6}", 400)];
    for_all(60, names, |layout, mut names| {
        let mut seen = BTreeSet::new();
        names.retain(|name| seen.len() < 256 && seen.insert(name.clone()));
        let define = |(value, name): (usize, &String)| format!("{name} .= ${value:X}|");
        let mut text: String = names.iter().enumerate().map(define).collect();
        text.extend(names.iter().map(|name| format!(" .W {name}|")));
        let mut lines = program(&text);
        let mut board = Board::new(layout);
        assert!(board.assemble_as_reference(&lines).is_ok());
        for (value, name) in names.iter().enumerate().step_by(5) {
            assert_eq!(board.command(&format!("V {name}")), [format!("{value:04X}")]);
        }

        lines.push(statement(names.last().unwrap(), "NOP", ""));
        assert_eq!(board.assemble_as_reference(&lines).unwrap_err().code, "SYM");
    });
}

#[test]
fn a_resolved_reference_gives_its_room_back() {
    let round = |round| {
        let jumps = (0..85).map(|n| format!(" JMP R{round}N{}|", n % 7));
        jumps.chain((0..7).map(move |n| format!("R{round}N{n} NOP|"))).collect::<String>()
    };
    let text: String = (0..4).map(round).collect();
    for layout in LAYOUTS {
        assert!(Board::new(layout).assemble_as_reference(&program(&text)).is_ok());
    }
}

#[test]
fn each_table_overflows_at_its_limit_and_not_before() {
    let tables = [(256, "G_ NOP|"), (256, "G_ .= $1|"), (256, "G_ .M|"), (32, ".L_ NOP|")];
    let references = [(85, " JMP LATE|"), (85, " JMP .LATE|")];
    for layout in LAYOUTS {
        let mut board = Board::new(layout);
        for (limit, line) in tables.into_iter().chain(references) {
            let mut assemble = |count| {
                let mut text: String =
                    (0..count).map(|n| line.replace('_', &n.to_string())).collect();
                if line.contains("LATE") {
                    text += "LATE NOP|.LATE NOP";
                }
                board.assemble_as_reference(&program(&text)).err().map(|failure| failure.code)
            };
            assert_eq!([assemble(limit), assemble(limit + 1)], [None, Some("OVF")], "{line}");
        }
    }
}

#[test]
fn a_late_error_names_the_symbol_and_the_instruction() {
    let mut board = Board::new(LAYOUTS[0]);
    board.load(&program(" NOP| JSR LOST"));
    assert_eq!(board.command("A"), ["0300", "ERR: SYM", "LOST   0301"]);
    board.load(&program(" NOP| BNE FAR|FAR .= $1000"));
    assert_eq!(board.command("A"), ["0300", "ERR: ADD", "FAR    0301"]);
}
