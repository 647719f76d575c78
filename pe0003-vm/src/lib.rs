#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing, clippy::panic, clippy::unreachable)]
#![deny(clippy::expect_used, clippy::unwrap_used)]

mod fault;
pub mod format;
pub mod hal;

pub use fault::{Fault, FaultKind};
pub use hal::Board;
