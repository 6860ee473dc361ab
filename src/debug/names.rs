//! The names of addresses: the user's symbols, label files and the firmware's labels.

use std::collections::{BTreeMap, HashSet};

use crate::krusader::symbols::{Symbol, is_local};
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
    by_address: BTreeMap<Address, String>,
    /// The names that are labels of code, and not constants.
    code_labels: BTreeMap<Address, String>,
}

fn index<'a>(symbols: impl DoubleEndedIterator<Item = &'a Symbol>) -> BTreeMap<Address, String> {
    symbols.rev().map(|symbol| (symbol.value, symbol.name.clone())).collect()
}

impl Names {
    /// Where an address has several names, the first of `own` wins.
    pub fn new(
        own: Vec<Symbol>,
        is_constant: impl Fn(&str) -> bool,
        firmware: Vec<Symbol>,
    ) -> Self {
        let in_code = own.iter().filter(|symbol| !is_constant(&symbol.name));
        let by_address = index(own.iter().chain(&firmware));
        let code_labels = index(in_code.chain(&firmware));
        Self { own, firmware, by_address, code_labels }
    }

    /// Returns these names, followed by `labels` from label files and by the firmware's in `other`.
    pub fn with_firmware_of(&self, other: &Self, labels: &[Symbol]) -> Self {
        let code: HashSet<&String> =
            self.code_labels.values().chain(labels.iter().map(|it| &it.name)).collect();
        let is_constant = |name: &str| !code.contains(&name.to_owned());
        Self::new([&self.own, labels].concat(), is_constant, other.firmware.clone())
    }

    pub fn own(&self) -> &[Symbol] {
        &self.own
    }

    pub fn at(&self, address: Address) -> Option<&str> {
        self.by_address.get(&address).map(String::as_str)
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
        let text = text.trim().to_ascii_uppercase();
        let (name, offset) = text.split_once('+').unwrap_or((&text, "0"));
        let Ok(Address(offset)) = offset.parse() else { return Vec::new() };
        let (symbols, name) = match name.strip_prefix(FIRMWARE_PREFIX) {
            Some(name) => (&self.firmware, name.trim()),
            None => (&self.own, name.trim()),
        };
        let is_it = |symbol: &&Symbol| {
            let is_local = is_local(name) || name.starts_with('@');
            symbol.name.eq_ignore_ascii_case(name)
                || is_local && symbol.name.to_ascii_uppercase().ends_with(name)
        };
        let mut addresses: Vec<Address> = symbols.iter().filter(is_it).map(|it| it.value).collect();
        if addresses.is_empty() {
            addresses.extend(name.parse::<Address>());
        }
        addresses.into_iter().map(|address| address + offset).collect()
    }

    /// Returns one address for `text`, which may also be a label of the firmware.
    pub fn address(&self, text: &str) -> Result<Address, UnknownPlace> {
        let mut found = self.resolve(text);
        found.extend(self.resolve(&format!("{FIRMWARE_PREFIX}{text}")));
        found.first().copied().ok_or_else(|| UnknownPlace(text.to_owned()))
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is neither a known label nor a hex address")]
pub(crate) struct UnknownPlace(pub String);
