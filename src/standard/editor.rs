//! What an editor can tell from one line alone, without assembling anything.

use std::ops::Range;

use super::encoding::{InstructionSet, Mnemonic};
use super::keywords::{self, Directive};
use super::lexer::{Gap, Kind, Lexer, Mark, Token};
use super::limits::MAX_LINE_LENGTH;
use super::names::Names;
use super::sources::Location;
use crate::machine::CpuModel;
use crate::machine::cpu::Mode;

/// The parts of a line, in bytes. A part that the line lacks is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct LineSyntax {
    pub label: Range<usize>,
    /// The mnemonic, the directive or the macro's name.
    pub word: Range<usize>,
    pub operand: Range<usize>,
    pub comment: Range<usize>,
    /// The names in the operand, other than the registers.
    pub names: Vec<Range<usize>>,
    /// Its numbers, characters and strings.
    pub constants: Vec<Range<usize>>,
    pub meaning: Meaning,
    /// Whether it is written in a way that is usual in standard source and wrong in KRUSADER's.
    pub is_evidently_standard: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Meaning {
    #[default]
    Unknown,
    /// A mnemonic, with the opcode of each of its modes.
    Instruction(&'static str, Vec<(u8, Mode)>),
    /// A directive, with a sentence on its use.
    Directive(&'static str),
}

/// Returns the mnemonics that `cpu` has, in lower case.
pub(crate) fn mnemonics(cpu: CpuModel) -> impl Iterator<Item = &'static str> {
    Mnemonic::all().filter(move |it| it.is_in(cpu.into()) && !it.is_alias()).map(Mnemonic::name)
}

impl LineSyntax {
    pub fn of(text: &str, cpu: CpuModel) -> Self {
        if text.len() > MAX_LINE_LENGTH {
            return Self::default();
        }
        let (mut names, mut tokens) = (Names::default(), Vec::new());
        let comment = Lexer::default().read(text, Location::default(), &mut names, &mut tokens);
        let (label, statement) = tokens.split_at(label_length(&tokens, &names));
        let (word, operand) = statement.split_at(word_length(statement));
        let mut syntax = Self {
            label: range_of(label),
            word: range_of(word),
            operand: range_of(operand),
            comment: comment.map_or(0..0, |start| start..text.len()),
            ..Self::default()
        };
        for token in operand {
            match token.kind {
                Kind::Name(name) if ["a", "x", "y"].iter().any(|it| names.is(name, it)) => {}
                Kind::Name(_) => syntax.names.push(token.at.columns()),
                Kind::Number(..) | Kind::Character(_) | Kind::String(_) => {
                    syntax.constants.push(token.at.columns());
                }
                Kind::Mark(_) | Kind::Invalid(_) => {}
            }
        }

        let directive = directive_of(word, &names);
        let mnemonic = word.first().and_then(Token::name).and_then(|it| names.roles(it).mnemonic);
        syntax.meaning = match (mnemonic, directive.and_then(keywords::usage)) {
            (Some(mnemonic), _) => instruction(mnemonic, cpu),
            (None, Some(usage)) => Meaning::Directive(usage),
            (None, None) => Meaning::Unknown,
        };
        let is_decimal = |range: &Range<usize>| {
            text[range.clone()].starts_with(|it: char| it.is_ascii_digit() || it == '%')
        };
        syntax.is_evidently_standard = label.last().is_some_and(|token| token.is(Mark::Colon))
            || directive.is_some()
            || word.last().is_some_and(|token| token.is(Mark::Equal))
            || mnemonic.is_some()
                && syntax.constants.first().is_some_and(is_decimal)
                && syntax.names.is_empty();
        syntax
    }
}

fn instruction(mnemonic: Mnemonic, cpu: CpuModel) -> Meaning {
    // The source may have chosen other instructions than the machine's.
    let sets = [cpu.into(), InstructionSet::Cmos, InstructionSet::NmosUndocumented];
    let set = sets.into_iter().find(|&set| mnemonic.is_in(set)).unwrap_or(InstructionSet::Nmos);
    let mut forms: Vec<(u8, Mode)> =
        mnemonic.forms(set).map(|(mode, opcode)| (opcode, mode)).collect();
    forms.sort_by_key(|&(_, mode)| mode as u8);
    Meaning::Instruction(mnemonic.name(), forms)
}

fn directive_of(word: &[Token], names: &Names) -> Option<Directive> {
    let roles = names.roles(word.iter().find_map(Token::name)?);
    if word[0].is(Mark::Bang) { roles.acme_directive } else { roles.directive }
}

fn label_length(tokens: &[Token], names: &Names) -> usize {
    let [first, rest @ ..] = tokens else { return 0 };
    let Some(name) = first.name() else {
        let is_sign = |token: &&Token| token.is(Mark::Plus) || token.is(Mark::Minus);
        let is_call = rest.first().is_some_and(|it| it.gap == Gap::None && it.name().is_some());
        return if is_call {
            0
        } else {
            tokens.iter().take_while(is_sign).count().max(first.is(Mark::Colon).into())
        };
    };
    let roles = names.roles(name);
    match rest.first() {
        Some(next) if next.is(Mark::Colon) && roles.mnemonic.is_none() => 2,
        Some(next) if next.is(Mark::Equal) || next.is(Mark::ColonEqual) => 1,
        _ => (first.gap == Gap::LineStart && roles.mnemonic.is_none() && roles.directive.is_none())
            .into(),
    }
}

fn word_length(statement: &[Token]) -> usize {
    match statement {
        [star, equal, ..] if star.is(Mark::Star) && equal.is(Mark::Equal) => 2,
        [prefix, word, ..]
            if prefix.name().is_none() && !prefix.is(Mark::Equal) && word.gap == Gap::None =>
        {
            2
        }
        _ => statement.len().min(1),
    }
}

fn range_of(tokens: &[Token]) -> Range<usize> {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.at.to(last.at).columns(),
        _ => 0..0,
    }
}
