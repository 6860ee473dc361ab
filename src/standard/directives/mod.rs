//! What each directive does to a pass.

mod blocks;
pub(super) mod data;
pub(super) mod flow;
pub(super) mod functions;
pub(super) mod placement;
pub(super) mod scopes;
pub(super) mod setting;
