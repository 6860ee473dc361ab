//! An image passes through ratatui as the symbol of one cell.

use std::num::NonZeroU16;

use ratatui::buffer::CellDiffOption;

/// Tells ratatui that a symbol which holds a whole image still takes one cell.
pub(super) const ONE_CELL: CellDiffOption = CellDiffOption::ForcedWidth(NonZeroU16::MIN);
