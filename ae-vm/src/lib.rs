#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing, clippy::panic, clippy::unreachable)]
#![deny(clippy::expect_used, clippy::unwrap_used)]

#[cfg(feature = "compiler")]
extern crate alloc;

#[cfg(feature = "compiler")]
pub mod compiler;
mod fault;
pub mod hal;
pub mod instruction;
pub mod onewire;
pub mod registers;
mod vm;

pub use fault::{Fault, FaultKind};
pub use hal::Board;
#[doc(hidden)]
pub use vm::translated;
pub use vm::translated::{Translation, WrongImage};
pub use vm::{Cache, Caching, Flags, Process, ProcessId, ProcessState, Status, Vm, Wait};
