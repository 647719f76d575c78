//! The `quartet` command.

fn main() {}
