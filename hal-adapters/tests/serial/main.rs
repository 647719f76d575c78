//! The serial adapters, and every engine on a UART with real limits.

mod asynchronous;
mod blocking;
mod buffered;
mod contract;
mod shared;
mod sim_uart;

fn pes(source: &str) -> pe0003_vm::compiler::Compiled {
    pe0003_vm::compiler::compile(source).unwrap()
}

/// An AE program with these lines as its `autoexec`.
fn bas(body: &str) -> ae_vm::compiler::Compiled {
    let source = format!("#include \"bae0911-subs.inc\"\nSUB autoexec()\n{body}\nEND SUB");
    ae_vm::compiler::compile(&source).unwrap()
}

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
