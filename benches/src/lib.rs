//! The Quartet engines measured beside other embeddable interpreters.
//!
//! `docs/figures.md` has the commands, the method and the results.

pub mod compilers;
pub mod contender;
pub mod kernel;
mod native;
pub mod table;
pub mod timing;
pub mod workload;
