//! BASIC, tested as its users meet it: by typing at an emulated board.

// What the tests are built from.
mod board;
#[allow(dead_code, reason = "the other tests of the binary use the rest")]
#[path = "../support/home.rs"]
mod home;
mod model;
mod random;
#[path = "../support/replica.rs"]
mod replica;
mod syntax;

// The tests.
mod cases;
mod editor;
mod entries;
mod files;
mod mends;
mod programs;
mod speed;
