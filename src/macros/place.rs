//! An address as a macro writes it: in hex, or as a name that is looked up when its step is due.

use std::fmt;
use std::str::FromStr;

use crate::debug::names::Names;
use crate::diagnostic::nearest;
use crate::machine::{Address, AddressError};

/// A word that is valid hex is an address, even if a label has the same letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place(String);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum PlaceError {
    #[error("{0:?} is neither a known label nor a hex address")]
    Unknown(String),
    #[error("{0:?} is not a known label; did you mean {1}?")]
    Misspelt(String, String),
    #[error("{0:?} is the name of both ${1} and ${2}; give it with its scope")]
    Ambiguous(String, Address, Address),
}

impl Place {
    /// Returns the address, if it is written in hex.
    pub fn literal(&self) -> Option<Address> {
        self.0.parse().ok()
    }

    /// Returns the text, unless it is hex.
    pub fn name(&self) -> Option<&str> {
        self.literal().is_none().then_some(&self.0)
    }

    pub fn resolve(&self, names: &Names) -> Result<Address, PlaceError> {
        if let Some(address) = self.literal() {
            return Ok(address);
        }
        // A name that is written in full is never ambiguous, even if a label file repeats it.
        if let Some(symbol) = names.own().iter().find(|symbol| symbol.name == self.0) {
            return Ok(symbol.value);
        }
        let found = names.resolve(&self.0);
        if let Some(&other) = found.iter().find(|&&address| address != found[0]) {
            return Err(PlaceError::Ambiguous(self.0.clone(), found[0], other));
        }
        names.address(&self.0).map_err(|_| {
            match nearest(&self.0, names.own().iter().map(|symbol| symbol.name.as_str())) {
                Some(name) => PlaceError::Misspelt(self.0.clone(), name.to_owned()),
                None => PlaceError::Unknown(self.0.clone()),
            }
        })
    }

    /// Returns a warning if this is hex, such as `ADD`, which is also a label for another address.
    pub fn hidden_label(&self, names: &Names) -> Option<String> {
        let (word, address) = (&self.0, self.literal()?);
        let label = names.own().iter().find(|symbol| symbol.name.eq_ignore_ascii_case(word))?;
        (label.value != address).then(|| {
            format!("{word} is valid hex, so it means ${address}; for the label write {word}+0")
        })
    }
}

impl From<Address> for Place {
    fn from(address: Address) -> Self {
        Self(format!("${address}"))
    }
}

impl FromStr for Place {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (base, offset) = text.split_once('+').unwrap_or((text, "0"));
        let is_name = base.starts_with(|it: char| it.is_ascii_alphabetic() || "_.@:".contains(it))
            && base.bytes().all(|it| it.is_ascii_graphic());
        if !is_name {
            base.parse::<Address>()?;
        }
        offset.parse::<Address>()?;
        Ok(Self(text.to_owned()))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
