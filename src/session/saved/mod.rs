//! What k1 saves of a session: JSON with a format version.
//!
//! The files have their own types, so that the runtime structs are free to change. A file of every
//! version is kept under `tests/data/state`, and must always open.

mod codec;
mod document;
mod preferences;
mod v1;
mod v2;
mod values;

pub(crate) use codec::StateError;
pub(crate) use preferences::Preferences;
pub(super) use values::SavedSession;
pub(crate) use values::Snapshot;
