//! What every subcommand shares.
#![allow(dead_code, unused_imports, unreachable_code)]

pub(crate) mod diagnostic;
pub(crate) mod exit;
pub(crate) mod files;
pub(crate) mod flags;
pub(crate) mod input;
pub(crate) mod interrupt;
pub(crate) mod output;
pub(crate) mod pty;
pub(crate) mod run;
pub(crate) mod waveform;
