//! The statements that define names, and those that limit where a name can be seen.

use super::blocks;
use crate::standard::deferred::Check;
use crate::standard::expansion::input::{Bindings, Lines, Purpose};
use crate::standard::expression::Node;
use crate::standard::keywords::{Data, Directive, Placement, Scope};
use crate::standard::lexer::{Kind, Mark, Token};
use crate::standard::limits::MAX_NESTING;
use crate::standard::names::Name;
use crate::standard::parser::statement::Label;
use crate::standard::parser::{Cursor, expression};
use crate::standard::pass::{OpenScope, Pass, ScopeKind};
use crate::standard::report::{Result, error, fatal};
use crate::standard::settings::Dialect;
use crate::standard::symbols::{Case, SymbolId, SymbolKind, Value};

const MEMORY_SIZE: usize = 0x1_0000;

pub(in crate::standard) fn define_label(pass: &mut Pass, label: Label) -> Result<SymbolId> {
    let is_64tass_local = !label.has_colon && pass.names.text(label.name).starts_with('_');
    if is_64tass_local && pass.settings.dialect == Dialect::Common {
        pass.symbols.ignore_case_in_routine();
    }
    pass.define(label.name, label.at, SymbolKind::Label, Value::Number(pass.layout.here()))
}

pub(in crate::standard) fn take_name(line: &mut Cursor) -> Result<Label> {
    Ok(Label { name: line.expect_name()?, at: line.previous(), has_colon: false })
}

/// Takes an address size such as `: zeropage`, if there is one.
pub(in crate::standard) fn has_zero_page_size(pass: &Pass, line: &mut Cursor) -> Result<bool> {
    if !line.eat(Mark::Colon) {
        return Ok(false);
    }
    let size = line.expect_name()?;
    Ok(["zeropage", "zp", "direct"].iter().any(|word| pass.names.is(size, word)))
}

/// Defines a constant after `=` or `:=`, or a variable if there is no `mark`.
pub(in crate::standard) fn assign(
    pass: &mut Pass,
    label: Option<Label>,
    mark: Option<Mark>,
    line: &mut Cursor,
) -> Result {
    let Label { name, at, .. } = match label {
        Some(label) => label,
        // `.equ name, value` is another common order.
        None if line.rest().get(1).is_some_and(|token| token.is(Mark::Comma)) => {
            let label = take_name(line)?;
            line.take(1);
            label
        }
        None => return Err(error(pass.statement_at, "a name must come before this")),
    };
    if pass.weak.yields(name, at, &pass.symbols, pass.names, &pass.assumptions.overridden) {
        line.take_rest();
        return Ok(());
    }
    let may_vary = mark == Some(Mark::ColonEqual);
    let is_variable = mark.is_none() || may_vary && pass.assumptions.variables.contains(&name);
    let kind = if is_variable { SymbolKind::Variable } else { SymbolKind::Constant };
    if pass.settings.dialect == Dialect::Dasm {
        line.eat(Mark::Hash);
    }
    let expression = expression::parse(pass, line).inspect_err(|_| {
        // The lines that use the name are not to be errors too.
        pass.define(name, at, kind, Value::Invalid).ok();
    })?;
    pass.defer_check(Check::Reading(expression));
    let known = pass.value(expression.tree).ok();
    // A variable that depends on its own last value must not become a long chain.
    let is_number =
        is_variable || matches!(pass.expressions.node(expression.tree), Node::Number(_));
    let value =
        known.filter(|_| is_number).map_or(Value::Expression(expression.tree), Value::Number);
    if expression.is_wide {
        pass.wide_names.insert(name);
    }
    let Err(message) = pass.define(name, at, kind, value) else { return Ok(()) };

    pass.has_learned |= may_vary && pass.assumptions.variables.insert(name);
    // DASM and ACME let a constant be given its own value again.
    let earlier = pass.symbols.find(&pass.symbols.reference_to(name), Case::Exact, pass.names);
    let earlier =
        earlier.and_then(|it| pass.expressions.value_of_symbol(it, &pass.symbols, pass.names).ok());
    let is_repeated =
        known.is_some() && known == earlier && pass.settings.dialect != Dialect::Common;
    if is_repeated { Ok(()) } else { Err(message) }
}

/// Reads `NAME = VALUE`, `NAME := VALUE` or `NAME += VALUE` as the setting of a variable.
pub(in crate::standard) fn set_variable(pass: &mut Pass, line: &mut Cursor) -> Result {
    let label = take_name(line)?;
    if line.eat(Mark::Equal) || line.eat(Mark::ColonEqual) {
        return assign(pass, Some(label), None, line);
    }
    update(pass, label, line)
}

/// Reads `+= VALUE` or its kin as `= NAME + (VALUE)`.
pub(in crate::standard) fn update(pass: &mut Pass, label: Label, line: &mut Cursor) -> Result {
    pass.has_learned |= pass.assumptions.variables.insert(label.name);
    match line.take_rest() {
        [operator, equal, value @ ..] if equal.is(Mark::Equal) => {
            let name = Token { at: label.at, ..equal.with(Kind::Name(label.name)) };
            let [open, close] = [Mark::Open, Mark::Close].map(|it| equal.with(Kind::Mark(it)));
            let tokens = [&[name, *operator, open], value, &[close]].concat();
            assign(pass, Some(label), None, &mut Cursor::new(&tokens, label.at))
        }
        _ => Err(error(label.at, "= and a value must follow this")),
    }
}

