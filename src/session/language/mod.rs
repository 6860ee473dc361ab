//! The languages that a document can be written in, behind one interface.

mod api;
pub(super) mod basic;
mod build;
pub(super) mod krusader;
mod outline;

use std::path::Path;

use crate::formats::OutputFormat;

pub(crate) use api::{
    Builder, Completion, Context, Explanation, Highlight, Instruction, Language, RunError, Symbols,
};
pub(crate) use build::Build;

/// Names a language. [`language`](Self::language) gives its behaviour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LanguageId {
    #[default]
    Krusader,
    Basic,
}

impl LanguageId {
    pub const ALL: [Self; 2] = [Self::Krusader, Self::Basic];

    pub fn language(self) -> &'static dyn Language {
        match self {
            Self::Krusader => &krusader::Krusader,
            Self::Basic => &basic::Basic,
        }
    }

    /// Returns the language whose text a file of this name holds.
    pub fn of_name(path: &Path) -> Option<Self> {
        match OutputFormat::of(path) {
            Ok(OutputFormat::Text) => Some(Self::Krusader),
            Ok(OutputFormat::Listing) => Some(Self::Basic),
            _ => None,
        }
    }
}
