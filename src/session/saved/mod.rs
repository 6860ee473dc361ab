//! What k1 saves of a session: JSON with a format version.
//!
//! The files have types of their own, so that the structs that run are free to change. A file of
//! every version stands under `tests/data/state`, and must always open.

mod codec;
mod document;
mod look;
mod v1;
mod v2;
mod values;

pub(crate) use codec::StateError;
pub(crate) use look::Look;
pub(super) use values::SavedSession;
pub(crate) use values::Snapshot;
