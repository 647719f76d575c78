//! The serial adapters, and every engine on a UART with real limits.

mod asynchronous;
mod buffered;
mod shared;
mod sim_uart;

fn vfd(source: &str) -> vfd_macro::compiler::Compiled {
    vfd_macro::compiler::compile(source).unwrap()
}

/// A macro that sends back `count` bytes, and ends.
fn echo_macro(count: usize) -> vfd_macro::compiler::Compiled {
    vfd(&format!("FOR I = 1 TO {count}\n SERIAL = SERIAL\nNEXT\nEND"))
}

/// Letters in an order that shows any loss or repeat, with no escape of SCP among them.
fn letters(len: usize) -> Vec<u8> {
    (0..len).map(|index| b'a' + ((index + index / 26) % 26) as u8).collect()
}
