//! The user's source, and its earlier versions.

use crate::krusader::tokens::Source;

#[derive(Default)]
pub(super) struct Document {
    /// The source as it was last seen. It outlasts a layout without KRUSADER.
    source: Source,
    /// The versions of which something has since been lost, oldest first.
    retired: Vec<Source>,
    revision: u64,
}

impl Document {
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn set_source(&mut self, source: Source) {
        if source == self.source {
            return;
        }
        let old = std::mem::replace(&mut self.source, source);
        self.revision += 1;
        if !self.source.keeps_all_of(&old) {
            self.retired.push(old);
        }
    }

    pub fn take_retired(&mut self) -> Vec<Source> {
        std::mem::take(&mut self.retired)
    }
}
