//! The bytes that start an instruction: a family, then a form.

pub(crate) const LET: u8 = b'L';
pub(crate) const COMPARE: u8 = b'C';
pub(super) const PRINT: u8 = b'P';
pub(super) const WRITE_DISPLAY: u8 = b'V';
pub(super) const SET_ACCESS: u8 = b'W';

/// The forms of the first four families: the last operand is a number, or a variable.
pub(crate) const NUMBER: u8 = b'#';
pub(crate) const VARIABLE: u8 = b'R';

pub(crate) const JUMP: [u8; 2] = *b"JP";
pub(super) const CALL: [u8; 2] = *b"JS";
pub(super) const RETURN: [u8; 2] = *b"RT";
pub(super) const PUSH: [u8; 2] = *b"PS";
pub(super) const POP: [u8; 2] = *b"PL";
pub(super) const ENABLE_EVENTS: [u8; 2] = *b"EE";
pub(super) const DISABLE_EVENTS: [u8; 2] = *b"ED";
pub(super) const TIMER_EVENT: [u8; 2] = *b"ET";
pub(super) const PORT_EVENT: [u8; 2] = *b"EP";
pub(super) const EVENT_RETURN: [u8; 2] = *b"RE";
pub(super) const WAIT: [u8; 2] = *b"WT";
pub(super) const SET_WIDTH: [u8; 2] = *b"MD";
pub(super) const SET_AREA: [u8; 2] = *b"SG";
pub(super) const READ_DISPLAY: [u8; 2] = *b"vR";
pub(super) const END: [u8; 2] = *b"BK";
