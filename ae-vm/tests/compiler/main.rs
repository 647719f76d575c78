//! The compiler, tested by running what it builds.
#![allow(clippy::unwrap_used, clippy::panic, reason = "helpers of tests may panic too")]

mod assembly;
mod basic;
mod code_size;
mod diagnostics;
mod disassembly;
mod examples;
mod includes;
mod limits;
mod model;
mod pointers;
mod random;
mod support;
