#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing, clippy::panic, clippy::unreachable)]
#![deny(clippy::expect_used, clippy::unwrap_used)]

pub mod command;
#[cfg(feature = "module")]
pub mod module;
