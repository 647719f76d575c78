//! Ports built from pins.
