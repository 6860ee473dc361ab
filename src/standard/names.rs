//! Interned names and strings, so that a token is a small value and comparing two is cheap.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::rc::Rc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::keywords::{self, Roles};

/// Names are numbered from 0 as they appear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Name(u32);

impl Name {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StringId(u32);

struct Entry {
    /// Its part of [`Names::texts`].
    text: Range<u32>,
    lower_case: Name,
    roles: Roles,
}

#[derive(Default)]
pub(super) struct Names {
    /// The texts share one buffer, because an allocation for each is slow.
    texts: String,
    entries: Vec<Entry>,
    /// Each name with its hash, so that the table can grow without reading the texts.
    by_text: HashTable<(Name, u32)>,
    hasher: RandomState,
    strings: Vec<Rc<str>>,
}

/// The table uses both ends of a hash.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = self.hash(text);
        self.find(text, hash).unwrap_or_else(|| self.add(text, hash))
    }

    fn add(&mut self, text: &str, hash: u32) -> Name {
        let has_capitals = text.bytes().any(|byte| byte.is_ascii_uppercase());
        let lower_case = has_capitals.then(|| self.intern(&text.to_ascii_lowercase()));
        let roles = lower_case.map_or_else(|| keywords::roles(text), |name| self.roles(name));
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        let name = self.push(start..self.texts.len() as u32, lower_case, roles);
        self.by_text.insert_unique(widened(hash), (name, hash), |&(_, hash)| widened(hash));
        name
    }

    /// Returns the name that is spelt `text`, if the source has had it.
    #[inline]
    pub fn known(&self, text: &str) -> Option<Name> {
        self.find(text, self.hash(text))
    }

    #[inline]
    fn find(&self, text: &str, hash: u32) -> Option<Name> {
        let is_it = |&(name, known): &(Name, u32)| known == hash && self.text(name) == text;
        let found = self.by_text.find(widened(hash), is_it);
        found.map(|&(name, _)| name)
    }

    #[inline]
    fn hash(&self, text: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(text.as_bytes());
        hasher.finish() as u32
    }

    /// Returns a name that is spelt like `name` and equals no other, for a macro's `.local`.
    pub fn unique_copy(&mut self, name: Name) -> Name {
        self.push(self.entries[name.index()].text.clone(), None, Roles::default())
    }

    pub fn is_unique_copy(&self, name: Name) -> bool {
        self.known(self.text(name)) != Some(name)
    }

    fn push(&mut self, text: Range<u32>, lower_case: Option<Name>, roles: Roles) -> Name {
        let name = Name(self.entries.len() as u32);
        self.entries.push(Entry { text, lower_case: lower_case.unwrap_or(name), roles });
        name
    }

    #[inline]
    pub fn text(&self, name: Name) -> &str {
        let range = &self.entries[name.index()].text;
        &self.texts[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn lower_case(&self, name: Name) -> Name {
        self.entries[name.index()].lower_case
    }

    /// Whether `name` is `word`, which is given in lower case, in any case.
    #[inline]
    pub fn is(&self, name: Name, word: &str) -> bool {
        self.text(self.lower_case(name)) == word
    }

    #[inline]
    pub fn roles(&self, name: Name) -> Roles {
        self.entries[name.index()].roles
    }

    pub fn add_string(&mut self, text: &str) -> StringId {
        self.strings.push(text.into());
        StringId(self.strings.len() as u32 - 1)
    }

    pub fn string(&self, id: StringId) -> Rc<str> {
        self.strings[id.0 as usize].clone()
    }
}
