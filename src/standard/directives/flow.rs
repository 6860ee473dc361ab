//! The directives that decide which lines are assembled: conditions, macros, repeats and includes.

use std::rc::Rc;

use super::functions::{expand, is_constant, is_defined};
use super::{blocks, scopes};
use crate::standard::deferred::Check;
use crate::standard::encoding::InstructionSet;
use crate::standard::expansion::input::{Bindings, Body, Counter, Frame, Lines, Purpose};
use crate::standard::expansion::macros::{Define, Macro, Style, split_arguments};
use crate::standard::keywords::{Directive, Flow, Placement, Test};
use crate::standard::lexer::{Gap, Kind, Mark, Token};
use crate::standard::limits::MAX_TOKENS;
use crate::standard::names::Name;
use crate::standard::parser::statement::{Label, Spelling, leading_directive};
use crate::standard::parser::{Cursor, expression};
use crate::standard::pass::Pass;
use crate::standard::report::{Result, error, fatal, warning};
use crate::standard::settings::Dialect;
use crate::standard::sources::Location;
use crate::standard::symbols::{SymbolKind, Value};

const REPEATS: [Directive; 3] =
    [Directive::Flow(Flow::Repeat), Directive::Flow(Flow::For), Directive::Flow(Flow::While)];

/// `label` is the name before the directive, if the directive is what defines it.
pub(in crate::standard) fn run(
    pass: &mut Pass,
    directive: Flow,
    spelling: Spelling,
    label: Option<Label>,
    line: &mut Cursor,
) -> Result {
    let at = pass.statement_at;
    match directive {
        Flow::If(test) => {
            let holds = holds(pass, test, line);
            pass.conditions.open(holds.as_ref().ok().copied(), at);
            holds?;
        }
        Flow::ElseIf => {
            let mut test = line.take_rest().to_vec();
            if pass.conditions.next_branch(false, at)? {
                expand(pass, &mut test)?;
                if whole_truth(pass, &test)? {
                    pass.conditions.take_branch();
                }
            }
        }
        Flow::Else => {
            if pass.conditions.next_branch(true, at)? {
                pass.conditions.take_branch();
            }
        }
        Flow::EndIf => pass.conditions.close(at)?,
        Flow::AcmeIf(test) => acme_if(pass, test, line)?,

        Flow::Macro | Flow::AcmeMacro => {
            let style = match spelling {
                Spelling::Bang => Style::Acme,
                Spelling::Bare => Style::Dasm,
                Spelling::Dot if label.is_some() => Style::Tass,
                Spelling::Dot => Style::Ca65,
            };
            let name = label.map_or_else(|| scopes::take_name(line), Ok)?;
            define_macro(pass, name, style, line)?;
        }
        Flow::ExitMacro => exit_macro(pass)?,
        Flow::Local => local(pass, line)?,
        Flow::DeleteMacro => {
            let removed = pass.macros.remove(line.expect_name()?, pass.names);
            removed.ok_or_else(|| error(line.previous(), "there is no such macro"))?;
        }
        Flow::Define => define(pass, line)?,
        Flow::Undefine => {
            let removed = pass.macros.defines.remove(&line.expect_name()?);
            removed.ok_or_else(|| error(line.previous(), "there is no such .define"))?;
        }
        Flow::MacroPackage if line.eat_word("longbranch", pass.names) => {
            pass.settings.has_long_branches = true
        }
        Flow::MacroPackage if line.eat_word("generic", pass.names) => {
            pass.settings.has_generic_macros = true
        }
        Flow::MacroPackage => {
            return Err(error(line.location(), "k1 has the packages generic and longbranch"));
        }

        Flow::Repeat | Flow::For | Flow::While => {
            // The body is taken first, so that an error in this line does not leave it behind.
            let body =
                blocks::up_to(pass, &REPEATS, Directive::Flow(Flow::EndRepeat), ".endrepeat")?;
            if directive == Flow::Repeat {
                repeat(pass, &body, line)?
            } else if line
                .rest()
                .get(1)
                .and_then(Token::name)
                .is_some_and(|it| pass.names.is(it, "in"))
            {
                count_through_range(pass, &body, line)?
            } else {
                start_loop(pass, &body, line)?
            }
        }
        Flow::AcmeFor => acme_for(pass, line)?,
        Flow::AcmeDo if !line.eat_word("while", pass.names) => {
            return Err(line.expected("while").help("k1 has !do while TEST { ... } and !while"));
        }
        Flow::AcmeWhile | Flow::AcmeDo => {
            let test = blocks::up_to_brace(line);
            let (body, _) = blocks::in_braces(pass, line)?;
            start_loop(pass, &body, &mut Cursor::new(test, at))?
        }
        Flow::Comment => _ = blocks::up_to(pass, &[], Directive::Flow(Flow::EndComment), ".endc")?,
        Flow::EndMacro | Flow::EndRepeat | Flow::EndComment => {
            return Err(error(at, "there is nothing for this to end"));
        }
        Flow::Include => include(pass, line)?,
        Flow::IncludeFolder => {
            let folder = blocks::string_or_word(pass, line)?;
            pass.sources.add_folder(&folder).map_err(|why| error(at, why))?;
        }
        Flow::End => {
            line.take_rest();
            end(pass, spelling);
        }
    }
    Ok(())
}

