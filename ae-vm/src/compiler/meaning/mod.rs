//! What names and expressions mean: declarations, types, widths and constant folding.

mod constant;
mod declare;
mod fold;
mod names;
mod resolve;
mod table;
mod term;
mod value;

pub(super) use declare::{Declared, declare};
pub(super) use names::{Form, Meaning, Names, Scope, Shape};
pub(super) use term::{Label, Term};
pub(super) use value::{Access, Kind, Place, Test, Value, mask};
