//! The WebAssembly interpreter wasm3.

#![no_std]
#![no_main]

contenders::programs!("wasm3");

#[link(name = "wasm3", kind = "static")]
unsafe extern "C" {}

#[probes::entry]
fn main() -> ! {
    contenders::report(programs::ENTRIES, |_, entry| contenders::peer::run(entry))
}
