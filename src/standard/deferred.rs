//! What has to wait until every name is defined: operands, data, assertions and guesses.

use foldhash::{HashMap, HashSet};

use super::expression::{Advice, Expression, Expressions, Failure, Node};
use super::layout::{Emitted, Layout, Position};
use super::names::{Name, Names};
use super::operators::Unary;
use super::report::{Caller, Message, Report, Result, error, undefined_name, warning};
use super::sources::{Location, Sources};
use super::symbols::{Case, ExpressionId, Path, Reference, SymbolKind, Symbols, Value};
use crate::diagnostic::nearest;
use crate::firmware::common_address;

/// A program that has its variables at the end would otherwise get a warning for each.
const MAX_LATE_NAMES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    Byte,
    Word,
    BigEndianWord,
    Triple,
    Double,
    ZeroPage,
    Absolute {
        could_be_short: bool,
    },
    /// `from` is the address of the next instruction.
    Branch {
        from: i32,
    },
}

impl Width {
    pub fn size(self) -> usize {
        match self {
            Self::Byte | Self::ZeroPage | Self::Branch { .. } => 1,
            Self::Word | Self::BigEndianWord | Self::Absolute { .. } => 2,
            Self::Triple => 3,
            Self::Double => 4,
        }
    }

    /// Data may be negative, as in every assembler but ca65. An address may not.
    #[inline]
    pub fn holds(self, value: i64) -> bool {
        let limit = 1 << (8 * self.size());
        match self {
            Self::ZeroPage | Self::Absolute { .. } => (0..limit).contains(&value),
            Self::Branch { from } => (-128..128).contains(&value.wrapping_sub(from.into())),
            _ => (-limit / 2..limit).contains(&value),
        }
    }

    pub fn write(self, value: i64, output: &mut [u8]) {
        let [low, high, bank, top, ..] = self.low_bits(value).to_le_bytes();
        match self.size() {
            1 => output[0] = low,
            2 if self == Self::BigEndianWord => output[..2].copy_from_slice(&[high, low]),
            2 => output[..2].copy_from_slice(&[low, high]),
            size => output[..size].copy_from_slice(&[low, high, bank, top][..size]),
        }
    }

    fn low_bits(self, value: i64) -> i64 {
        let value =
            if let Self::Branch { from } = self { value.wrapping_sub(from.into()) } else { value };
        value & ((1 << (8 * self.size())) - 1)
    }
}

/// Bytes of the output that hold the value of an expression.
pub(super) struct Field {
    pub position: Position,
    pub width: Width,
    pub value: Expression,
    /// The index of its statement.
    pub statement: u32,
    pub is_range_forced: bool,
    pub caller: Caller,
}

/// Identifies a value that was needed before it was known: its place, and its turn there.
pub(super) type GuessKey = (Location, usize);

pub(super) enum Check {
    /// The value is not stored anywhere, but a second reading of it deserves a warning.
    Reading(Expression),
    /// As `Reading`, but only whether it is zero matters.
    Truth(Expression),
    /// The message is given if the value is, or else is not, zero.
    Assertion {
        test: ExpressionId,
        fails_if_zero: bool,
        message: Box<Message>,
    },
    Import(Reference, Location),
    /// The message is given unless something uses the name.
    Referenced(Name, Box<Message>),
}

#[derive(Default)]
pub(super) struct Deferred {
    pub fields: Vec<Field>,
    pub checks: Vec<(Check, Caller)>,
    /// Each value that was guessed, with the guess.
    guesses: Vec<(GuessKey, ExpressionId, i64, Caller)>,
    guess_counts: HashMap<Location, usize>,
    /// The names that `.importzp` and `.globalzp` have declared.
    pub zero_page_names: HashSet<Name>,
    /// After an include has failed, every name that it would define would be an error too.
    pub hides_undefined_names: bool,
}

/// The finished tables of a pass.
pub(super) struct Resolver<'a, 's> {
    pub expressions: &'a mut Expressions,
    pub symbols: &'a Symbols,
    pub names: &'a Names,
    pub sources: &'a Sources<'s>,
    pub report: &'a mut Report,
    pub statements: &'a [Emitted],
    pub hides_undefined_names: bool,
}

impl Deferred {
    /// Returns what the last pass found for an expression that has no value yet, or else 0.
    pub fn guess(
        &mut self,
        tree: ExpressionId,
        at: Location,
        caller: Caller,
        known: &HashMap<GuessKey, i64>,
    ) -> i64 {
        let count = self.guess_counts.entry(at).or_default();
        *count += 1;
        let guess = known.get(&(at, *count)).copied().unwrap_or(0);
        self.guesses.push(((at, *count), tree, guess, caller));
        guess
    }

    /// Returns the true value of each guess, and the location of the first that was wrong.
    pub fn check_guesses(
        &self,
        resolver: &mut Resolver,
    ) -> (HashMap<GuessKey, i64>, Option<Location>) {
        let (mut values, mut first_wrong) = (HashMap::default(), None);
        for &(key, tree, guess, caller) in &self.guesses {
            let value = resolver.value(tree, caller).unwrap_or(guess);
            first_wrong = first_wrong.or((value != guess).then_some(key.0));
            values.insert(key, value);
        }
        (values, first_wrong)
    }

