//! A plain interpreter of the trees in `syntax`, to hold the firmware against.

use std::collections::HashMap;

use crate::syntax::{Expression, Item, Line, Place, Statement, Text};

const MOST_STATEMENTS: usize = 2000;
const MAX_DEPTH: usize = 8;

/// The error's name, as in `*** NAME ERR`.
type Outcome<T> = Result<T, &'static str>;

/// A line's index, and a statement's within it.
type Position = (usize, usize);

struct Loop {
    name: &'static str,
    limit: i32,
    step: i32,
    body: Position,
}

#[derive(Default)]
struct Model<'a> {
    lines: &'a [Line],
    next: Position,
    has_ended: bool,
    numbers: HashMap<&'static str, Vec<i32>>,
    /// Each string's size and characters.
    strings: HashMap<&'static str, (usize, String)>,
    loops: Vec<Loop>,
    calls: Vec<Position>,
    output: String,
}

/// What RUN prints, or `None` if the program goes on too long. Every DIM must be of a new name.
pub fn run(lines: &[Line]) -> Option<String> {
    let mut model = Model { lines, ..Model::default() };
    for _ in 0..MOST_STATEMENTS {
        let (index, place) = model.next;
        let Some(line) = lines.get(index) else { return Some(model.output + "*** END ERR") };
        let is_last = place + 1 == line.statements.len();
        model.next = if is_last { (index + 1, 0) } else { (index, place + 1) };
        if let Err(name) = model.execute(&line.statements[place]) {
            return Some(format!("{}*** {name} ERR\nSTOPPED AT {}", model.output, line.number));
        }
        if model.has_ended {
            return Some(model.output);
        }
    }
    None
}

fn in_range(value: i32) -> Outcome<i32> {
    if value.abs() <= 32767 { Ok(value) } else { Err(">32767") }
}

fn apply(left: i32, operator: &str, right: i32) -> Outcome<i32> {
    in_range(match operator {
        "/" | "MOD" if right == 0 => return Err(">32767"),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "MOD" => left % right * right.signum(),
        "=" => (left == right).into(),
        "#" | "<>" => (left != right).into(),
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        "AND" => (left != 0 && right != 0).into(),
        "OR" => (left != 0 || right != 0).into(),
        _ => unreachable!("{operator} is no operator"),
    })
}

