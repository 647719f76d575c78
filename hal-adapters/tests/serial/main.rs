//! The serial adapters, and every engine on a UART with real limits.

mod sim_uart;
