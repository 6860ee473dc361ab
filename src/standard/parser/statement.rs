//! Parsing the start of a statement: its label, and the word that says what it does.
//!
//! A label needs no colon, and some directives need no dot, so this is where the assemblers'
//! spellings are told apart.

use std::rc::Rc;

use super::Cursor;
use crate::diagnostic::nearest;
use crate::standard::encoding::{InstructionSet, Mnemonic, Shape};
use crate::standard::expansion::macros::Macro;
use crate::standard::keywords::{self, Directive, directive_spellings};
use crate::standard::lexer::{Gap, Kind, Mark, Token};
use crate::standard::names::{Name, Names};
use crate::standard::pass::Pass;
use crate::standard::report::{Message, Result, error};
use crate::standard::settings::Dialect;
use crate::standard::shorthand::Shorthand;
use crate::standard::sources::Location;

#[derive(Clone, Copy)]
pub(in crate::standard) struct Label {
    pub name: Name,
    pub at: Location,
    pub has_colon: bool,
}

pub(in crate::standard) enum Operation {
    Instruction(Mnemonic),
    Shorthand(Shorthand),
    Directive(Directive, Spelling),
    Call(Rc<Macro>),
    /// `=` or `:=`
    Assignment(Mark),
    /// 64tass's `+=` and its kin, which the line goes on with.
    Update,
    /// `* =`
    Origin,
}

/// How a directive is written, which tells whose it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::standard) enum Spelling {
    Dot,
    /// DASM's, such as `org`.
    Bare,
    /// ACME's, such as `!byte`.
    Bang,
}

/// Takes the label that the statement starts with, if it has one.
pub(in crate::standard) fn label(pass: &mut Pass, line: &mut Cursor) -> Option<Label> {
    let [first, rest @ ..] = line.rest() else { return None };
    let name = match first.kind {
        Kind::Name(name) if is_label(pass, name, first, rest) => name,
        Kind::Mark(Mark::Colon) => {
            line.take(1);
            return Some(Label { name: pass.names.intern(":"), at: first.at, has_colon: true });
        }
        Kind::Mark(sign @ (Mark::Plus | Mark::Minus)) => {
            let more = rest.iter().take_while(|it| it.is(sign) && it.gap == Gap::None).count();
            if rest.get(more).is_some_and(|it| it.gap == Gap::None && !it.is(Mark::Colon)) {
                return None;
            }
            line.take(more);
            pass.names.intern(&if sign == Mark::Plus { "+" } else { "-" }.repeat(more + 1))
        }
        _ => return None,
    };
    line.take(1);
    let at = first.at.to(line.previous());
    Some(Label { name, at, has_colon: line.eat(Mark::Colon) })
}

/// Whether `name` is a mnemonic of the processor in use, and so can never be a label.
fn is_reserved(pass: &Pass, name: Name) -> bool {
    let mnemonic = pass.names.roles(name).mnemonic;
    mnemonic.is_some_and(|it| it.is_in(pass.settings.set) && !it.is_alias())
}

/// Whether `name`, which is `token` and comes before `rest`, is a label and not an operation.
fn is_label(pass: &Pass, name: Name, token: &Token, rest: &[Token]) -> bool {
    if rest.first().is_some_and(|it| it.is(Mark::Colon)) {
        return is_label_before_colon(pass, name, rest);
    }
    let is_in_first_column = token.gap == Gap::LineStart;
    let dialect = pass.settings.dialect;
    if is_reserved(pass, name) && !(is_in_first_column && dialect == Dialect::Dasm) {
        return rest.first().is_some_and(|token| token.is(Mark::Equal));
    }
    let next = known_operation(pass, rest).map(|(operation, _)| operation);
    let could_be_label = rest.is_empty() || next.is_some();
    let Some(own) = operation_named(pass, name) else {
        return is_in_first_column || could_be_label;
    };
    let has_dot = pass.names.text(name).starts_with('.');
    match (own, next) {
        (_, Some(Operation::Assignment(_) | Operation::Update)) => true,
        (_, Some(Operation::Directive(Directive::Constant | Directive::Variable, spelling)))
            if spelling == Spelling::Dot || is_in_first_column && !has_dot && rest.len() > 1 =>
        {
            true
        }
        // DASM's directives have no dot, and mean nothing before an instruction or another directive.
        (
            Operation::Directive(_, Spelling::Bare),
            Some(
                Operation::Instruction(_) | Operation::Directive(_, Spelling::Dot | Spelling::Bang),
            ),
        ) if dialect != Dialect::Dasm => true,
        _ if !is_in_first_column || !could_be_label => false,
        (Operation::Call(_) | Operation::Shorthand(_), _) => false,
        (Operation::Instruction(mnemonic), next) if is_documented(mnemonic) => {
            matches!(next, Some(Operation::Instruction(_)))
        }
        // DASM and ACME have local labels such as `.end` and `.next`.
        (Operation::Directive(directive, _), next) if has_dot && dialect == Dialect::Common => {
            let is_before_instruction = matches!(next, Some(Operation::Instruction(_)));
            pass.symbols.is_referenced(name, pass.names)
                || is_before_instruction && !directive.may_precede_a_name()
        }
        _ => true,
    }
}