impl Model<'_> {
    fn evaluate(&mut self, expression: &Expression) -> Outcome<i32> {
        Ok(match expression {
            Expression::Constant(value) => *value,
            Expression::Variable(place) => {
                let index = self.element(place)?;
                self.elements(place.0)[index]
            }
            Expression::Prefix(word, operand) | Expression::Function(word, operand) => {
                let value = self.evaluate(operand)?;
                match *word {
                    "-" => -value,
                    "NOT" => (value == 0).into(),
                    "ABS" => value.abs(),
                    "SGN" => value.signum(),
                    _ => value,
                }
            }
            Expression::Binary(left, operator, right) => {
                apply(self.evaluate(left)?, operator, self.evaluate(right)?)?
            }
            Expression::Length(text) => self.text(text)?.len() as i32,
            Expression::Compare(left, operator, right) => {
                let are_equal = self.text(left)? == self.text(right)?;
                (are_equal == (*operator == "=")).into()
            }
        })
    }

    fn elements(&mut self, name: &'static str) -> &mut Vec<i32> {
        self.numbers.entry(name).or_insert(vec![0])
    }

    fn element(&mut self, Place(name, subscript): &Place) -> Outcome<usize> {
        let Some(subscript) = subscript else { return Ok(0) };
        let index = usize::try_from(self.evaluate(subscript)? - 1).or(Err("RANGE"))?;
        if index < self.elements(name).len() { Ok(index) } else { Err("RANGE") }
    }

    fn string(&mut self, name: &'static str) -> &mut (usize, String) {
        self.strings.entry(name).or_insert((1, String::new()))
    }

    fn byte(&mut self, expression: &Expression) -> Outcome<usize> {
        u8::try_from(self.evaluate(expression)?).map(usize::from).or(Err(">255"))
    }

    fn text(&mut self, text: &Text) -> Outcome<String> {
        let (name, subscripts) = match text {
            Text::Literal(characters) => return Ok(characters.clone()),
            Text::Variable(name, subscripts) => (name, subscripts),
        };
        let whole = self.string(name).1.clone();
        let (first, last) = match &subscripts[..] {
            [] => return Ok(whole),
            [first] => (self.byte(first)?, whole.len()),
            [first, last, ..] => (self.byte(first)?, self.byte(last)?),
        };
        if first == 0 || first > whole.len() {
            return Err("STRING");
        }
        whole.get(first - 1..last).map(str::to_owned).ok_or("STRING")
    }

    fn execute(&mut self, statement: &Statement) -> Outcome<()> {
        match statement {
            Statement::Assign(place, value) => {
                let index = self.element(place)?;
                self.elements(place.0)[index] = self.evaluate(value)?;
            }
            Statement::AssignText(place, text) => self.assign_text(place, text)?,
            Statement::Dim(name, size) if name.ends_with('$') => {
                self.string(name).0 = *size as usize;
            }
            Statement::Dim(name, size) => self.elements(name).resize(*size as usize, 0),
            Statement::Print(items, holds_the_row) => self.print(items, *holds_the_row)?,
            Statement::Tab(column) => {
                if let column @ 1..=255 = self.evaluate(column)? {
                    self.pad_to(column as usize - 1);
                }
            }
            Statement::If(condition, consequence) => {
                if self.evaluate(condition)? != 0 {
                    self.execute(consequence)?;
                }
            }
            Statement::IfGoto(condition, number) => {
                if self.evaluate(condition)? != 0 {
                    self.go_to(*number)?;
                }
            }
            Statement::Goto(number) => {
                let number = self.evaluate(number)?;
                self.go_to(number)?;
            }
            Statement::Gosub(number) => {
                let number = self.evaluate(number)?;
                if self.calls.len() == MAX_DEPTH {
                    return Err(">8 GOSUBS");
                }
                self.calls.push(self.next);
                self.go_to(number)?;
            }
            Statement::Return => self.next = self.calls.pop().ok_or("BAD RETURN")?,
            Statement::For(name, first, limit, step) => {
                self.open_loop(name, first, limit, step.as_ref())?;
            }
            Statement::Next(name) => self.repeat_loop(name)?,
            Statement::End => self.has_ended = true,
        }
        Ok(())
    }

    fn assign_text(&mut self, Place(name, subscript): &Place, text: &Text) -> Outcome<()> {
        let first = match subscript {
            Some(subscript) => self.byte(subscript)?,
            None => 1,
        };
        let (size, old) = self.string(name).clone();
        let kept = first.checked_sub(1).and_then(|length| old.get(..length)).ok_or("STRING")?;
        let new = kept.to_owned() + &self.text(text)?;
        if new.len() > size {
            return Err("STR OVFL");
        }
        self.string(name).1 = new;
        Ok(())
    }

    /// The count of columns is a byte.
    fn column(&self) -> usize {
        self.output.rsplit('\n').next().map_or(0, str::len) % 256
    }

    fn pad_to(&mut self, column: usize) {
        self.output += &" ".repeat(column.saturating_sub(self.column()));
    }

    fn print(&mut self, items: &[(&str, Item)], holds_the_row: bool) -> Outcome<()> {
        for (index, (separator, item)) in items.iter().enumerate() {
            let text = match item {
                Item::Number(number) => self.evaluate(number)?.to_string(),
                Item::Text(text) => self.text(text)?,
            };
            if index > 0 && *separator == "," {
                self.pad_to((self.column() + 2).next_multiple_of(8));
            }
            self.output += &text;
        }
        if !holds_the_row {
            self.output.push('\n');
        }
        Ok(())
    }

    fn go_to(&mut self, number: i32) -> Outcome<()> {
        let index = self.lines.iter().position(|line| line.number == number);
        self.next = (index.ok_or("BAD BRANCH")?, 0);
        Ok(())
    }

    fn open_loop(
        &mut self,
        name: &'static str,
        first: &Expression,
        limit: &Expression,
        step: Option<&Expression>,
    ) -> Outcome<()> {
        self.loops.retain(|open| open.name != name);
        self.elements(name)[0] = self.evaluate(first)?;
        let limit = self.evaluate(limit)?;
        if self.loops.len() == MAX_DEPTH {
            return Err(">8 FORS");
        }
        let step = step.map_or(Ok(1), |step| self.evaluate(step))?;
        self.loops.push(Loop { name, limit, step, body: self.next });
        Ok(())
    }

    fn repeat_loop(&mut self, name: &'static str) -> Outcome<()> {
        let index = self.loops.iter().position(|open| open.name == name).ok_or("BAD NEXT")?;
        let Loop { limit, step, body, .. } = self.loops[index];
        let value = self.elements(name)[0] + step;
        if in_range(value).is_ok() {
            self.elements(name)[0] = value;
        }
        let repeats = if step < 0 { value >= limit } else { value <= limit };
        self.loops.truncate(index + usize::from(repeats));
        if repeats {
            self.next = body;
        }
        Ok(())
    }
}
