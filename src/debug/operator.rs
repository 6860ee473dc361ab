//! The comparison operators of breakpoints' conditions and of macros' checks.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Operator {
    #[strum(to_string = "=")]
    Equal,
    #[strum(to_string = "!=")]
    NotEqual,
    #[strum(to_string = "<")]
    Less,
    #[strum(to_string = "<=")]
    AtMost,
    #[strum(to_string = ">")]
    Greater,
    #[strum(to_string = ">=")]
    AtLeast,
}

impl Operator {
    /// Each comes before any other that it starts with. BASIC writes "not equal" as `#`.
    const SPELLINGS: [(&str, Self); 9] = [
        ("==", Self::Equal),
        ("!=", Self::NotEqual),
        ("<>", Self::NotEqual),
        ("#", Self::NotEqual),
        ("<=", Self::AtMost),
        (">=", Self::AtLeast),
        ("=", Self::Equal),
        ("<", Self::Less),
        (">", Self::Greater),
    ];

    /// Splits `text` at the first of `characters`, if an operator starts there.
    pub fn split<'a>(text: &'a str, characters: &[char]) -> Option<(&'a str, Self, &'a str)> {
        let (left, rest) = text.split_at(text.find(characters)?);
        let (spelling, operator) = Self::SPELLINGS.into_iter().find(|it| rest.starts_with(it.0))?;
        Some((left, operator, &rest[spelling.len()..]))
    }

    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        self.accepts(left.cmp(&right))
    }

    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}