fn is_documented(mnemonic: Mnemonic) -> bool {
    mnemonic.is_in(InstructionSet::Nmos) && !mnemonic.is_alias()
}

/// `rest` starts with the colon. `bne :+` has an operand, and `inx : iny` is two statements.
fn is_label_before_colon(pass: &Pass, name: Name, rest: &[Token]) -> bool {
    let is_joined = rest[0].gap == Gap::None;
    let is_operand = rest.get(1).is_some_and(|it| it.is(Mark::Plus) || it.is(Mark::Minus));
    match operation_named(pass, name) {
        Some(Operation::Instruction(mnemonic)) if is_reserved(pass, name) => {
            let stands_alone = mnemonic.encode(pass.settings.set, Shape::None, false).is_some();
            !is_operand && !stands_alone
        }
        Some(Operation::Call(_) | Operation::Directive(_, Spelling::Dot)) => is_joined,
        _ => is_joined || !is_operand,
    }
}

/// Takes the word that says what the statement does.
pub(in crate::standard) fn operation(
    pass: &Pass,
    label: Option<Label>,
    line: &mut Cursor,
) -> Result<Operation> {
    if let Some((operation, length)) = known_operation(pass, line.rest()) {
        line.take(length);
        return Ok(operation);
    }
    // What was taken for a label may be a misspelt instruction in the first column.
    let label = label.filter(|label| !label.has_colon).map(|label| (label.name, label.at));
    let word = match line.rest() {
        [prefix, word, ..]
            if word.gap == Gap::None
                && word.name().is_some()
                && is_prefix(prefix, label.is_some()) =>
        {
            let at = prefix.at.to(word.at);
            return Err(unknown_word(pass, pass.sources.text_at(at), at));
        }
        [word, ..] => word.name().map(|name| (name, word.at)),
        [] => None,
    };
    let is_near = |name| nearest_operation(pass, pass.names.text(name)).is_some();
    let has_dot = |name| pass.names.text(name).starts_with('.');
    match (label, word) {
        (Some((first, at)), Some((second, _)))
            if !is_near(second) && (is_near(first) || has_dot(first)) =>
        {
            Err(unknown_word(pass, pass.names.text(first), at))
        }
        (_, Some((name, at))) | (Some((name, at)), None) => {
            Err(unknown_word(pass, pass.names.text(name), at))
        }
        (None, None) => Err(line.expected("an instruction or a directive")),
    }
}

fn is_prefix(token: &Token, is_after_label: bool) -> bool {
    token.is(Mark::Bang) || token.is(Mark::Plus) || token.is(Mark::Hash) && !is_after_label
}

/// Returns the operation that `tokens` start with, and how many tokens spell it.
fn known_operation(pass: &Pass, tokens: &[Token]) -> Option<(Operation, usize)> {
    let [first, rest @ ..] = tokens else { return None };
    let joined = rest.first().filter(|token| token.gap == Gap::None);
    let operation = match first.kind {
        Kind::Name(name) => return Some((operation_named(pass, name)?, 1)),
        Kind::Mark(mark @ (Mark::Equal | Mark::ColonEqual)) => {
            return Some((Operation::Assignment(mark), 1));
        }
        Kind::Mark(Mark::Star | Mark::Dot) if rest.first()?.is(Mark::Equal) => Operation::Origin,
        Kind::Mark(Mark::Plus | Mark::Minus) if joined?.is(Mark::Equal) => {
            return Some((Operation::Update, 0));
        }
        Kind::Mark(Mark::Bang) => {
            let roles = match joined?.kind {
                Kind::Number(..) => keywords::roles(pass.sources.text_at(joined?.at)),
                _ => pass.names.roles(joined?.name()?),
            };
            Operation::Directive(roles.acme_directive?, Spelling::Bang)
        }
        Kind::Mark(Mark::Plus) => Operation::Call(pass.macros.find(joined?.name()?, pass.names)?),
        Kind::Mark(Mark::Hash) => match pass.macros.find(joined?.name()?, pass.names) {
            Some(called) => Operation::Call(called),
            None => {
                Operation::Directive(pass.names.roles(joined?.name()?).directive?, Spelling::Bare)
            }
        },
        _ => return None,
    };
    Some((operation, 2))
}

