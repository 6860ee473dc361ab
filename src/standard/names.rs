//! Interned names and strings, so that a token is a small value and comparing two is cheap.

use std::rc::Rc;

use foldhash::HashMap;

use super::keywords::{self, Roles};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Name(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StringId(u32);

struct Entry {
    text: Rc<str>,
    lower_case: Name,
    roles: Roles,
}

#[derive(Default)]
pub(super) struct Names {
    entries: Vec<Entry>,
    by_text: HashMap<Rc<str>, Name>,
    strings: Vec<Rc<str>>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(&name) = self.by_text.get(text) {
            return name;
        }
        let has_capitals = text.bytes().any(|byte| byte.is_ascii_uppercase());
        let lower_case = has_capitals.then(|| self.intern(&text.to_ascii_lowercase()));
        let roles = lower_case.map_or_else(|| keywords::roles(text), |name| self.roles(name));
        let name = self.push(text.into(), lower_case, roles);
        self.by_text.insert(self.entries[name.0 as usize].text.clone(), name);
        name
    }

    /// Returns the name that is spelt `text`, if the source has had it.
    pub fn known(&self, text: &str) -> Option<Name> {
        self.by_text.get(text).copied()
    }

    /// Returns a name that is spelt like `name` and equals no other, for a macro's `.local`.
    pub fn unique_copy(&mut self, name: Name) -> Name {
        self.push(self.entries[name.0 as usize].text.clone(), None, Roles::default())
    }

    pub fn is_unique_copy(&self, name: Name) -> bool {
        self.by_text.get(self.text(name)) != Some(&name)
    }

    fn push(&mut self, text: Rc<str>, lower_case: Option<Name>, roles: Roles) -> Name {
        let name = Name(self.entries.len() as u32);
        self.entries.push(Entry { text, lower_case: lower_case.unwrap_or(name), roles });
        name
    }

    pub fn text(&self, name: Name) -> &str {
        &self.entries[name.0 as usize].text
    }

    pub fn lower_case(&self, name: Name) -> Name {
        self.entries[name.0 as usize].lower_case
    }

    /// Whether `name` is `word`, which is given in lower case, in any case.
    pub fn is(&self, name: Name, word: &str) -> bool {
        self.text(self.lower_case(name)) == word
    }

    pub fn roles(&self, name: Name) -> Roles {
        self.entries[name.0 as usize].roles
    }

    pub fn add_string(&mut self, text: &str) -> StringId {
        self.strings.push(text.into());
        StringId(self.strings.len() as u32 - 1)
    }

    pub fn string(&self, id: StringId) -> Rc<str> {
        self.strings[id.0 as usize].clone()
    }
}
