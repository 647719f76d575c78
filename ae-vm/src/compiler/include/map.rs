//! The registers of the BAE0911.

use crate::instruction::Width::{self, Byte, Long, Word};

pub(super) struct Register {
    pub(super) address: u16,
    pub(super) name: &'static str,
    pub(super) width: Width,
    pub(super) count: u16,
    pub(super) is_writable: bool,
}

const fn register(address: u16, name: &'static str, width: Width, count: u16) -> Register {
    Register { address, name, width, count, is_writable: true }
}

const fn read_only(address: u16, name: &'static str, width: Width, count: u16) -> Register {
    Register { address, name, width, count, is_writable: false }
}

pub(super) const REGISTERS: &[Register] = &[
    register(0x7900, "pio", Byte, 22),
    register(0x7916, "piodir", Byte, 22),
    register(0x792C, "piods", Byte, 22),
    register(0x7942, "piope", Byte, 22),
    register(0x7958, "latch", Byte, 22),
    register(0x796E, "ecount", Byte, 18),
    register(0x7984, "alarm", Byte, 22),
    register(0x799A, "eencoder0", Byte, 1),
    register(0x799B, "eencoder5", Byte, 1),
    register(0x799C, "eencoder8", Byte, 1),
    register(0x799D, "eencoder9", Byte, 1),
    register(0x799E, "eencoder16", Byte, 1),
    register(0x799F, "eencoder17", Byte, 1),
    register(0x79A0, "pulldown", Byte, 8),
    register(0x79AC, "acmpe", Byte, 1),
    register(0x79AD, "acmpis", Byte, 1),
    register(0x79AE, "acmplatch", Byte, 1),
    read_only(0x79AF, "acmpo", Byte, 1),
    register(0x79B0, "acmpoe", Byte, 1),
    register(0x79B1, "adcen", Byte, 1),
    register(0x7A00, "tpm1c", Byte, 1),
    register(0x7A01, "tpm2c", Byte, 1),
    register(0x7A02, "period1", Word, 1),
    register(0x7A04, "period2", Word, 1),
    register(0x7A06, "duty1c0", Word, 1),
    register(0x7A08, "duty1c1", Word, 1),
    register(0x7A0A, "duty2c0", Word, 1),
    register(0x7A0C, "duty2c1", Word, 1),
    register(0x7A0E, "c1ch0", Byte, 1),
    register(0x7A0F, "c1ch1", Byte, 1),
    register(0x7A10, "c2ch0", Byte, 1),
    register(0x7A11, "c2ch1", Byte, 1),
    register(0x7A12, "nbytes", Byte, 1),
    register(0x7A13, "bauddiv", Word, 1),
    read_only(0x7A29, "porflag", Byte, 1),
    register(0x7B01, "lcd_write_data_byte", Byte, 1),
    read_only(0x7B06, "serial_read_byte", Byte, 1),
    register(0x7B07, "serial_write_byte", Byte, 1),
    register(0x7C00, "global_mem", Byte, 64),
    register(0x7E00, "iicc", Byte, 1),
    register(0x7E01, "lcdc", Byte, 1),
    register(0x7E04, "sdc", Byte, 1),
    register(0x7E07, "pc0", Word, 1),
    register(0x7E09, "clatch", Byte, 1),
    register(0x7E0A, "scic", Byte, 1),
    register(0x7E0B, "pagecrc", Word, 1),
    register(0x7E10, "pc1", Word, 1),
    register(0x7E12, "pc2", Word, 1),
    register(0x7E14, "pc3", Word, 1),
    read_only(0x7F00, "adc", Word, 16),
    register(0x7F20, "count", Long, 18),
    register(0x7F78, "ealarmc", Byte, 1),
    register(0x7F79, "owidletime", Byte, 1),
    register(0x7F7A, "rtch", Long, 1),
    read_only(0x7F7E, "rtcl", Byte, 1),
    register(0x7F83, "ualarm", Long, 1),
    register(0x7F87, "ualarm_en", Long, 1),
    register(0x7F8B, "user_array", Byte, 32),
    register(0x7FAB, "user_bytes", Byte, 16),
    register(0x7FBB, "user_words", Word, 16),
    register(0x7FDB, "user_dw", Long, 8),
    register(0x7FFB, "watchdog1w", Byte, 1),
];
