//! Reading and writing the files in the data folder.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::formats::{AccessError, FileError};
use crate::session::saved::StateError;

/// Reads a file of any size. k1 must be able to read whatever it has saved, so the limit on the
/// files that users open does not apply. A device has a length of zero, and so reads as empty.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| (&file).take(file.metadata()?.len()).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(path, AccessError::Read(error)))?;
    Ok(bytes)
}

pub(super) fn decode<T>(
    path: &Path,
    decode: impl FnOnce(&[u8]) -> Result<T, StateError>,
) -> Result<T, FileError> {
    decode(&read(path)?).map_err(|error| FileError::other(path, error))
}

/// Whether `name` is safe to use as a file name.
pub(crate) fn is_plain_name(name: &str) -> bool {
    (1..=64).contains(&name.len())
        && name.chars().all(is_plain)
        && !(cfg!(windows) && is_device_name(name))
}

/// Whether Windows takes a file with this name, and any extension, for a device.
fn is_device_name(name: &str) -> bool {
    matches!(
        name.trim_end().to_ascii_uppercase().as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'1'..=b'9']
            | [b'L', b'P', b'T', b'1'..=b'9']
    )
}

pub(super) fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || " -_".contains(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_of_devices_are_refused_on_windows() {
        for name in ["COM1", "nul", "Lpt2 "] {
            assert!(is_device_name(name), "{name}");
            assert_eq!(is_plain_name(name), !cfg!(windows), "{name}");
        }
        assert!(["COM", "COM10", "console"].into_iter().all(is_plain_name));
    }
}