/// In ca65 `.end` ends the whole source, and in the others only its file.
fn end(pass: &mut Pass, spelling: Spelling) {
    let ends_all = spelling == Spelling::Dot && pass.settings.dialect == Dialect::Common;
    let files = pass.input.frames().iter().filter(|it| matches!(it.purpose, Purpose::File));
    if ends_all && files.count() > 1 {
        let text = "this ends the whole source here and in ca65, but only this file in 64tass";
        pass.add_message(warning(pass.statement_at, text).help("a file needs no .end"));
    }
    while let Some(frame) = pass.input.pop() {
        pass.conditions.close_to(frame.condition_depth).ok();
        if !ends_all && matches!(frame.purpose, Purpose::File) {
            break;
        }
    }
}

fn whole_truth(pass: &mut Pass, tokens: &[Token]) -> Result<bool> {
    let mut line = Cursor::new(tokens, pass.statement_at);
    let holds = expression::truth(pass, &mut line)?;
    line.expect_end()?;
    Ok(holds)
}

fn holds(pass: &mut Pass, test: Test, line: &mut Cursor) -> Result<bool> {
    Ok(match test {
        Test::NotZero => expression::truth(pass, line)?,
        Test::Zero => !expression::truth(pass, line)?,
        Test::Negative => expression::constant(pass, line)? < 0,
        Test::NotNegative => expression::constant(pass, line)? >= 0,
        Test::Defined => is_defined(pass, line)?,
        Test::NotDefined => !is_defined(pass, line)?,
        Test::Blank => line.take_rest().is_empty(),
        Test::NotBlank => !line.take_rest().is_empty(),
        Test::Constant => is_constant(pass, line)?,
        Test::NotConstant => !is_constant(pass, line)?,
        Test::Referenced => pass.symbols.is_referenced(line.expect_name()?, pass.names),
        Test::NotReferenced => !pass.symbols.is_referenced(line.expect_name()?, pass.names),
        Test::Nmos => pass.settings.set != InstructionSet::Cmos,
        Test::Cmos => pass.settings.set == InstructionSet::Cmos,
    })
}

/// Reads `TEST { ... }`, and each `else { ... }` or `else if TEST { ... }` after it.
fn acme_if(pass: &mut Pass, test: Test, line: &mut Cursor) -> Result {
    let mut is_taken = holds(pass, test, line)?;
    // `!ifdef NAME` may be followed by a statement without braces.
    let (mut body, mut after) = if test == Test::NotZero || line.is_at(Mark::OpenBrace) {
        blocks::in_braces(pass, line)?
    } else {
        (Body::from([line.take_rest().into()]), Vec::new())
    };
    let mut chosen = None;
    loop {
        chosen = chosen.or(is_taken.then_some(body));
        let mut line = Cursor::new(&after, pass.statement_at);
        if !line.eat_word("else", pass.names) {
            break;
        }
        let word = line.eat_name().and_then(|name| pass.names.roles(name).acme_directive);
        is_taken = match word {
            Some(Directive::Flow(Flow::AcmeIf(test))) => holds(pass, test, &mut line)?,
            _ => true,
        };
        (body, after) = blocks::in_braces(pass, &mut line)?;
    }
    chosen.map_or(Ok(()), |body| {
        pass.enter(Lines::of_body(&body), Purpose::Branch, Bindings::default())
    })
}

