//! The values of an instruction's first byte.

// Bits 7-6 clear: a simple operation.
pub(super) const WAIT: u8 = 0x00;
pub(super) const CALL: u8 = 0x01;
pub(super) const JMP: u8 = 0x02;
pub(super) const RET: u8 = 0x10;
pub(super) const NOP: u8 = 0x11;
pub(super) const CLRC: u8 = 0x12;
pub(super) const SETC: u8 = 0x13;
pub(super) const END: u8 = 0x14;
pub(super) const GROW: u8 = 0x15;
pub(super) const GROWS: u8 = 0x16;
pub(super) const SHRINK: u8 = 0x17;
pub(super) const SHRINKS: u8 = 0x18;
pub(super) const SJMP: u8 = 0x19;
pub(super) const IJMP: u8 = 0x1A;
/// The low four bits are the condition.
pub(super) const BRANCH: u8 = 0x20;
pub(super) const PUSHLA: u8 = 0x30;
pub(super) const AIS: u8 = 0x31;
pub(super) const SUSPEND: u8 = 0x32;
pub(super) const RESUME: u8 = 0x33;
pub(super) const START: u8 = 0x34;
pub(super) const WRCMD: u8 = 0x35;
pub(super) const WFLASH: u8 = 0x37;

// Otherwise bits 7-6 are the width, and the highest of these bits that is set is the form.
pub(super) const BYTE: u8 = 0x40;
pub(super) const WORD: u8 = 0x80;
pub(super) const LONG: u8 = 0xC0;
/// The low five bits are the operator.
pub(super) const STACK: u8 = 0x20;
pub(super) const MEMORY: u8 = 0x10;
pub(super) const POP: u8 = 0x08;
pub(super) const PUSH: u8 = 0x00;

// The low three bits of the memory, pop and push forms.
pub(super) const DESTINATION_OFFSET: u8 = 0x04;
pub(super) const SOURCE_OFFSET: u8 = 0x02;
pub(super) const IMMEDIATE: u8 = 0x01;

/// In a length of `WRCMD`.
pub(super) const INDIRECT: u8 = 0x80;
