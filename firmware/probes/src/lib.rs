//! What the probes share. `docs/firmware.md` says how they work.
//!
//! Whatever the empty probe links is subtracted from every engine's size. So this code keeps clear
//! of division, `memcpy` and formatting, which an engine must pay for if it uses them.

#![no_std]

pub mod ae;
#[cfg_attr(target_arch = "arm", path = "arm.rs")]
#[cfg_attr(target_arch = "riscv32", path = "riscv32.rs")]
pub mod cpu;
mod meter;
pub mod pe0003;
mod stub;
pub mod vfd;

/// The programs that `build.rs` compiled, and the kernel's right result.
pub mod programs {
    include!(concat!(env!("OUT_DIR"), "/programs.rs"));
}

pub use cpu::entry;
pub use meter::{Cost, Report, ensure, measure, print_figures};
pub use stub::{Broken, Stub, Ticking};

/// A function that exists nowhere: an image links only if the optimiser removed every panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

/// Hides a value from the optimiser, which must then allow for any value of its type.
pub fn any<T>() -> T {
    let nowhere = core::hint::black_box(core::ptr::dangling::<T>());
    // SAFETY: Only proofs call this, and they are linked but never run.
    unsafe { nowhere.read() }
}

/// Makes the optimiser compute a value.
pub fn keep<T>(value: T) {
    core::mem::forget(core::hint::black_box(value));
}
