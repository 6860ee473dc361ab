//! Reading the source line by line, and handing each statement to the code that assembles it.

use super::deferred::Check;
use super::directives::{data, flow, functions, placement, scopes, setting};
use super::expansion::input::{Bindings, Lines, Purpose};
use super::expansion::macros::Style;
use super::instruction;
use super::keywords::{Directive, Flow, Placement, Scope, Setting};
use super::lexer::{Mark, Token};
use super::parser::Cursor;
use super::parser::statement::{self, Label, Operation, Spelling, leading_directive};
use super::pass::{Pass, ScopeKind};
use super::report::{Result, error};
use super::settings::Dialect;
use super::sources::FileId;

/// Assembles `file`. It fails only if it is pointless to go on; other errors are in the report.
pub(super) fn read_file(pass: &mut Pass, file: FileId) -> Result {
    pass.enter(Lines::of_file(file), Purpose::File, Bindings::default())?;
    let mut line = Vec::new();
    while pass.input.top().is_some() {
        let result = match pass.input.read_line(&mut line, pass.sources, pass.names) {
            Ok(true) => assemble_line(pass, &mut line),
            Ok(false) => leave_frame(pass),
            Err(message) if pass.conditions.is_skipping() && !message.is_fatal() => Ok(()),
            Err(message) => Err(message),
        };
        match result {
            Err(message) if message.is_fatal() => return Err(message),
            Err(message) => pass.add_message(message),
            Ok(()) => {}
        }
    }
    Ok(())
}

fn leave_frame(pass: &mut Pass) -> Result {
    let Some(depth) = pass.input.top().map(|frame| frame.condition_depth) else { return Ok(()) };
    if let Err(message) = pass.conditions.close_to(depth) {
        pass.add_message(message);
    }
    pass.input.pop().map_or(Ok(()), |frame| flow::after_frame(pass, frame))
}

fn assemble_line(pass: &mut Pass, line: &mut Vec<Token>) -> Result {
    let Some(first) = line.first().copied() else { return Ok(()) };
    let has_bare_words = pass.settings.dialect == Dialect::Dasm;
    let directive = leading_directive(line, has_bare_words, pass.names);
    if pass.conditions.is_skipping() {
        match directive {
            Some((_, Directive::Flow(Flow::If(_)))) => {
                pass.conditions.open(None, first.at);
                return Ok(());
            }
            Some((index, Directive::Flow(Flow::ElseIf | Flow::Else | Flow::EndIf))) => {
                _ = line.drain(..index)
            }
            _ => return Ok(()),
        }
    }
    match directive.map(|(_, directive)| directive) {
        // The name of a definition is not replaced, and its functions wait until it is used.
        Some(Directive::Flow(Flow::Define | Flow::Undefine)) => {}
        // It is expanded only if it is tested, as it may be inside a branch that is skipped.
        Some(Directive::Flow(Flow::ElseIf)) => {}
        Some(Directive::Flow(Flow::If(_))) => {
            // Its .else and .endif must find it open, even if it has an error.
            functions::expand(pass, line).inspect_err(|_| pass.conditions.open(None, first.at))?;
        }
        _ => functions::expand(pass, line)?,
    }

    let mut line = Cursor::new(line, first.at);
    let is_in_table = pass.open_scopes.last().is_some_and(|scope| scope.kind != ScopeKind::Code);
    if is_in_table && !matches!(directive, Some((_, Directive::Flow(_)))) {
        scopes::member(pass, &mut line)?;
        return line.expect_end();
    }
    while line.peek().is_some() {
        let needs_separator = assemble_statement(pass, &mut line)?;
        if needs_separator && !(line.is_at_end() && line.eat(Mark::Colon)) {
            return line.expect_end();
        }
    }
    Ok(())
}

