//! File names as the user gives them: `FILE`, or `FILE@ADDR` for a raw image.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::FileError;
use crate::machine::Address;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FileSpec {
    pub path: PathBuf,
    pub address: Option<Address>,
}

impl FileSpec {
    /// If a file has the whole of `text` as its name, an `@` in it does not start an address.
    pub fn parse(text: impl Into<OsString>, folder: &Path) -> Result<Self, FileError> {
        let text = text.into();
        let whole = folder.join(&text);
        let split = text.to_str().and_then(|text| text.rsplit_once('@'));
        let Some((name, address)) = split.filter(|_| !whole.exists()) else {
            return Ok(whole.into());
        };
        let path = folder.join(name);
        match address.parse::<Address>() {
            Ok(address) => Ok(Self { path, address: Some(address) }),
            Err(error) if path.is_file() => Err(FileError::other(&path, error)),
            Err(_) => Ok(whole.into()),
        }
    }
}

impl From<PathBuf> for FileSpec {
    fn from(path: PathBuf) -> Self {
        Self { path, address: None }
    }
}