    pub fn resolve(&mut self, resolver: &mut Resolver, layout: &mut Layout) {
        for (id, symbol) in resolver.symbols.all() {
            // A string has no value, and yet a name may stand for one.
            if matches!(symbol.value, Value::Expression(tree) if matches!(resolver.expressions.node(tree), Node::String(..)))
            {
                continue;
            }
            let value = resolver.expressions.value_of_symbol(id, resolver.symbols, resolver.names);
            resolver.reported(value, symbol.caller);
        }
        let mut late_names = HashSet::default();
        for field in &self.fields {
            if let Some(value) = resolver.value_for(field, &mut late_names) {
                field.width.write(value, layout.bytes_at(field.position));
            }
        }
        for (check, caller) in self.checks.drain(..) {
            if let Err(message) = resolver.check(check, caller) {
                resolver.report.add(message, caller);
            }
        }
    }
}

impl Resolver<'_, '_> {
    /// Reports the error if there is no value.
    pub fn value(&mut self, tree: ExpressionId, caller: Caller) -> Option<i64> {
        let value = self.expressions.value(tree, self.symbols, self.names);
        self.reported(value, caller)
    }

    fn reported(
        &mut self,
        value: std::result::Result<i64, Failure>,
        caller: Caller,
    ) -> Option<i64> {
        if let Some(message) = value.err().and_then(|failure| self.explain(failure)) {
            self.report.add(message, caller);
        }
        value.ok()
    }

    fn explain(&self, failure: Failure) -> Option<Box<Message>> {
        let (tree, text) = match failure {
            Failure::AlreadyReported => return None,
            Failure::Undefined(_) if self.hides_undefined_names => return None,
            Failure::Undefined(tree) => return Some(self.undefined(tree)),
            Failure::Circular(tree) => {
                (tree, format!("{} is defined in terms of itself", self.text_of(tree)))
            }
            Failure::Invalid(tree, why) => (tree, why.to_owned()),
        };
        Some(error(self.expressions.location(tree), text))
    }

    fn text_of(&self, tree: ExpressionId) -> &str {
        match self.expressions.reference(tree) {
            Some(Reference { name, path: Path::Plain, .. }) => self.names.text(*name),
            _ => self.sources.text_at(self.expressions.location(tree)),
        }
    }

    fn undefined(&self, tree: ExpressionId) -> Box<Message> {
        let (at, written) = (self.expressions.location(tree), self.text_of(tree));
        let message = undefined_name(at, format!("{written} is not defined"));
        let Some(reference) = self.expressions.reference(tree) else { return message };
        if let Path::Unnamed { count, .. } = reference.path {
            let side = if count > 0 { "below" } else { "above" };
            return error(at, format!("there are not enough unnamed labels {side} this"));
        }
        if self.report.is_past_suggestions() {
            return message;
        }
        let mut symbols = self.symbols.all().map(|(_, symbol)| symbol);
        if let Some(elsewhere) = symbols.find(|symbol| symbol.name == reference.name) {
            return undefined_name(
                at,
                format!("{written} is not defined in this part of the source"),
            )
            .see(elsewhere.at, "this one is local, and cannot be seen from there");
        }
        let name = self.names.text(reference.name);
        let known = self.symbols.all().map(|(_, symbol)| self.names.text(symbol.name));
        let is_hex = name.len() <= 4 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
        if let Some(address) = common_address(name) {
            return message
                .help(format!("for the machine's {name}, add the line {name} = ${address}"));
        }
        match nearest(name, known) {
            None if is_hex => message.help(format!("a hex number starts with $, as in ${name}")),
            near => message.suggest(near),
        }
    }

    /// Warns if other assemblers read `expression`, whose value is `ours`, in a way that `differs`.
    fn compare(
        &mut self,
        expression: Expression,
        ours: i64,
        differs: impl Fn(i64) -> bool,
        caller: Caller,
    ) {
        let Some((_, advice)) = expression.other_reading else { return };
        let Some(theirs) = self.other_value(expression).filter(|&it| differs(it)) else { return };
        let (ours, theirs) = (shown(ours), shown(theirs));
        let text = format!("this is {ours} here and in ca65, but {theirs} in other assemblers");
        let message = warning(self.expressions.location(expression.tree), text);
        self.report.add(message.help(advice.to_string()), caller);
    }

    /// Returns what to store in `field`, and reports what is wrong or doubtful about it.
    fn value_for(&mut self, field: &Field, late_names: &mut HashSet<String>) -> Option<i64> {
        let Field { width, value: expression, caller, .. } = *field;
        let value = self.value(expression.tree, caller)?;
        if !self.fits(field, value) {
            return self.value_by_other_reading(field, value);
        }
        self.compare(expression, value, |it| width.low_bits(it) != width.low_bits(value), caller);
        if width == (Width::Absolute { could_be_short: true }) && value < 0x100 {
            self.warn_of_late_name(field, late_names);
        }
        Some(value)
    }

