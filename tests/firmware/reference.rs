//! A plain assembler for KRUSADER's language, to hold the firmware against. It follows
//! `docs/krusader.md`, and knows nothing of where code may not go.

use std::collections::BTreeMap;

use k1::Edition;

use crate::opcodes::encode;
use crate::source::Line;

#[derive(Debug, Default)]
pub struct Assembly {
    pub code: BTreeMap<u16, u8>,
    pub globals: Vec<(String, u16)>,
    /// The rows that `A` prints.
    pub report: Vec<String>,
}

#[derive(Debug)]
pub struct Failure {
    pub code: &'static str,
    /// The row after the error is one of these. Of several faulty references, any may be named.
    pub evidence: Vec<String>,
}

impl Assembly {
    /// The global table as it lies in memory, newest first.
    pub fn global_records(&self) -> Vec<u8> {
        let record = |(name, value): &(String, u16)| {
            [format!("{name:6}").as_bytes(), &value.to_le_bytes()].concat()
        };
        self.globals.iter().rev().flat_map(record).collect()
    }
}

pub fn assemble(lines: &[Line], edition: Edition) -> Result<Assembly, Failure> {
    let mut assembler = Assembler { edition, address: 0x300, ..Assembler::default() };
    assembler.assembly.report.push("0300".into());
    for (number, line) in lines.iter().enumerate() {
        if let Line::Statement { label, operation, argument, .. } = line {
            assembler.listed = line.listed(number);
            assembler.statement(number, label, operation, argument)?;
        }
    }
    refuse("SYM", assembler.forwards.iter())?;
    assembler.report_last_address();
    Ok(assembler.assembly)
}

enum Value {
    Known(u16),
    Later { name: String, offset: i8 },
}

struct Forward {
    name: String,
    offset: i8,
    instruction: u16,
    is_branch: bool,
    /// See [`other_reading`].
    other_reading: i16,
}

#[derive(Default)]
struct Assembler {
    edition: Edition,
    assembly: Assembly,
    address: u16,
    locals: Vec<(String, u16)>,
    forwards: Vec<Forward>,
    listed: String,
}

impl Assembler {
    fn statement(
        &mut self,
        number: usize,
        label: &str,
        operation: &str,
        argument: &str,
    ) -> Result<(), Failure> {
        match operation {
            ".=" => {
                let value = self.known(argument)?;
                return self.define_global(label, value);
            }
            ".M" => return self.module(number, label, argument),
            _ if label.is_empty() => {}
            _ => self.define(label, self.address)?,
        }
        let bytes = match operation {
            ".B" => vec![u8::try_from(self.known(argument)?).map_err(|_| self.error("SYN"))?],
            ".W" => self.known(argument)?.to_le_bytes().to_vec(),
            ".S" => between(argument, "'", "'")
                .filter(|text| !text.contains('\''))
                .ok_or_else(|| self.error("SYN"))?
                .into(),
            _ => self.instruction(operation, argument).ok_or_else(|| self.error("ADD"))?,
        };
        if self.forwards.len() > 85 {
            return Err(self.error("OVF"));
        }
        for byte in bytes {
            self.assembly.code.insert(self.address, byte);
            self.address += 1;
        }
        Ok(())
    }

    fn module(&mut self, number: usize, label: &str, argument: &str) -> Result<(), Failure> {
        refuse("SYM", self.forwards.iter().filter(|forward| forward.name.starts_with('.')))?;
        self.locals.clear();
        if !argument.is_empty() {
            let Some(Value::Known(address)) = self.term(argument) else {
                return Err(self.error("SYN"));
            };
            self.report_last_address();
            self.address = address;
        }
        self.assembly.report.push(format!("{label:6} {number:03X} {:04X}", self.address));
        self.define_global(label, self.address)
    }

    fn report_last_address(&mut self) {
        let row = self.assembly.report.last_mut().expect("the report has a first row");
        *row += &format!("-{:04X}", self.address.wrapping_sub(1));
    }

    fn instruction(&mut self, mnemonic: &str, argument: &str) -> Option<Vec<u8>> {
        if argument.is_empty() {
            return Some(vec![encode(mnemonic, "", self.edition)?]);
        }
        let forms = [("#", ""), ("(", ",X)"), ("(", "),Y"), ("(", ")"), ("", ",X"), ("", ",Y")];
        let (before, after, expression) = forms
            .into_iter()
            .find_map(|(before, after)| Some((before, after, between(argument, before, after)?)))
            .unwrap_or(("", "", argument));
        let edition = self.edition;
        let opcode = |size: char| encode(mnemonic, &format!("{before}{size}{after}"), edition);

        let (instruction, other_reading) = (self.address, other_reading(expression));
        match self.expression(expression)? {
            Value::Later { name, offset } => {
                let is_branch = opcode('r').is_some();
                self.forwards.push(Forward { name, offset, instruction, is_branch, other_reading });
                Some(if is_branch { vec![opcode('r')?, 0] } else { vec![opcode('w')?, 0, 0] })
            }
            Value::Known(value) => match (opcode('r'), opcode('b'), value.to_le_bytes()) {
                (Some(branch), ..) => {
                    Some(vec![branch, branch_offset(instruction, value, other_reading)?])
                }
                (_, Some(narrow), [low, 0]) => Some(vec![narrow, low]),
                (.., [low, high]) => Some(vec![opcode('w')?, low, high]),
            },
        }
    }

