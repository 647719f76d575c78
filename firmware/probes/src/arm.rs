//! The instruction counter and the stack pointer of a Cortex-M.

use core::arch::asm;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
pub use cortex_m_rt::entry;

const FULL: u32 = 0x00FF_FFFF;

pub(crate) fn start_counting() {
    // SAFETY: Nothing else uses SysTick.
    let mut timer = unsafe { cortex_m::Peripherals::steal() }.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(FULL);
    timer.clear_current();
    timer.enable_counter();
}

/// Under `-icount shift=0` an instruction takes 1 ns, so this wraps after 670 million at least.
pub(crate) fn ticks_since(start: u32) -> u32 {
    SYST::get_current().wrapping_neg().wrapping_sub(start) & FULL
}

#[expect(clippy::inline_always, reason = "it must be the caller's")]
#[inline(always)]
pub(crate) fn stack_pointer() -> *mut u32 {
    let pointer;
    // SAFETY: It only reads a register.
    unsafe { asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack)) };
    pointer
}

/// Runs two instructions `times` times.
pub fn spin(times: u32) {
    // SAFETY: It only counts a register down.
    unsafe { asm!("2: subs {0}, #1", "bne 2b", inout(reg) times => _, options(nomem, nostack)) };
}
