//! Runs and measures the PE0003 engine, with every kind of part.

#![no_std]
#![no_main]

use pe0003_vm::Board;
use probes::{Stub, Ticking};

const PART: Stub = Stub::NEW;

#[probes::entry]
fn main() -> ! {
    let mut board = Board::new()
        .with_clock(Ticking::default())
        .with_device1(PART, PART)
        .with_ports(PART)
        .with_files(PART)
        .with_console(PART);
    probes::pe0003::probe(&mut board, Some(probes::programs::PE0003_TOUR))
}
