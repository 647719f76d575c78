//! Runs and measures the PE0003 engine.

#![no_std]
#![no_main]

use core::hint::black_box;

use pe0003_vm::{Board, Program, Status, Vm};
use probes::programs::{KERNEL_RESULT, PE0003_KERNEL, PE0003_TOUR};
use probes::{Report, Stub, Ticking, ensure, measure};

const PART: Stub = Stub::NEW;

#[probes::entry]
fn main() -> ! {
    let mut memory = [0; 80];
    let memory_bytes = size_of_val(&memory);
    let mut vm = Vm::empty(black_box(memory.as_mut_slice()));
    let mut board = Board::new()
        .with_clock(Ticking::default())
        .with_device1(PART, PART)
        .with_ports(PART)
        .with_files(PART)
        .with_console(PART);

    let mut run = |image, expected| {
        let cost = measure(|| {
            if !Program::load(image).is_ok_and(|program| vm.load(program).is_ok()) {
                return false;
            }
            loop {
                match black_box(vm.run(&mut board, black_box(10_000))) {
                    Ok(Status::Finished) => return true,
                    Ok(_) => {}
                    Err(_) => return false,
                }
            }
        });
        ensure(vm.data().first() == Some(&expected), c"the result is wrong");
        (cost, vm.steps() as u32)
    };
    let (tour, _) = run(PE0003_TOUR, 42);
    let (kernel, steps) = run(PE0003_KERNEL, KERNEL_RESULT);

    Report {
        steps,
        ticks: kernel.ticks,
        stack: kernel.stack.max(tour.stack),
        ram: size_of_val(&vm) + memory_bytes,
        state: size_of_val(&vm),
        programs: PE0003_KERNEL.len() + PE0003_TOUR.len(),
    }
    .finish()
}
