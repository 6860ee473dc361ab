//! Parsing the tokens of one line.

mod cursor;
pub(super) mod expression;
pub(super) mod operand;
pub(super) mod statement;

pub(super) use cursor::{Cursor, closing_bracket};
