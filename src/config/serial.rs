//! The settings for a real board: the `[serial]` table, and the flags that override it.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

const BAUD_RATES: RangeInclusive<u32> = 110..=4_000_000;

/// The kinds of board, as far as their serial ports differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(crate) enum BoardModel {
    Te,
    /// This also covers the Ten and the 20th anniversary board.
    Plus,
    Rc6502,
}

impl BoardModel {
    const fn usual_baud(self) -> u32 {
        match self {
            Self::Te => 2400,
            Self::Plus => 9600,
            Self::Rc6502 => 115_200,
        }
    }
}

/// Bits a second on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Baud(u32);

impl FromStr for Baud {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().parse() {
            Ok(rate) if BAUD_RATES.contains(&rate) => Ok(Self(rate)),
            _ => Err(format!("{text:?} is not a baud rate, such as 2400, 9600 or 115200")),
        }
    }
}

/// The serial settings as the user gave them. A missing board or rate is inferred from the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SerialSettings {
    pub port: Option<PathBuf>,
    pub board: Option<BoardModel>,
    pub baud: Option<Baud>,
}

impl SerialSettings {
    /// Overrides `base` with these settings. Naming another board drops the baud rate of `base`.
    pub fn over(self, base: Self) -> Self {
        let is_same_board = self.board.is_none_or(|board| board == base.board());
        let baud = if is_same_board { self.baud.or(base.baud) } else { self.baud };
        Self { port: self.port.or(base.port), board: self.board.or(base.board), baud }
    }

    pub fn board(&self) -> BoardModel {
        match (self.board, self.baud) {
            (Some(board), _) => board,
            (None, Some(Baud(baud))) if baud <= BoardModel::Te.usual_baud() => BoardModel::Te,
            (None, Some(Baud(baud))) if baud == BoardModel::Rc6502.usual_baud() => {
                BoardModel::Rc6502
            }
            (None, _) => BoardModel::Plus,
        }
    }

    pub fn baud(&self) -> u32 {
        self.baud.map_or(self.board().usual_baud(), |baud| baud.0)
    }
}

#[cfg(test)]
mod tests {
    use super::BoardModel::*;
    use super::*;

    fn given(board: Option<BoardModel>, baud: u32) -> SerialSettings {
        SerialSettings { port: None, board, baud: baud.to_string().parse().ok() }
    }

    fn resolved(settings: SerialSettings) -> (BoardModel, u32) {
        (settings.board(), settings.baud())
    }

    #[test]
    fn the_board_and_the_rate_imply_each_other() {
        assert_eq!(resolved(given(None, 0)), (Plus, 9600));
        assert_eq!(resolved(given(Some(Te), 0)), (Te, 2400));
        assert_eq!(resolved(given(None, 2400)), (Te, 2400));
        assert_eq!(resolved(given(None, 115_200)), (Rc6502, 115_200));
        assert_eq!(resolved(given(None, 57_600)), (Plus, 57_600));
    }

    #[test]
    fn the_rate_in_the_file_stays_with_the_board_in_the_file() {
        let file = given(Some(Plus), 57_600);
        assert_eq!(resolved(given(Some(Plus), 0).over(file.clone())), (Plus, 57_600));
        assert_eq!(resolved(given(Some(Te), 0).over(file.clone())), (Te, 2400));
        assert_eq!(resolved(given(None, 2400).over(file)), (Plus, 2400));
    }
}
