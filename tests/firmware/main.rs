//! The monitor and KRUSADER, tested as their users meet them: by typing at an emulated board.

// What the tests are built from.
mod board;
mod opcodes;
mod reference;
#[path = "../support/replica.rs"]
mod replica;
mod seeded;
mod source;

// The tests.
mod cases;
mod disassembler;
mod editor;
mod foreign_source;
mod guards;
mod instructions;
mod monitor;
mod programs;
mod self_test;
mod shell;
mod speed;
