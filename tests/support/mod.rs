//! What the tests of the binary and the benchmark share.

#![allow(dead_code, reason = "each user takes only a part")]

pub mod home;
pub mod klaus;
pub mod pty;
