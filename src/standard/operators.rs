//! The operators of expressions.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Unary { Negate, Complement, Not, LowByte, HighByte, BankByte, LowWord, HighWord }

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Binary {
    Add, Subtract, Multiply, Divide, Remainder, Power, BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight,
    Equal, NotEqual, Less, Greater, LessEqual, GreaterEqual, And, Or, Xor, Minimum, Maximum,
    // 64tass rounds a quotient down, and the others toward zero.
    FloorDivide, FloorRemainder,
    // In 64tass, `&&` and `||` give one of their operands.
    AndValue, OrValue,
}

impl Unary {
    pub fn apply(self, value: i64) -> i64 {
        match self {
            Self::Negate => value.wrapping_neg(),
            Self::Complement => !value,
            Self::Not => (value == 0).into(),
            Self::LowByte => value & 0xFF,
            Self::HighByte => value >> 8 & 0xFF,
            Self::BankByte => value >> 16 & 0xFF,
            Self::LowWord => value & 0xFFFF,
            Self::HighWord => value >> 16 & 0xFFFF,
        }
    }
}

impl Binary {
    /// Returns `None` for a division by zero.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        let count = u32::try_from(right).unwrap_or(u32::MAX);
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.checked_div(right)?,
            Self::Remainder => left.checked_rem(right)?,
            Self::FloorDivide => left.checked_div(right)? - i64::from(is_rounded_up(left, right)?),
            Self::FloorRemainder if is_rounded_up(left, right)? => left % right + right,
            Self::FloorRemainder => left % right,
            Self::Power => left.wrapping_pow(count),
            Self::BitAnd => left & right,
            Self::BitOr => left | right,
            Self::BitXor => left ^ right,
            Self::ShiftLeft => left.unbounded_shl(count),
            Self::ShiftRight => left.unbounded_shr(count),
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::Greater => (left > right).into(),
            Self::LessEqual => (left <= right).into(),
            Self::GreaterEqual => (left >= right).into(),
            Self::And => (left != 0 && right != 0).into(),
            Self::Or => (left != 0 || right != 0).into(),
            Self::AndValue => {
                if left == 0 {
                    left
                } else {
                    right
                }
            }
            Self::OrValue => {
                if left == 0 {
                    right
                } else {
                    left
                }
            }
            Self::Xor => ((left != 0) != (right != 0)).into(),
            Self::Minimum => left.min(right),
            Self::Maximum => left.max(right),
        })
    }
}

fn is_rounded_up(dividend: i64, divisor: i64) -> Option<bool> {
    Some(dividend.checked_rem(divisor)? != 0 && (dividend < 0) != (divisor < 0))
}
