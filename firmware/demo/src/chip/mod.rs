//! Just enough of a HAL for the LM3S6965. On another chip, its own HAL crate replaces this module.

mod gpio;
mod i2c;
mod spi;
mod time;
mod uart;

pub use gpio::{Gpio, Pin};
pub use i2c::I2c;
pub use spi::Spi;
pub use time::{Delay, clock};
pub use uart::Uart;

const CORE_HZ: u32 = 50_000_000;

const RAW_INTERRUPTS: Register = Register(0x400F_E050);
const CLOCK_CONFIGURATION: Register = Register(0x400F_E060);
const CLOCK_GATES_1: Register = Register(0x400F_E104);
const CLOCK_GATES_2: Register = Register(0x400F_E108);

/// Runs the core at 50 MHz from the 8 MHz crystal, and starts the peripherals' clocks and the time.
pub fn start(timer: cortex_m::peripheral::SYST) {
    const CRYSTAL_8_MHZ: u32 = 0xE << 6;
    const BYPASS_PLL: u32 = 1 << 11;
    const DIVIDE_PLL_BY_4: u32 = 1 << 22 | 3 << 23;
    const PLL_LOCKED: u32 = 1 << 6;
    const UART0_SSI0_I2C0: u32 = 1 | 1 << 4 | 1 << 12;
    const GPIO_A_TO_G: u32 = 0x7F;

    CLOCK_CONFIGURATION.write(CRYSTAL_8_MHZ | DIVIDE_PLL_BY_4 | BYPASS_PLL);
    while !RAW_INTERRUPTS.has(PLL_LOCKED) {}
    CLOCK_CONFIGURATION.set(BYPASS_PLL, false);
    CLOCK_GATES_1.write(UART0_SSI0_I2C0);
    CLOCK_GATES_2.write(GPIO_A_TO_G);
    time::start(timer);
}

/// The address of a peripheral's register.
#[derive(Clone, Copy)]
struct Register(usize);

impl Register {
    fn read(self) -> u32 {
        // SAFETY: Only this module makes a `Register`, from the addresses in the data sheet.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: As for `read`. None of these peripherals can reach memory.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }

    fn has(self, bits: u32) -> bool {
        self.read() & bits != 0
    }

    fn set(self, bits: u32, on: bool) {
        self.write(if on { self.read() | bits } else { self.read() & !bits });
    }
}