/// Returns false if it has taken only a label, which another may follow.
fn assemble_statement(pass: &mut Pass, line: &mut Cursor) -> Result<bool> {
    pass.statement_address = pass.layout.here();
    let mut label = statement::label(pass, line);
    if let Some(label) = label {
        let mut rest = *line;
        let is_alone = line.peek().is_none();
        if is_alone
            || label.has_colon && statement::label(pass, &mut rest).is_some_and(|it| it.has_colon)
        {
            define_lone_label(pass, label)?;
            return Ok(false);
        }
    }
    let start = line.location();
    let operation = statement::operation(pass, label, line);
    pass.statement_at = start.to(line.previous());

    let is_taken = |label: &Label| {
        operation.as_ref().is_ok_and(|it| takes_label(it, *label, line, pass.settings.dialect))
    };
    let mut symbol = None;
    if let Some(label) = label.take_if(|label| !is_taken(label)) {
        // The rest of the line is assembled even so, so that the addresses below it are right.
        symbol =
            scopes::define_label(pass, label).map_err(|message| pass.add_message(message)).ok();
    }
    match operation? {
        Operation::Instruction(mnemonic) => instruction::assemble(pass, mnemonic, line)?,
        Operation::Shorthand(shorthand) => instruction::assemble_shorthand(pass, shorthand, line)?,
        Operation::Call(called) => flow::call(pass, &called, line)?,
        Operation::Assignment(mark) => scopes::assign(pass, label, Some(mark), line)?,
        Operation::Update => {
            let label = label.ok_or_else(|| error(start, "a name must come before this"))?;
            scopes::update(pass, label, line)?
        }
        Operation::Origin => placement::run(pass, Placement::Origin, Spelling::Dot, None, line)?,
        Operation::Directive(directive, spelling) => {
            run_directive(pass, directive, spelling, label, line)?
        }
    }
    if let Some(symbol) = symbol {
        pass.symbols.set_size(symbol, pass.layout.here() - pass.statement_address);
    }
    Ok(true)
}

/// A word such as `.bogus`, or an indented `rst`, is a mistake unless something uses it as a label.
fn define_lone_label(pass: &mut Pass, label: Label) -> Result {
    let text = pass.names.text(label.name);
    let is_dotted = text.starts_with('.') && pass.settings.dialect == Dialect::Common;
    let is_indented = label.at.start > 0 && !text.starts_with(['+', '-', '.']);
    if !label.has_colon && (is_dotted || is_indented) {
        let message = statement::unknown_word(pass, text, label.at);
        pass.report.count_attempt();
        pass.defer_check(Check::Referenced(label.name, message));
    }
    scopes::define_label(pass, label).map(drop)
}

/// Whether the name before `operation` is what it defines, and not a label for this address.
fn takes_label(operation: &Operation, label: Label, line: &Cursor, dialect: Dialect) -> bool {
    match operation {
        Operation::Assignment(_) | Operation::Update => true,
        Operation::Directive(directive, spelling) => match directive {
            Directive::Constant | Directive::Variable => true,
            Directive::Flow(Flow::Macro) => true,
            Directive::Scope(Scope::Structure | Scope::Union) => !label.has_colon,
            Directive::Scope(Scope::Procedure | Scope::Plain) => line.is_at_end(),
            Directive::Placement(Placement::Segment) => placement::is_macro_segment(line),
            // In DASM a label on this line is at the new address.
            Directive::Placement(Placement::Origin) => {
                *spelling == Spelling::Bare || dialect == Dialect::Dasm
            }
            _ => false,
        },
        _ => false,
    }
}

fn run_directive(
    pass: &mut Pass,
    directive: Directive,
    spelling: Spelling,
    label: Option<Label>,
    line: &mut Cursor,
) -> Result {
    let is_dasm = matches!(
        directive,
        Directive::Flow(Flow::If(_) | Flow::Macro | Flow::Repeat)
            | Directive::Setting(_)
            | Directive::Scope(_)
    );
    if spelling == Spelling::Bang {
        pass.note_dialect(Dialect::Acme);
    } else if spelling == Spelling::Bare && is_dasm
        || directive == Directive::Setting(Setting::DasmProcessor)
    {
        pass.note_dialect(Dialect::Dasm);
    }
    if pass.input.top().is_none() {
        return Ok(());
    }
    match directive {
        Directive::Placement(Placement::Segment) if placement::is_macro_segment(line) => {
            let missing = || error(pass.statement_at, "a name in double quotes must follow this");
            flow::define_macro(pass, label.ok_or_else(missing)?, Style::TassSegment, line)
        }
        Directive::Data(directive) => data::run(pass, directive, line),
        Directive::Flow(directive) => flow::run(pass, directive, spelling, label, line),
        Directive::Placement(directive) => placement::run(pass, directive, spelling, label, line),
        Directive::Scope(directive) => scopes::run(pass, directive, label, line),
        Directive::Setting(directive) => setting::run(pass, directive, line),
        Directive::Constant => scopes::assign(pass, label, Some(Mark::Equal), line),
        Directive::Variable => scopes::assign(pass, label, None, line),
    }
}
