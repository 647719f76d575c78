//! A control, which must fail to link: the index is not checked.

#![no_std]
#![no_main]

use probes::{any, keep};

#[probes::entry]
fn main() -> ! {
    loop {
        keep(any::<&[u8]>()[any::<usize>()]);
    }
}