fn operation_named(pass: &Pass, name: Name) -> Option<Operation> {
    let (names, roles) = (&*pass.names, pass.names.roles(name));
    let has_dot = names.text(name).starts_with('.');
    let called = if is_reserved(pass, name) {
        pass.macros.find_exact(name)
    } else {
        pass.macros.find(name, names)
    };
    if let Some(called) = called.filter(|it| it.is_called_by_name()) {
        return Some(Operation::Call(called));
    }
    if let Some(mnemonic) = roles.mnemonic {
        return Some(Operation::Instruction(mnemonic));
    }
    if let Some(directive) = roles.directive {
        return Some(Operation::Directive(
            directive,
            if has_dot { Spelling::Dot } else { Spelling::Bare },
        ));
    }
    if has_dot {
        let called = pass.macros.find(names.known(&names.text(name)[1..])?, names)?;
        return called.is_called_with_dot().then_some(Operation::Call(called));
    }
    Shorthand::named(names.text(names.lower_case(name)), &pass.settings).map(Operation::Shorthand)
}

fn nearest_operation<'a>(pass: &'a Pass, word: &str) -> Option<&'a str> {
    if pass.report.is_past_suggestions() {
        return None;
    }
    if let Some(prefix) = word.chars().next().filter(|it| matches!(it, '.' | '!')) {
        return nearest(word, directive_spellings().filter(|it| it.starts_with(prefix)));
    }
    let usable = Mnemonic::all().filter(|it| it.is_in(pass.settings.set) && !it.is_alias());
    let macros = pass.macros.all().map(|it| pass.names.text(it.name));
    nearest(word.trim_start_matches(['+', '#']), usable.map(|it| it.name() as &str).chain(macros))
}

pub(in crate::standard) fn unknown_word(pass: &Pass, word: &str, at: Location) -> Box<Message> {
    let what = match word.as_bytes().first() {
        Some(b'.' | b'!') => "a directive that k1 has",
        Some(b'+' | b'#') => "a macro that has been defined",
        _ => "an instruction or a macro",
    };
    let message = error(at, format!("{word} is not {what}"));
    let lower_case = word.to_ascii_lowercase();
    if let Some(package) = Shorthand::package_of(&lower_case) {
        return message.help(format!("put .macpack {package} above it"));
    }
    if keywords::roles(&format!(".{lower_case}")).directive.is_some() {
        return message.help(format!("did you mean .{lower_case}?"));
    }
    message.suggest(nearest_operation(pass, word))
}

/// Finds the directive of a line that is skipped or collected, and so is not parsed. Returns its
/// index too. A word such as `if` counts only with `has_bare_words`, as the line may be prose.
pub(in crate::standard) fn leading_directive(
    tokens: &[Token],
    has_bare_words: bool,
    names: &Names,
) -> Option<(usize, Directive)> {
    let directive_at = |index: usize| {
        let token = tokens.get(index)?;
        let directive = names.roles(token.name()?).directive?;
        let has_dot = names.text(token.name()?).starts_with('.');
        let is_label =
            tokens.get(index + 1).is_some_and(|it| it.is(Mark::Colon) && it.gap == Gap::None)
                || has_bare_words && token.gap == Gap::LineStart;
        (!is_label && (has_dot || has_bare_words)).then_some((index, directive))
    };
    if tokens.first()?.name().is_some_and(|name| names.roles(name).mnemonic.is_some()) {
        return None;
    }
    let has_colon = tokens.get(1).is_some_and(|token| token.is(Mark::Colon));
    directive_at(0).or_else(|| directive_at(if has_colon { 2 } else { 1 }))
}
