//! The names of addresses: the user's symbols, label files and the firmware's labels.

use std::collections::BTreeMap;

use crate::krusader::symbols::{Symbol, is_local};
use crate::krusader::text::significant;
use crate::machine::Address;

/// Marks a firmware label in what the user types, so that it never shadows one of theirs.
pub(crate) const FIRMWARE_PREFIX: &str = "ROM:";
/// Code this far past a label is no longer taken to belong to it.
const MAX_ROUTINE_SIZE: u16 = 0x400;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    /// The user's symbols. A local is `MODULE.LOCAL`.
    own: Vec<Symbol>,
    firmware: Vec<Symbol>,
    /// How many of `own` are KRUSADER's, in which only the first characters of a name count.
    shortened: usize,
    by_address: BTreeMap<Address, String>,
    /// The names that are labels of code, and not constants.
    code_labels: BTreeMap<Address, String>,
}

/// Whether a linker has made this name, as ld65 makes `__CODE_LOAD__`.
pub(crate) fn is_linker_symbol(name: &str) -> bool {
    name.starts_with("__") && name.ends_with("__")
}

/// Returns `MODULE.LOCAL` with each part cut to the characters that count in KRUSADER.
fn shortened(name: &str) -> String {
    let (module, local) = name.split_at(name.find('.').unwrap_or(name.len()));
    [significant(module), significant(local)].concat().to_ascii_uppercase()
}

impl Names {
    /// Where an address has several names, the first wins.
    pub fn new(own: Vec<Symbol>, is_constant: impl Fn(&str) -> bool) -> Self {
        let mut names = Self::default();
        for symbol in &own {
            names.add(symbol, !is_constant(&symbol.name));
        }
        Self { own, ..names }
    }

    /// Lets these names also be found as KRUSADER finds them, by their first characters.
    pub fn in_krusader(self) -> Self {
        Self { shortened: self.own.len(), ..self }
    }

    /// Adds the names from label files, and then the firmware's.
    pub fn extend(&mut self, labels: &[Symbol], firmware: Vec<Symbol>) {
        for symbol in labels.iter().chain(&firmware) {
            self.add(symbol, true);
        }
        self.own.extend_from_slice(labels);
        self.firmware = firmware;
    }

    /// A linker's symbols are sizes as often as addresses, so they are never shown for an address.
    fn add(&mut self, Symbol { name, value }: &Symbol, is_code_label: bool) {
        if is_linker_symbol(name) {
            return;
        }
        self.by_address.entry(*value).or_insert_with(|| name.clone());
        if is_code_label {
            self.code_labels.entry(*value).or_insert_with(|| name.clone());
        }
    }

    pub fn own(&self) -> &[Symbol] {
        &self.own
    }

    pub fn at(&self, address: Address) -> Option<&str> {
        self.by_address.get(&address).map(String::as_str)
    }

    /// Whether `address` has a name that is a label, and not only a constant.
    pub fn is_label(&self, address: Address) -> bool {
        self.code_labels.contains_key(&address)
    }

    /// Returns the nearest label at or before `address`, and its value.
    pub fn routine(&self, address: Address) -> Option<(&str, Address)> {
        let (&start, name) = self.code_labels.range(..=address).next_back()?;
        (address.0 - start.0 < MAX_ROUTINE_SIZE).then_some((name, start))
    }

    /// Returns `LABEL`, `LABEL+3`, or else the address.
    pub fn describe(&self, address: Address) -> String {
        match self.routine(address) {
            Some((name, start)) if start == address => name.to_owned(),
            Some((name, start)) => format!("{name}+{:X}", address.0 - start.0),
            None => format!("${address}"),
        }
    }

    /// Returns the addresses for a label or an address, perhaps with `+` and a hex offset. A bare
    /// local stands for that label in every module. A label wins over hex without a `$`.
    pub fn resolve(&self, text: &str) -> Vec<Address> {
        let (name, offset) = text.split_once('+').unwrap_or((text, "0"));
        let Ok(Address(offset)) = offset.trim().parse() else { return Vec::new() };
        let name = name.trim();
        let (mut addresses, name) = match name.split_at_checked(FIRMWARE_PREFIX.len()) {
            Some((prefix, name)) if prefix.eq_ignore_ascii_case(FIRMWARE_PREFIX) => {
                (find(&self.firmware, name.trim(), str::to_ascii_uppercase), name.trim())
            }
            _ => (self.find_own(name), name),
        };
        if addresses.is_empty() {
            addresses.extend(name.parse::<Address>());
        }
        addresses.into_iter().map(|address| address + offset).collect()
    }

    /// Case counts only where it tells two names apart. A name's scope can be left out.
    fn find_own(&self, name: &str) -> Vec<Address> {
        let mut found = find(&self.own, name, str::to_owned);
        if found.is_empty() {
            found = find(&self.own, name, str::to_ascii_uppercase);
        }
        if found.is_empty() {
            found = find(&self.own[..self.shortened], name, shortened);
        }
        if found.is_empty() {
            found = find(&self.own, &format!("::{name}"), str::to_ascii_uppercase);
        }
        found
    }

    /// Returns one address for `text`, which may also be a label of the firmware.
    pub fn address(&self, text: &str) -> Result<Address, UnknownPlace> {
        let mut found = self.resolve(text);
        found.extend(self.resolve(&format!("{FIRMWARE_PREFIX}{text}")));
        found.first().copied().ok_or_else(|| UnknownPlace(text.to_owned()))
    }
}

/// Returns the values of the symbols that are called `name`, once `normalise` has changed both.
fn find(symbols: &[Symbol], name: &str, normalise: fn(&str) -> String) -> Vec<Address> {
    let is_local = is_local(name) || name.starts_with(['@', ':']);
    let name = normalise(name);
    let is_it = |symbol: &&Symbol| {
        let candidate = normalise(&symbol.name);
        candidate == name || is_local && candidate.ends_with(&name)
    };
    symbols.iter().filter(is_it).map(|symbol| symbol.value).collect()
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is neither a known label nor a hex address")]
pub(crate) struct UnknownPlace(pub String);
