//! Serial ports for every engine.

#[cfg(feature = "sim")]
pub mod sim;
