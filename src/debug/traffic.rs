//! Which pages have lately been read and written, for the memory map.

use crate::machine::memory::PAGES;
use crate::machine::{Address, Span};

/// How recently each page was read and written, fading from 255 to 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Traffic {
    reads: [u8; PAGES],
    writes: [u8; PAGES],
}

impl Default for Traffic {
    fn default() -> Self {
        Self { reads: [0; PAGES], writes: [0; PAGES] }
    }
}

impl Traffic {
    #[inline(always)]
    pub fn note_read(&mut self, address: Address) {
        self.reads[address.page()] = u8::MAX;
    }

    #[inline(always)]
    pub fn note_write(&mut self, address: Address) {
        self.writes[address.page()] = u8::MAX;
    }

    pub fn fade(&mut self, by: u8) {
        for heat in self.reads.iter_mut().chain(&mut self.writes) {
            *heat = heat.saturating_sub(by);
        }
    }

    /// Whether the pages of `span` were lately read, and lately written.
    pub fn within(&self, span: Span) -> (bool, bool) {
        let is_warm = |heat: &[u8]| heat[span.pages()].iter().any(|&it| it > 0);
        (is_warm(&self.reads), is_warm(&self.writes))
    }
}
