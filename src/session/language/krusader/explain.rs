//! Explaining KRUSADER's mnemonics and directives.

use crate::firmware::Edition;
use crate::formats::Block;
use crate::krusader::operations::form_of;
use crate::krusader::text::offset_in;
use crate::krusader::tokens::Operation;
use crate::machine::CpuModel;
use crate::machine::cpu::Mode;
use crate::session::language::{Instruction, instructions};

const DIRECTIVE_FORMS: [(&str, &str); 5] = [
    (".=", "NAME .= $FFEF   NAME .= 'A'   NAME .= OTHER+1"),
    (".B", ".B $0D   .B 'A'   .B <NAME   .B >NAME"),
    (".M", "NAME .M goes on from here   NAME .M $0400 starts there"),
    (".S", ".S 'HELLO'   For a space, write .B $20"),
    (".W", ".W $1234   .W NAME"),
];

pub(super) fn purpose(operation: Operation) -> &'static str {
    instructions::purpose(operation.name())
}

/// Explains `operation`. `opcode` is the first byte of its line's code, if the line has any.
pub(super) fn instruction(
    operation: Operation,
    opcode: Option<u8>,
    edition: Edition,
    cpu: CpuModel,
) -> Instruction {
    let name = operation.name();
    if let Some(&(_, forms)) = DIRECTIVE_FORMS.iter().find(|(directive, _)| *directive == name) {
        return Instruction {
            name,
            facts: vec![purpose(operation).to_owned()],
            forms: vec![(forms, false)],
        };
    }
    instructions::explain(name, &operation.opcodes(edition), opcode, cpu, form)
}

/// Says what the offset in `argument` comes to, as it looks decimal and is not. `code` is the line's.
pub(super) fn offset(operation: Operation, argument: &str, code: Option<&Block>) -> Option<String> {
    let offset = offset_in(argument).filter(|_| !operation.is_branch())?;
    let operand = code.map(|code| &code.bytes[usize::from(!operation.is_directive())..]);
    let value = match operand {
        Some([byte]) => format!(", giving ${byte:02X}"),
        Some([low, high]) => format!(", giving ${high:02X}{low:02X}"),
        _ => String::new(),
    };
    Some(format!("{offset} is {:+} in decimal{value}", offset.value()))
}

fn form(mode: Mode) -> &'static str {
    form_of(mode).unwrap_or(match mode {
        Mode::Implied => "no argument",
        Mode::Accumulator => "nothing, for A",
        _ => "a label in reach; one cycle more into another page",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_of_both_editions_is_explained_and_has_a_form() {
        for edition in Edition::BOTH {
            for operation in Operation::all_in(edition) {
                let explanation = instruction(operation, None, edition, edition.cpu());
                assert!(
                    !purpose(operation).contains("undocumented") && !explanation.forms.is_empty(),
                    "{operation:?}"
                );
            }
        }
    }

    #[test]
    fn the_cycles_are_those_of_the_mode_in_use() {
        let load = Operation::named("LDA").unwrap();
        let explanation = instruction(load, Some(0xBD), Edition::Nmos, CpuModel::Nmos);
        assert_eq!(explanation.facts, ["load A", "4 cycles, 5 across a page", "sets N Z"]);
        assert_eq!(explanation.forms.len(), 8);
        assert_eq!(explanation.forms.iter().find(|it| it.1), Some(&("$nnnn,X", true)));
    }
}
