//! The languages that a document can be written in, behind one interface.

mod api;
pub(super) mod basic;
mod build;
mod formatting;
mod instructions;
pub(super) mod krusader;
mod outline;
pub(super) mod standard;
mod uses;

use std::path::Path;

use crate::formats::standard::has_standard_name;
use crate::formats::{OutputFormat, Syntax};

pub(crate) use api::{
    BuildTarget, Builder, Completion, Context, Definition, Explanation, Highlight, Instruction,
    Language, RunError, RunPlan, Symbols,
};
pub(crate) use build::Build;

/// Names a language. [`language`](Self::language) gives its behaviour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LanguageId {
    #[default]
    Krusader,
    Basic,
    Standard,
}

impl LanguageId {
    pub const ALL: [Self; 3] = [Self::Krusader, Self::Basic, Self::Standard];

    pub fn language(self) -> &'static dyn Language {
        match self {
            Self::Krusader => &krusader::Krusader,
            Self::Basic => &basic::Basic,
            Self::Standard => &standard::Standard,
        }
    }

    pub fn of_syntax(syntax: Syntax) -> Self {
        if syntax == Syntax::Standard { Self::Standard } else { Self::Krusader }
    }

    /// Returns the other assembly language, if this is one.
    pub fn other_syntax(self) -> Option<Self> {
        match self {
            Self::Krusader => Some(Self::Standard),
            Self::Standard => Some(Self::Krusader),
            Self::Basic => None,
        }
    }

    /// Returns the language whose text a file of this name holds.
    pub fn of_name(path: &Path) -> Option<Self> {
        match OutputFormat::of(path) {
            _ if has_standard_name(path) => Some(Self::Standard),
            Ok(OutputFormat::Text) => Some(Self::Krusader),
            Ok(OutputFormat::Listing) => Some(Self::Basic),
            _ => None,
        }
    }
}
