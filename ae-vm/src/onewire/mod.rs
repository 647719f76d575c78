//! The 1-Wire slave.