/// `label` is the name before the directive, if the directive is what defines it.
pub(in crate::standard) fn run(
    pass: &mut Pass,
    directive: Scope,
    label: Option<Label>,
    line: &mut Cursor,
) -> Result {
    match directive {
        Scope::Procedure | Scope::Plain => {
            open_code_scope(pass, directive == Scope::Procedure, label, line)?
        }
        Scope::Enumeration => open(pass, ScopeKind::Enumeration { next: 0 }, line.eat_name(), 0)?,
        Scope::Structure | Scope::Union if label.is_some() => {
            return Err(error(pass.statement_at, "k1 has ca65's structures, and not 64tass's")
                .help("write .struct NAME"));
        }
        Scope::Structure | Scope::Union => {
            let kind = ScopeKind::Structure { is_union: directive == Scope::Union, size: 0 };
            open(pass, kind, line.eat_name(), member_offset(pass))?;
        }
        Scope::EndProcedure | Scope::EndPlain | Scope::EndEnumeration | Scope::EndStructure => {
            close(pass, directive)?
        }
        Scope::Subroutine => {
            line.take_rest();
            pass.symbols.start_zone();
        }
        Scope::Zone => {
            line.eat_name();
            let outer = pass.symbols.context;
            pass.symbols.start_zone();
            if line.is_at(Mark::OpenBrace) {
                let (body, _) = blocks::in_braces(pass, line)?;
                pass.enter(Lines::of_body(&body), Purpose::Zone(outer), Bindings::default())?;
            }
        }
        Scope::Export | Scope::GlobalZeroPage | Scope::Import | Scope::ImportZeroPage => {
            declare(pass, directive, line)?
        }
        Scope::Weak => pass.weak.open(),
        Scope::EndWeak => {
            let nothing = || error(pass.statement_at, "there is nothing for this to end");
            pass.weak.close().ok_or_else(nothing)?
        }
        Scope::AcmeSet => set_variable(pass, line)?,
        Scope::AcmeAddress if line.is_at(Mark::OpenBrace) => {
            let (body, _) = blocks::in_braces(pass, line)?;
            pass.enter(Lines::of_body(&body), Purpose::Branch, Bindings::default())?;
        }
        Scope::AcmeAddress => {
            let label = take_name(line)?;
            line.expect(Mark::Equal, "=")?;
            assign(pass, Some(label), Some(Mark::Equal), line)?;
        }
    }
    Ok(())
}

/// ca65 has the name after the directive. 64tass has it before, and there it is always a label.
fn open_code_scope(
    pass: &mut Pass,
    is_procedure: bool,
    named_before: Option<Label>,
    line: &mut Cursor,
) -> Result {
    let label = match named_before {
        Some(label) => Some(label),
        None if is_procedure || !line.is_at_end() => Some(take_name(line)?),
        None => None,
    };
    has_zero_page_size(pass, line)?;
    let is_ca65 = label.is_some() && named_before.is_none()
        || pass.sources.text_at(pass.statement_at).eq_ignore_ascii_case(".scope");
    let is_label = is_procedure || named_before.is_some();
    let defined = label.filter(|_| is_label).map(|it| define_label(pass, it)).transpose();
    if let (true, Some(label), Ok(Some(symbol))) = (is_procedure, named_before, &defined) {
        pass.procedures.push(*symbol);
        if pass.assumptions.unused_procedures.contains(&label.at) {
            let [start, end] = [Scope::Procedure, Scope::EndProcedure].map(Directive::Scope);
            return blocks::up_to(pass, &[start], end, ".pend").map(drop);
        }
    }
    open(pass, ScopeKind::Code, label.map(|label| label.name), pass.layout.here())?;
    if !is_ca65 {
        pass.symbols.ignore_case_in_scope();
    }
    defined.map(drop)
}

fn open(pass: &mut Pass, kind: ScopeKind, name: Option<Name>, start: i64) -> Result {
    if pass.open_scopes.len() == MAX_NESTING {
        return Err(fatal(pass.statement_at, format!("scopes are nested {MAX_NESTING} deep here")));
    }
    let is_scope = name.is_some() || kind == ScopeKind::Code;
    let outer = is_scope.then(|| pass.symbols.start_scope(name, pass.names));
    pass.open_scopes.push(OpenScope { kind, at: pass.statement_at, outer, start });
    Ok(())
}

