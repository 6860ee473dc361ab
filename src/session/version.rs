//! An entry of the source history.

use super::document::{Contents, HistoryReason};
use crate::krusader::tokens::Source;

/// An earlier state of a document, as the source history keeps it.
#[derive(Clone, Debug)]
pub(crate) struct Version {
    pub contents: Contents,
    /// KRUSADER's own tokens for the text, which may hold bytes that no text can express.
    pub tokens: Option<Source>,
    pub reason: HistoryReason,
}
