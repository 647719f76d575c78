//! The kernels in Rust.

#![no_std]
#![no_main]

#[path = "../../../../benches/src/native.rs"]
mod native;

use core::hint::black_box;

use contenders::Outcome;

contenders::programs!("native");

static KERNELS: [fn(u16) -> u16; 5] =
    [native::crc16, native::sieve, native::sort, native::calls, native::bit_errors];

#[probes::entry]
fn main() -> ! {
    contenders::report(programs::ENTRIES, |index, entry| {
        let mut result = None;
        let cost = probes::measure(|| {
            result = KERNELS.get(index).map(|kernel| kernel(black_box(entry.units as u16)));
            result.is_some()
        });
        Outcome { cost, steps: 0, result, ram: 0 }
    })
}
