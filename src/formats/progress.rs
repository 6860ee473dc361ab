//! How slow work tells of its progress, and learns that it has been cancelled.

use std::ops::ControlFlow;

/// Receives the fraction of the work that is done, from 0 to 1, and may cancel the rest.
pub(crate) type Progress<'a> = &'a dyn Fn(f64) -> ControlFlow<()>;

/// For work that nobody watches or cancels.
pub(crate) const NO_PROGRESS: Progress = &|_| ControlFlow::Continue(());
