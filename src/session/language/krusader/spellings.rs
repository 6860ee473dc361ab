//! KRUSADER keeps only the first characters of a name. This finds the whole name in the text.

use std::collections::HashMap;

use crate::debug::info::Scope;
use crate::krusader::symbols::Symbol;
use crate::krusader::text::significant;
use crate::text::Text;

/// The whole name for each stored one. It is `None` where two names start alike.
pub(in crate::session) struct Spellings(HashMap<String, Option<String>>);

impl Spellings {
    pub fn of(text: &Text) -> Self {
        let mut names = HashMap::new();
        for line in text.lines() {
            let end = line.find(|it: char| !it.is_ascii_alphanumeric() && !"._".contains(it));
            let label = line[..end.unwrap_or(line.len())].to_ascii_uppercase();
            let known = names.entry(significant(&label).to_owned()).or_insert(Some(label.clone()));
            known.take_if(|known| *known != label);
        }
        Self(names)
    }

    /// Returns a stored name in full.
    pub fn whole<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(name).and_then(Option::as_deref).unwrap_or(name)
    }

    pub fn apply_to(&self, scopes: &mut [Scope]) {
        for scope in scopes {
            for Symbol { name, .. } in scope.global.iter_mut().chain(&mut scope.locals) {
                *name = self.whole(name).to_owned();
            }
        }
    }
}
