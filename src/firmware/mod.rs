//! The images built from `roms/`, their addresses and editions, and the recognition of other ROMs.

pub(crate) mod basic;
pub(crate) mod built;
pub(crate) mod earlier;
mod edition;
pub(crate) mod entries;
mod krusader;
mod monitor;
pub(crate) mod placement;
pub(crate) mod recognise;

pub(crate) use basic::BASIC_SOCKET;
pub use edition::Edition;
pub use krusader::{BrkBytes, KrusaderOptions};
pub(crate) use krusader::{KrusaderBuild, KrusaderFirmware};
pub(crate) use monitor::{
    CASSETTE_IMAGE, COMMON_ADDRESSES, MONITOR, MONITOR_COMMANDS, MONITOR_IMAGE, MONITOR_ORIGIN,
    MONITOR_RUN_JUMP, common_address, has_our_monitor, monitor_labels,
};
pub use placement::RomError;
