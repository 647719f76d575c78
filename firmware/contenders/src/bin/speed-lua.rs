//! Lua 5.4.

#![no_std]
#![no_main]

contenders::programs!("lua");

#[link(name = "lua", kind = "static")]
unsafe extern "C" {}

#[probes::entry]
fn main() -> ! {
    contenders::report(programs::ENTRIES, |_, entry| contenders::peer::run(entry))
}