    fn known(&self, text: &str) -> Result<u16, Failure> {
        match self.expression(text) {
            Some(Value::Known(value)) => Ok(value),
            _ => Err(self.error("SYN")),
        }
    }

    fn expression(&self, text: &str) -> Option<Value> {
        let Some(sum) = text.strip_prefix(['<', '>']) else { return self.sum(text) };
        let Value::Known(value) = self.sum(sum)? else { return None };
        Some(Value::Known(if text.starts_with('<') { value & 0xFF } else { value >> 8 }))
    }

    fn sum(&self, text: &str) -> Option<Value> {
        self.term(text).or_else(|| {
            let (term, signed) = text.split_at(text.rfind(['+', '-'])?);
            let digits = hex(&signed[1..], 2)?;
            if term == "*" {
                let distance = if signed.starts_with('-') { digits.wrapping_neg() } else { digits };
                return Some(Value::Known(self.address.wrapping_add(distance)));
            }
            let byte = digits.to_le_bytes()[0].cast_signed();
            let offset = if signed.starts_with('-') { byte.wrapping_neg() } else { byte };
            Some(match self.term(term)? {
                Value::Known(value) => Value::Known(value.wrapping_add_signed(offset.into())),
                Value::Later { name, .. } => Value::Later { name, offset },
            })
        })
    }

    fn term(&self, text: &str) -> Option<Value> {
        match text.as_bytes() {
            [b'$', ..] => hex(&text[1..], 4).map(Value::Known),
            [b'\'', character, b'\''] => Some(Value::Known((*character).into())),
            [b'*'] => Some(Value::Known(self.address)),
            _ if is_name(text) => {
                let name = &text[..text.len().min(6)];
                Some(match self.find(name) {
                    Some(value) => Value::Known(value),
                    None => Value::Later { name: name.into(), offset: 0 },
                })
            }
            _ => None,
        }
    }

    fn find(&self, name: &str) -> Option<u16> {
        let mut symbols = self.locals.iter().chain(&self.assembly.globals);
        symbols.find(|symbol| symbol.0 == name).map(|symbol| symbol.1)
    }

    fn define_global(&mut self, name: &str, value: u16) -> Result<(), Failure> {
        if name.is_empty() || name.starts_with('.') {
            return Err(self.error("SYN"));
        }
        self.define(name, value)
    }

    fn define(&mut self, name: &str, value: u16) -> Result<(), Failure> {
        if self.find(name).is_some() {
            return Err(self.error("SYM"));
        }
        let table =
            if name.starts_with('.') { &mut self.locals } else { &mut self.assembly.globals };
        table.push((name.into(), value));
        if self.locals.len() > 32 || self.assembly.globals.len() > 256 {
            return Err(self.error("OVF"));
        }

        let mut out_of_reach = Vec::new();
        for forward in self.forwards.extract_if(.., |forward| forward.name == name) {
            let target = value.wrapping_add_signed(forward.offset.into());
            let operand = forward.instruction + 1..;
            if !forward.is_branch {
                self.assembly.code.extend(operand.zip(target.to_le_bytes()));
            } else if let Some(offset) =
                branch_offset(forward.instruction, target, forward.other_reading)
            {
                self.assembly.code.insert(operand.start, offset);
            } else {
                out_of_reach.push(forward);
            }
        }
        refuse("ADD", out_of_reach.iter())
    }

    fn error(&self, code: &'static str) -> Failure {
        Failure { code, evidence: vec![self.listed.clone()] }
    }
}

/// Fails if there are any such references.
fn refuse<'a>(
    code: &'static str,
    forwards: impl Iterator<Item = &'a Forward>,
) -> Result<(), Failure> {
    let evidence: Vec<_> =
        forwards.map(|forward| format!("{:6} {:04X}", forward.name, forward.instruction)).collect();
    if evidence.is_empty() { Ok(()) } else { Err(Failure { code, evidence }) }
}

/// How much further an expression leads if its offset is a plain distance and not a signed byte.
fn other_reading(expression: &str) -> i16 {
    let Some(sign) = expression.rfind(['+', '-']) else { return 0 };
    match (&expression[sign..=sign], hex(&expression[sign + 1..], 2)) {
        _ if expression.starts_with(['*', '<', '>']) => 0,
        ("+", Some(0x80..)) => 0x100,
        ("-", Some(0x81..)) => -0x100,
        _ => 0,
    }
}

fn branch_offset(branch: u16, target: u16, other_reading: i16) -> Option<u8> {
    let distance = target.wrapping_sub(branch + 2).cast_signed();
    let readings = [distance, distance.wrapping_add(other_reading)];
    readings.into_iter().find_map(|it| i8::try_from(it).ok()).map(i8::cast_unsigned)
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    text.strip_prefix(before)?.strip_suffix(after)
}

fn hex(digits: &str, most: usize) -> Option<u16> {
    let sound = digits.len() <= most && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u16::from_str_radix(digits, 16).ok().filter(|_| sound)
}

fn is_name(text: &str) -> bool {
    let letters = text.strip_prefix('.').unwrap_or(text);
    !text.is_empty() && letters.bytes().all(|letter| letter.is_ascii_alphanumeric())
}
