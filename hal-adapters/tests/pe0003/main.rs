//! The hardware around a PE0003 script, real and simulated.

mod cbus;
mod chips;
mod firmware_parts;
mod host_files;
mod port;
mod scripts;