pub(in crate::standard) fn define_macro(
    pass: &mut Pass,
    Label { name, at, .. }: Label,
    style: Style,
    line: &mut Cursor,
) -> Result {
    let list = blocks::up_to_brace(line);
    let body = if style == Style::Acme {
        blocks::in_braces(pass, line)?.0
    } else {
        let starts = [Directive::Flow(Flow::Macro), Directive::Placement(Placement::Segment)];
        let starts = if style == Style::Ca65 { &starts[..1] } else { &starts };
        blocks::up_to(pass, starts, Directive::Flow(Flow::EndMacro), ".endmacro")?
    };
    let body =
        if pass.macros.defines.is_empty() { body } else { with_defines_replaced(pass, &body)? };
    let mut parameters = Vec::new();
    for tokens in split_arguments(list, true) {
        let mut parameter = Cursor::new(tokens, at);
        parameter.eat(Mark::Tilde);
        let name = parameter.expect_name()?;
        let default = if parameter.eat(Mark::Equal) { parameter.take_rest() } else { &[] };
        parameter.expect_end()?;
        parameters.push((name, default.to_vec()));
    }
    if matches!(style, Style::Tass | Style::TassSegment) {
        check_no_text_parameters(pass, &body)?;
    }
    pass.macros.add(Macro { name, at, style, parameters, body }, pass.names)
}

/// In ca65 a macro keeps the meaning that a `.define` has where the macro is written.
fn with_defines_replaced(pass: &mut Pass, body: &Body) -> Result<Body> {
    let mut lines = Vec::new();
    for tokens in body.iter() {
        let mut line = tokens.to_vec();
        let directive = leading_directive(&line, false, pass.names);
        if !matches!(directive, Some((_, Directive::Flow(Flow::Define | Flow::Undefine)))) {
            let work = pass.macros.expand_defines(&mut line)?;
            pass.input.spend(work + line.len(), pass.statement_at)?;
        }
        lines.push(line.into());
    }
    Ok(lines.into())
}

/// 64tass replaces `@1` even inside a string, so leaving it there would give other bytes.
fn check_no_text_parameters(pass: &Pass, body: &Body) -> Result {
    for token in body.iter().flatten() {
        if let Kind::String(string) = token.kind
            && pass.names.string(string).contains("@1")
        {
            return Err(error(token.at, "k1 does not replace @1 in a string")
                .help("write \\1 outside the quotes"));
        }
    }
    Ok(())
}

pub(in crate::standard) fn call(pass: &mut Pass, called: &Macro, line: &mut Cursor) -> Result {
    pass.links.push((pass.statement_at, called.at));
    pass.input.spend(called.parameters.len(), pass.statement_at)?;
    let arguments = match line.take_rest() {
        [arguments @ .., colon] if called.style == Style::Acme && colon.is(Mark::Colon) => {
            arguments
        }
        arguments => arguments,
    };
    let mut bindings = called.bind(arguments, pass.statement_at, pass.names)?;
    if called.style == Style::Acme {
        for (parameter, argument) in &mut bindings.by_name {
            *argument = acme_argument(pass, *parameter, argument)?;
        }
    }
    let outer = pass.symbols.context;
    match called.style {
        Style::Tass => {
            pass.symbols.start_scope(None, pass.names);
            pass.symbols.ignore_case_in_scope();
        }
        Style::Dasm | Style::Acme => pass.symbols.start_locals(),
        Style::Ca65 | Style::TassSegment => {}
    }
    let has_own_labels = !matches!(called.style, Style::Ca65 | Style::TassSegment);
    pass.enter(
        Lines::of_body(&called.body),
        Purpose::Macro(has_own_labels.then_some(outer)),
        bindings,
    )
}

