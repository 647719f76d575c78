//! Runs and measures the Automation Engine's CPU.

#![no_std]
#![no_main]

use core::hint::black_box;

use ae_vm::{Board, Status, Vm};
use probes::programs::{AE_KERNEL, AE_TOUR, KERNEL_RESULT};
use probes::{Report, Stub, Ticking, ensure, measure};

const PART: Stub = Stub::NEW;
/// Four stacks, the globals and the user registers.
const LANGUAGE_RAM: usize = 4 * 96 + 64 + 112;
const FIRST_GLOBAL: u16 = 0x7C00;

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::stopped([].as_slice());
    let mut board = Board::new().with_clock(Ticking::default()).with_registers(PART);

    let mut run = |flash, expected: u16| {
        let cost = measure(|| {
            *vm.flash_mut() = flash;
            vm.reset();
            loop {
                match black_box(vm.run(&mut board, black_box(10_000))) {
                    Ok(Status::Finished) => return true,
                    Ok(_) => {}
                    Err(_) => return false,
                }
            }
        });
        let mut result = [0; 2];
        let is_read = vm.read(&mut board, FIRST_GLOBAL, &mut result).is_ok();
        ensure(is_read && u16::from_be_bytes(result) == expected, c"the result is wrong");
        (cost, vm.steps() as u32)
    };
    let (tour, _) = run(AE_TOUR, 42);
    let (kernel, steps) = run(AE_KERNEL, KERNEL_RESULT);

    Report {
        steps,
        ticks: kernel.ticks,
        stack: kernel.stack.max(tour.stack),
        ram: size_of_val(&vm),
        state: size_of_val(&vm) - LANGUAGE_RAM,
        programs: AE_KERNEL.len() + AE_TOUR.len(),
    }
    .finish()
}
