//! The hardware around a PE0003 script, real and simulated.

mod port;
