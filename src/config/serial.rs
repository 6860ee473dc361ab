//! How a real board is reached: the `[serial]` table, and the flags that go over it.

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
    /// Also the Ten and the 20th anniversary board.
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

/// What the user has said. The board and the rate each imply the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SerialSettings {
    pub port: Option<PathBuf>,
    pub board: Option<BoardModel>,
    pub baud: Option<Baud>,
}

impl SerialSettings {
    /// Lays these over `base`. Its rate belongs to its board, and does not pass to another.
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

    fn said(board: Option<BoardModel>, baud: u32) -> SerialSettings {
        SerialSettings { port: None, board, baud: baud.to_string().parse().ok() }
    }

    fn meant(settings: SerialSettings) -> (BoardModel, u32) {
        (settings.board(), settings.baud())
    }

    #[test]
    fn the_board_and_the_rate_imply_each_other() {
        assert_eq!(meant(said(None, 0)), (Plus, 9600));
        assert_eq!(meant(said(Some(Te), 0)), (Te, 2400));
        assert_eq!(meant(said(None, 2400)), (Te, 2400));
        assert_eq!(meant(said(None, 115_200)), (Rc6502, 115_200));
        assert_eq!(meant(said(None, 57_600)), (Plus, 57_600));
    }

    #[test]
    fn the_rate_in_the_file_stays_with_the_board_in_the_file() {
        let file = said(Some(Plus), 57_600);
        assert_eq!(meant(said(Some(Plus), 0).over(file.clone())), (Plus, 57_600));
        assert_eq!(meant(said(Some(Te), 0).over(file.clone())), (Te, 2400));
        assert_eq!(meant(said(None, 2400).over(file)), (Plus, 2400));
    }
}
