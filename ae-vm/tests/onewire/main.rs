//! The 1-Wire slave, as a master meets it.

mod bus;
mod functions;
mod pin;
mod rom;
mod wire;
