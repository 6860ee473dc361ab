//! Programs as trees, and how each is typed and stored.

#[derive(Clone, Debug)]
pub enum Expression {
    Constant(i32),
    Variable(Place),
    /// `+`, `-` or `NOT`.
    Prefix(&'static str, Box<Expression>),
    Function(&'static str, Box<Expression>),
    Binary(Box<Expression>, &'static str, Box<Expression>),
    Length(Text),
    /// `=` or `#`.
    Compare(Text, &'static str, Text),
}

/// A name, and perhaps a subscript.
#[derive(Clone, Debug)]
pub struct Place(pub &'static str, pub Option<Box<Expression>>);

#[derive(Clone, Debug)]
pub enum Text {
    Literal(String),
    /// A name, and up to two subscripts.
    Variable(&'static str, Vec<Expression>),
}

#[derive(Clone, Debug)]
pub enum Item {
    Number(Expression),
    Text(Text),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Place, Expression),
    AssignText(Place, Text),
    Dim(&'static str, i32),
    /// Each item but the first follows its `;` or `,`. The flag is a closing `;`.
    Print(Vec<(&'static str, Item)>, bool),
    Tab(Expression),
    If(Expression, Box<Statement>),
    IfGoto(Expression, i32),
    Goto(Expression),
    Gosub(Expression),
    Return,
    For(&'static str, Expression, Expression, Option<Expression>),
    Next(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub number: i32,
    pub statements: Vec<Statement>,
}

/// In the order of their tokens, from $12, each with its precedence.
pub const OPERATORS: [(&str, u8); 14] = [
    ("+", 4),
    ("-", 4),
    ("*", 5),
    ("/", 5),
    ("=", 3),
    ("#", 3),
    (">=", 3),
    (">", 3),
    ("<=", 3),
    ("<>", 3),
    ("<", 3),
    ("AND", 2),
    ("OR", 1),
    ("MOD", 5),
];
pub const PREFIXES: [&str; 3] = ["+", "-", "NOT"];
pub const FUNCTIONS: [&str; 2] = ["SGN", "ABS"];
const PREFIX_LEVEL: u8 = 6;
const OPERAND_LEVEL: u8 = 7;

/// Something as it is typed, and as it is stored.
#[derive(Default)]
pub struct Spelling {
    pub text: String,
    pub bytes: Vec<u8>,
}

impl Line {
    pub fn spelling(&self) -> Spelling {
        let mut spelling = Spelling::default();
        spelling.constant(self.number);
        for (index, statement) in self.statements.iter().enumerate() {
            if index > 0 {
                spelling.token(":", 0x03);
            }
            spelling.statement(statement);
        }
        spelling.token("", 0x01);
        spelling.bytes[0] = spelling.bytes.len() as u8;
        spelling
    }

    /// Whether it is within both limits on a line's length.
    pub fn fits(&self) -> bool {
        let Spelling { text, bytes } = self.spelling();
        text.len() <= 127 && text.len() + bytes.len() <= 255
    }
}

fn index_in(list: &[&str], word: &str) -> u8 {
    list.iter().position(|it| *it == word).expect("a known word") as u8
}

impl Spelling {
    fn token(&mut self, text: &str, token: u8) {
        self.text += text;
        self.bytes.push(token);
    }

    fn characters(&mut self, text: &str) {
        self.text += text;
        self.bytes.extend(text.bytes().map(|character| character | 0x80));
    }

    fn name(&mut self, name: &str) {
        self.characters(name.trim_end_matches('$'));
        if name.ends_with('$') {
            self.token("$", 0x40);
        }
    }

    fn constant(&mut self, value: i32) {
        let digits = value.to_string();
        self.token(&digits, digits.as_bytes()[0] | 0x80);
        self.bytes.extend((value as u16).to_le_bytes());
    }

    fn bracketed(&mut self, opening: u8, inside: &Expression) {
        self.token("(", opening);
        self.expression(inside, 0);
        self.token(")", 0x72);
    }

    fn place(&mut self, Place(name, subscript): &Place) {
        self.name(name);
        if let Some(subscript) = subscript {
            self.bracketed(if name.ends_with('$') { 0x42 } else { 0x2D }, subscript);
        }
    }

    fn text(&mut self, text: &Text) {
        match text {
            Text::Literal(characters) => {
                self.token("\"", 0x28);
                self.characters(characters);
                self.token("\"", 0x29);
            }
            Text::Variable(name, subscripts) => {
                self.name(name);
                for (subscript, (symbol, token)) in
                    subscripts.iter().zip([("(", 0x2A), (",", 0x23)])
                {
                    self.token(symbol, token);
                    self.expression(subscript, 0);
                }
                if !subscripts.is_empty() {
                    self.token(")", 0x72);
                }
            }
        }
    }

    /// Adds brackets only if the expression binds less tightly than `level`.
    fn expression(&mut self, expression: &Expression, level: u8) {
        match expression {
            Expression::Constant(value) => self.constant(*value),
            Expression::Variable(place) => self.place(place),
            Expression::Prefix(..) if level > PREFIX_LEVEL => self.bracketed(0x38, expression),
            Expression::Prefix(prefix, operand) => {
                self.token(prefix, 0x35 + index_in(&PREFIXES, prefix));
                self.expression(operand, OPERAND_LEVEL);
            }
            Expression::Function(function, argument) => {
                self.token(function, 0x30 + index_in(&FUNCTIONS, function));
                self.bracketed(0x3F, argument);
            }
            Expression::Binary(left, operator, right) => {
                let index = index_in(&OPERATORS.map(|(word, _)| word), operator);
                let (_, own_level) = OPERATORS[usize::from(index)];
                if own_level < level {
                    return self.bracketed(0x38, expression);
                }
                self.expression(left, own_level);
                self.token(operator, 0x12 + index);
                self.expression(right, own_level + 1);
            }
            Expression::Length(text) => {
                self.token("LEN(", 0x3B);
                self.text(text);
                self.token(")", 0x72);
            }
            Expression::Compare(left, operator, right) => {
                self.text(left);
                self.token(operator, 0x39 + index_in(&["=", "#"], operator));
                self.text(right);
            }
        }
    }

    fn word_and_expression(&mut self, word: &str, token: u8, expression: &Expression) {
        self.token(word, token);
        self.expression(expression, 0);
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(place, value) => {
                self.place(place);
                self.word_and_expression("=", 0x71, value);
            }
            Statement::AssignText(place, text) => {
                self.place(place);
                self.token("=", 0x70);
                self.text(text);
            }
            Statement::Dim(name, size) => {
                let (dim, opening) = if name.ends_with('$') { (0x4E, 0x22) } else { (0x4F, 0x34) };
                self.token("DIM", dim);
                self.name(name);
                self.bracketed(opening, &Expression::Constant(*size));
            }
            Statement::Print(items, holds_the_row) => self.print(items, *holds_the_row),
            Statement::Tab(column) => self.word_and_expression("TAB", 0x50, column),
            Statement::If(condition, consequence) => {
                self.word_and_expression("IF", 0x60, condition);
                self.token("THEN", 0x25);
                self.statement(consequence);
            }
            Statement::IfGoto(condition, number) => {
                self.word_and_expression("IF", 0x60, condition);
                self.token("THEN", 0x24);
                self.constant(*number);
            }
            Statement::Goto(number) => self.word_and_expression("GOTO", 0x5F, number),
            Statement::Gosub(number) => self.word_and_expression("GOSUB", 0x5C, number),
            Statement::Return => self.token("RETURN", 0x5B),
            Statement::For(name, first, limit, step) => {
                self.token("FOR", 0x55);
                self.name(name);
                self.word_and_expression("=", 0x56, first);
                self.word_and_expression("TO", 0x57, limit);
                if let Some(step) = step {
                    self.word_and_expression("STEP", 0x58, step);
                }
            }
            Statement::Next(name) => {
                self.token("NEXT", 0x59);
                self.name(name);
            }
            Statement::End => self.token("END", 0x51),
        }
    }

    fn print(&mut self, items: &[(&str, Item)], holds_the_row: bool) {
        for (index, (separator, item)) in items.iter().enumerate() {
            let (word, before_text) = match *separator {
                _ if index == 0 => ("PRINT", 0x61),
                ";" => (";", 0x45),
                _ => (",", 0x48),
            };
            match item {
                Item::Text(text) => {
                    self.token(word, before_text);
                    self.text(text);
                }
                Item::Number(number) => {
                    self.token(word, before_text + 1);
                    if starts_with_a_string(number) {
                        self.bracketed(0x38, number);
                    } else {
                        self.expression(number, 0);
                    }
                }
            }
        }
        if holds_the_row {
            self.token(";", 0x47);
        }
    }
}

/// Such an expression cannot be a PRINT item without brackets.
fn starts_with_a_string(expression: &Expression) -> bool {
    match expression {
        Expression::Compare(..) => true,
        Expression::Binary(left, ..) => starts_with_a_string(left),
        _ => false,
    }
}