/// ACME passes a value, or with `~` a name, where the others pass text. The value becomes a hidden
/// constant, so that `*` and local labels mean what they do at the call.
fn acme_argument(pass: &mut Pass, parameter: Name, argument: &[Token]) -> Result<Vec<Token>> {
    let first = match *argument {
        [tilde, name] if tilde.is(Mark::Tilde) => return Ok(vec![name]),
        [only @ Token { kind: Kind::String(_) | Kind::Number(..), .. }] => return Ok(vec![only]),
        [first, ..] => first,
        [] => return Err(error(pass.statement_at, "an argument of this call is empty")),
    };
    let mut line = Cursor::new(argument, first.at);
    let value = expression::parse(pass, &mut line)?;
    line.expect_end()?;
    pass.defer_check(Check::Reading(value));
    let text = pass.names.text(parameter).trim_start_matches(['.', '@', '_']).to_owned();
    let name = pass.names.intern(&text);
    let name = pass.names.unique_copy(name);
    pass.define(name, first.at, SymbolKind::Constant, Value::Expression(value.tree))?;
    Ok(vec![first.with(Kind::Name(name))])
}

fn exit_macro(pass: &mut Pass) -> Result {
    if !pass.input.frames().iter().any(|frame| matches!(frame.purpose, Purpose::Macro(_))) {
        return Err(error(pass.statement_at, "this is not inside a macro"));
    }
    while let Some(frame) = pass.input.pop() {
        pass.conditions.close_to(frame.condition_depth).ok();
        if matches!(frame.purpose, Purpose::Macro(_)) {
            return after_frame(pass, frame);
        }
    }
    Ok(())
}

