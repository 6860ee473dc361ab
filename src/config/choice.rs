//! Settings that are one of a few words.

use std::str::FromStr;

use strum::VariantNames;

/// A word that is not among those allowed.
#[derive(Debug, thiserror::Error)]
#[error("{given:?} is not one of: {}", allowed.join(", "))]
pub(crate) struct UnknownChoice {
    given: String,
    allowed: Vec<String>,
}

impl UnknownChoice {
    pub fn new(given: &str, allowed: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            given: given.to_owned(),
            allowed: allowed.into_iter().map(|it| it.to_string()).collect(),
        }
    }
}

/// Returns the variant of `T` that `word` names.
pub(crate) fn choose<T: FromStr + VariantNames>(word: &str) -> Result<T, UnknownChoice> {
    word.trim().parse().map_err(|_| UnknownChoice::new(word, T::VARIANTS))
}
