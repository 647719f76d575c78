//! Clocks for every engine.
