//! The instruction set and the CPU.

mod chip_speed;
mod debugging;
mod encoding;
mod equivalence;
mod instructions;
mod model;
mod processes;
mod programs;
mod record;
mod support;
