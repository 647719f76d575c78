//! The PE0003 probe, which is built with two boards.

use core::hint::black_box;

use pe0003_vm::hal::Hardware;
use pe0003_vm::{Program, Status, Vm};

use crate::programs::{KERNEL_RESULT, PE0003_KERNEL};
use crate::{Report, ensure, measure};

/// Runs the kernel, and before it a tour whose result is 42, if there is one.
#[expect(clippy::inline_always, reason = "as in the other probes, this is `main`")]
#[inline(always)]
pub fn probe(board: &mut impl Hardware, tour: Option<&'static [u8]>) -> ! {
    let mut memory = [0; 80];
    let memory_bytes = size_of_val(&memory);
    let mut vm = Vm::empty(black_box(memory.as_mut_slice()));

    let mut run = |image, expected| {
        let cost = measure(|| {
            if !Program::load(image).is_ok_and(|program| vm.load(program).is_ok()) {
                return false;
            }
            loop {
                match black_box(vm.run(board, black_box(10_000))) {
                    Ok(Status::Finished) => return true,
                    Ok(_) => {}
                    Err(_) => return false,
                }
            }
        });
        ensure(vm.data().first() == Some(&expected), c"the result is wrong");
        (cost, vm.steps() as u32)
    };
    let tour_stack = tour.map_or(0, |tour| run(tour, 42).0.stack);
    let (kernel, steps) = run(PE0003_KERNEL, KERNEL_RESULT);

    Report {
        steps,
        ticks: kernel.ticks,
        stack: kernel.stack.max(tour_stack),
        ram: size_of_val(&vm) + memory_bytes,
        state: size_of_val(&vm),
        programs: PE0003_KERNEL.len() + tour.map_or(0, <[u8]>::len),
    }
    .finish()
}