    fn fits(&self, field: &Field, value: i64) -> bool {
        let is_complement =
            || matches!(self.expressions.node(field.value.tree), Node::Unary(Unary::Complement, _));
        field.width.holds(value)
            || is_complement() && field.width.holds(!value)
            || field.is_range_forced && !matches!(field.width, Width::Branch { .. })
    }

    /// `ours` does not fit, so ca65 has no bytes for the field, and another reading is the only one.
    fn value_by_other_reading(&mut self, field: &Field, ours: i64) -> Option<i64> {
        let at = self.expressions.location(field.value.tree);
        let theirs = self.other_value(field.value).filter(|&it| field.width.holds(it));
        let mut message = match theirs {
            Some(theirs) => {
                let text = format!(
                    "this is taken as {}, as in 64tass and ACME; ca65 refuses it",
                    shown(theirs)
                );
                warning(at, text).help(Advice::Brackets.to_string())
            }
            None => out_of_range(field.width, ours, at),
        };
        // The value starts in the argument of a macro call.
        let statement = self.statements[field.statement as usize].at;
        if (at.file, at.line) != (statement.file, statement.line) {
            message = message.see(statement, "the macro uses it here");
        }
        self.report.add(message, field.caller);
        theirs
    }

    fn other_value(&mut self, expression: Expression) -> Option<i64> {
        self.expressions.value(expression.other_reading?.0, self.symbols, self.names).ok()
    }

    fn warn_of_late_name(&mut self, field: &Field, late_names: &mut HashSet<String>) {
        let written = self.text_of(field.value.tree);
        if late_names.len() == MAX_LATE_NAMES || !late_names.insert(written.to_owned()) {
            return;
        }
        let mut text =
            format!("{written} is in zero page, but is defined below, so this takes three bytes");
        if late_names.len() == MAX_LATE_NAMES {
            text += "; further such names are not listed";
        }
        let help = "64tass and DASM would make two. Define it above, or write z: or a: before it";
        let message = warning(self.expressions.location(field.value.tree), text).help(help);
        self.report.add(message, field.caller);
    }

    fn check(&mut self, check: Check, caller: Caller) -> Result {
        match check {
            Check::Reading(expression) | Check::Truth(expression) => {
                let is_truth = matches!(check, Check::Truth(_));
                if let Ok(ours) = self.expressions.value(expression.tree, self.symbols, self.names)
                {
                    let differs = |it| if is_truth { (it == 0) != (ours == 0) } else { it != ours };
                    self.compare(expression, ours, differs, caller);
                }
            }
            Check::Assertion { test, fails_if_zero, message } => {
                if self.value(test, caller).is_some_and(|value| (value == 0) == fails_if_zero) {
                    return Err(message);
                }
            }
            Check::Import(reference, at) => {
                let found = self.symbols.find(&reference, Case::Exact, self.names);
                if found.is_none_or(|symbol| self.symbols[symbol].kind == SymbolKind::Variable) {
                    let name = self.names.text(reference.name);
                    let help = "k1 has no linker. Either .include the file that defines it, or link with \
                        ld65 -o prog.bin -Ln prog.lbl and then run k1 prog.bin@ADDRESS prog.lbl";
                    return Err(error(
                        at,
                        format!("{name} is imported, but this source does not define it"),
                    )
                    .help(help));
                }
            }
            Check::Referenced(name, message) if !self.symbols.is_referenced(name, self.names) => {
                return Err(message);
            }
            Check::Referenced(..) => {}
        }
        Ok(())
    }
}

fn shown(value: i64) -> String {
    if value < 10 { value.to_string() } else { format!("{value} (${value:02X})") }
}

fn out_of_range(width: Width, value: i64, at: Location) -> Box<Message> {
    let value_shown = shown(value);
    match width {
        Width::Branch { from } => {
            let distance = value.wrapping_sub(from.into());
            let (excess, side) =
                if distance > 0 { (distance - 127, "ahead") } else { (-128 - distance, "back") };
            let bytes = if excess == 1 { "byte" } else { "bytes" };
            error(at, format!("this is {excess} {bytes} too far {side} for a branch")).help(
                "a branch reaches 127 bytes ahead and 128 back; use the opposite branch over a jmp",
            )
        }
        Width::Byte if (0x100..0x1_0000).contains(&value) => {
            error(at, format!("{value_shown} does not fit in a byte"))
                .help("put < before it for its low byte, or > for its high byte")
        }
        Width::Byte => error(at, format!("{value_shown} does not fit in a byte")),
        Width::ZeroPage => {
            error(at, format!("{value_shown} is not in zero page, which this mode needs"))
        }
        Width::Absolute { .. } => {
            error(at, format!("{value_shown} is not an address from 0 to $FFFF"))
        }
        _ => error(at, format!("{value_shown} does not fit in {} bytes", width.size())),
    }
}