fn close(pass: &mut Pass, directive: Scope) -> Result {
    let matches = |scope: &mut OpenScope| match scope.kind {
        ScopeKind::Code => matches!(directive, Scope::EndProcedure | Scope::EndPlain),
        ScopeKind::Enumeration { .. } => directive == Scope::EndEnumeration,
        ScopeKind::Structure { .. } => directive == Scope::EndStructure,
    };
    let Some(scope) = pass.open_scopes.pop_if(matches) else {
        return Err(error(pass.statement_at, "there is nothing for this to end"));
    };
    let size = match scope.kind {
        ScopeKind::Structure { size, .. } => size,
        _ => pass.layout.here() - scope.start,
    };
    if let Some(outer) = scope.outer {
        pass.symbols.end_scope(outer, size);
    }
    if directive == Scope::EndStructure {
        add_member_size(pass, size);
    }
    Ok(())
}

/// Reads the names after `.export`, `.import` and their kin.
fn declare(pass: &mut Pass, directive: Scope, line: &mut Cursor) -> Result {
    loop {
        let label = take_name(line)?;
        if has_zero_page_size(pass, line)?
            || matches!(directive, Scope::GlobalZeroPage | Scope::ImportZeroPage)
        {
            pass.deferred.zero_page_names.insert(label.name);
        }
        if matches!(directive, Scope::Import | Scope::ImportZeroPage) {
            pass.defer_check(Check::Import(pass.symbols.reference_to(label.name), label.at));
        } else if line.eat(Mark::Equal) || line.eat(Mark::ColonEqual) {
            assign(pass, Some(label), Some(Mark::Equal), line)?;
        }
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

/// Reads a line inside a structure or an enumeration.
pub(in crate::standard) fn member(pass: &mut Pass, line: &mut Cursor) -> Result {
    let directive_at = |pass: &Pass, line: &Cursor| {
        let name = line.peek()?.name().filter(|&name| pass.names.text(name).starts_with('.'))?;
        pass.names.roles(name).directive
    };
    let label = if directive_at(pass, line).is_none() { Some(take_name(line)?) } else { None };
    line.eat(Mark::Colon);
    if let (Some(label), Some(ScopeKind::Enumeration { next })) =
        (label, pass.open_scopes.last().map(|it| it.kind))
    {
        let value = if line.eat(Mark::Equal) { expression::constant(pass, line)? } else { next };
        if let Some(scope) = pass.open_scopes.last_mut() {
            scope.kind = ScopeKind::Enumeration { next: value.wrapping_add(1) };
        }
        return pass
            .define(label.name, label.at, SymbolKind::Constant, Value::Number(value))
            .map(drop);
    }

    let directive = directive_at(pass, line);
    pass.statement_at = line.location();
    line.take(1);
    let item_size = match directive {
        Some(Directive::Scope(directive)) => return run(pass, directive, None, line),
        Some(Directive::Placement(Placement::Origin)) => return set_member_offset(pass, line),
        Some(Directive::Data(Data::Bytes | Data::Reserve)) => 1,
        Some(Directive::Data(Data::Words | Data::BigEndianWords)) => 2,
        Some(Directive::Data(Data::Triples)) => 3,
        Some(Directive::Data(Data::Doubles)) => 4,
        Some(Directive::Data(Data::Tag)) => tag_size(pass, line)?,
        _ => {
            return Err(error(
                pass.statement_at,
                "a member is one of .byte, .word, .dword, .res and .tag",
            ));
        }
    };
    let count =
        if line.is_at_end() { 1 } else { expression::count(pass, line, "a count", MEMORY_SIZE)? };
    let (offset, size) = (member_offset(pass), item_size as i64 * count as i64);
    add_member_size(pass, size);
    if let Some(label) = label {
        let symbol =
            pass.define(label.name, label.at, SymbolKind::Constant, Value::Number(offset))?;
        pass.symbols.set_size(symbol, size);
    }
    Ok(())
}

fn member_offset(pass: &Pass) -> i64 {
    match pass.open_scopes.last() {
        Some(OpenScope { kind: ScopeKind::Structure { is_union: true, .. }, start, .. }) => *start,
        Some(OpenScope { kind: ScopeKind::Structure { size, .. }, start, .. }) => start + size,
        _ => 0,
    }
}

fn set_member_offset(pass: &mut Pass, line: &mut Cursor) -> Result {
    let offset = expression::count(pass, line, "an origin", MEMORY_SIZE)? as i64;
    let change = offset - member_offset(pass);
    if let Some(scope) = pass.open_scopes.last_mut() {
        scope.start += change;
    }
    Ok(())
}

fn add_member_size(pass: &mut Pass, added: i64) {
    if let Some(OpenScope { kind: ScopeKind::Structure { is_union, size }, .. }) =
        pass.open_scopes.last_mut()
    {
        *size = if *is_union { added.max(*size) } else { *size + added };
    }
}

/// Reads the name of a structure, and returns its size.
pub(in crate::standard) fn tag_size(pass: &mut Pass, line: &mut Cursor) -> Result<usize> {
    let at = line.location();
    let reference = expression::reference(pass, line)?;
    let size =
        pass.symbols.size_of(&reference, pass.names).and_then(|size| usize::try_from(size).ok());
    size.filter(|&size| size <= MEMORY_SIZE)
        .ok_or_else(|| error(at, "there is no .struct of this name above"))
}