fn local(pass: &mut Pass, line: &mut Cursor) -> Result {
    loop {
        let name = line.expect_name()?;
        let token = Token {
            kind: Kind::Name(pass.names.unique_copy(name)),
            at: line.previous(),
            gap: Gap::Space,
        };
        match pass.input.top_mut() {
            Some(frame) if !matches!(frame.purpose, Purpose::File) => {
                frame.bindings.by_name.push((name, vec![token]))
            }
            _ => return Err(error(pass.statement_at, "this is not inside a macro")),
        }
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

/// Brackets after the name hold parameters only if they hold nothing but names, and text follows.
fn define(pass: &mut Pass, line: &mut Cursor) -> Result {
    let name = line.expect_name()?;
    let (mut parameters, mut after) = (Vec::new(), *line);
    if after.eat(Mark::Open) {
        while let Some(parameter) = after.eat_name() {
            parameters.push(parameter);
            after.eat(Mark::Comma);
        }
    }
    if after.eat(Mark::Close) && after.peek().is_some() {
        *line = after;
    } else {
        parameters.clear();
    }
    pass.macros.defines.insert(name, Define { parameters, tokens: line.take_rest().to_vec() });
    Ok(())
}

fn repeat(pass: &mut Pass, body: &Body, line: &mut Cursor) -> Result {
    let count = expression::count(pass, line, "a repeat's count", MAX_TOKENS)?;
    let name = if line.eat(Mark::Comma) { Some(line.expect_name()?) } else { None };
    if count == 0 {
        return Ok(());
    }
    start_counting(pass, body, name, 0, count as i64 - 1)
}

/// Reads 64tass's `NAME in range(END)` or `NAME in range(FIRST, END)`.
fn count_through_range(pass: &mut Pass, body: &Body, line: &mut Cursor) -> Result {
    let name = line.expect_name()?;
    line.take(1);
    if !line.eat_word("range", pass.names) {
        return Err(line.expected("range"));
    }
    line.expect(Mark::Open, "a (")?;
    let (mut first, mut end) = (0, expression::constant(pass, line)?);
    if line.eat(Mark::Comma) {
        (first, end) = (end, expression::constant(pass, line)?);
    }
    line.expect(Mark::Close, "a closing )")?;
    if first < end { start_counting(pass, body, Some(name), first, end - 1) } else { Ok(()) }
}

/// Reads `NAME, FIRST, LAST {`, or the older `NAME, COUNT {`, which counts from 1.
fn acme_for(pass: &mut Pass, line: &mut Cursor) -> Result {
    let name = Some(line.expect_name()?);
    line.expect(Mark::Comma, "a comma")?;
    let first = expression::constant(pass, line)?;
    let last = if line.eat(Mark::Comma) { Some(expression::constant(pass, line)?) } else { None };
    let (body, _) = blocks::in_braces(pass, line)?;
    match last {
        Some(last) => start_counting(pass, &body, name, first, last),
        None if first > 0 => start_counting(pass, &body, name, 1, first),
        None => Ok(()),
    }
}

fn start_counting(
    pass: &mut Pass,
    body: &Body,
    name: Option<Name>,
    value: i64,
    last: i64,
) -> Result {
    let counter = Counter { name, value, last, at: pass.statement_at };
    pass.enter(Lines::of_body(body), Purpose::Count(counter), counter.bindings())
}

/// Reads 64tass's `.for NAME = FIRST, TEST, STEP` or `.while TEST`.
fn start_loop(pass: &mut Pass, body: &Body, line: &mut Cursor) -> Result {
    let at = pass.statement_at;
    let (test, step) = match split_arguments(line.take_rest(), true)[..] {
        [test] => (test, &[][..]),
        [first, test, step] => {
            if !first.is_empty() {
                scopes::set_variable(pass, &mut Cursor::new(first, at))?;
            }
            (test, step)
        }
        _ => return Err(error(at, "this is written .for i = 0, i < 10, i = i + 1")),
    };
    if !whole_truth(pass, test)? {
        return Ok(());
    }
    let purpose = Purpose::Loop { test: Rc::from(test), step: Rc::from(step) };
    pass.enter(Lines::of_body(body), purpose, Bindings::default())
}

/// Does what is due after the last line of `frame`, which may be to start it again.
pub(in crate::standard) fn after_frame(pass: &mut Pass, mut frame: Frame) -> Result {
    let at = frame.expansion.unwrap_or(pass.statement_at);
    let goes_on = match &mut frame.purpose {
        Purpose::Macro(Some(outer)) | Purpose::Zone(outer) => {
            pass.symbols.context = *outer;
            false
        }
        Purpose::RunAt => {
            pass.layout.end_run_at();
            false
        }
        Purpose::Inverted(outer) => {
            pass.layout.inverted_bits = *outer;
            false
        }
        Purpose::Count(counter) if counter.value != counter.last => {
            counter.value += if counter.last > counter.value { 1 } else { -1 };
            frame.bindings = counter.bindings();
            true
        }
        Purpose::Loop { test, step } => {
            pass.input.spend(test.len() + step.len(), at)?;
            if !step.is_empty() {
                scopes::set_variable(pass, &mut Cursor::new(step, at))?;
            }
            whole_truth(pass, test)?
        }
        _ => false,
    };
    if goes_on && let Lines::Body { next, .. } = &mut frame.lines {
        *next = 0;
        pass.input.push(frame, at)?;
    }
    Ok(())
}

fn include(pass: &mut Pass, line: &mut Cursor) -> Result {
    let at = line.location();
    let name = blocks::string_or_word(pass, line)?;
    line.expect_end()?;
    pass.input.spend(100, at)?;
    let file = pass.sources.include(&name, pass.statement_at.file).map_err(|why| {
        pass.deferred.hides_undefined_names = true;
        error(at, why)
    })?;
    pass.links.push((at, Location { file, ..Location::default() }));
    let is_this_file =
        |frame: &&Frame| matches!(frame.lines, Lines::File { file: open, .. } if open == file);
    // A file may include itself once, if a condition guards it.
    if pass.input.frames().iter().filter(is_this_file).count() > 1 {
        return Err(fatal(at, format!("{name} includes itself")));
    }
    pass.enter(Lines::of_file(file), Purpose::File, Bindings::default())
}
