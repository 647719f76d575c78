//! A control, which must fail to link: the probes have no allocator.

#![no_std]
#![no_main]

extern crate alloc;

use probes::{any, keep};

#[probes::entry]
fn main() -> ! {
    loop {
        keep(alloc::vec::Vec::<u8>::new().try_reserve(any()));
    }
}
