//! What a chip model is, and the checks that all of them share.

use std::fmt;
use std::vec::Vec;

use crate::pe0003::sim::warning::Warnings;
use crate::pe0003::sim::{Access, Warning};

pub(super) trait Model: fmt::Debug {
    fn register(&self, address: u8) -> Option<Register>;

    /// Whether an access of `length` data bytes is to reach `read` or `write`.
    fn admits(&self, address: u8, access: Access, length: usize, context: &mut Context) -> bool {
        context.check(self.register(address), address, access, length)
    }

    fn write(&mut self, address: u8, data: &[u8], context: &mut Context);

    /// `data` starts as zeros.
    fn read(&mut self, address: u8, data: &mut [u8], context: &mut Context);

    /// When the chip next does something by itself.
    fn next_event_us(&self) -> Option<u64> {
        None
    }

    /// Does what is due at `context.now_us`.
    fn happen(&mut self, _: &mut Context) {}

    fn is_interrupting(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Register {
    pub(super) name: &'static str,
    pub(super) access: Access,
    pub(super) width: Width,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    Bytes(usize),
    /// Any number of one-byte items.
    ByteStream,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mistake {
    Address,
    Direction,
    Width,
    Use(&'static str),
}

/// What a model may know of the world, and where its warnings go.
#[derive(Debug)]
pub(super) struct Context {
    pub(super) now_us: u64,
    /// The width that the script gives each address. Empty if there is no script.
    pub(super) widths: Vec<u8>,
    warnings: Warnings<(u8, Mistake)>,
}

impl Context {
    pub(super) const fn new() -> Self {
        Context { now_us: 0, widths: Vec::new(), warnings: Warnings::new() }
    }

    pub(super) fn after(&self, duration_us: u64) -> Option<u64> {
        self.now_us.checked_add(duration_us)
    }

    /// Whether `event_us` has come, in which case it is cleared.
    pub(super) fn take_due(&self, event_us: &mut Option<u64>) -> bool {
        event_us.take_if(|due_us| *due_us <= self.now_us).is_some()
    }

    /// The bytes in each item of a transaction with `length` data bytes.
    pub(super) fn item_width(&self, address: u8, length: usize) -> usize {
        if length % 2 == 1 || self.declared_width(address) == Some(1) { 1 } else { 2 }
    }

    pub(super) fn warn(&mut self, address: u8, problem: &'static str) {
        self.add(address, Mistake::Use(problem), format_args!("${address:02X}: {problem}"));
    }

    pub(super) fn take_warnings(&mut self) -> Vec<Warning> {
        self.warnings.take()
    }

    /// Warns of an access that does not suit its register, and says whether the chip acts on it.
    fn check(
        &mut self,
        register: Option<Register>,
        address: u8,
        access: Access,
        length: usize,
    ) -> bool {
        let Some(Register { name, access: allowed, width }) = register else {
            let problem = format_args!("${address:02X}: the simulated chip has no such register");
            self.add(address, Mistake::Address, problem);
            return false;
        };
        if access != allowed {
            let only = if allowed == Access::Read { "read" } else { "write" };
            let problem = format_args!("wrong direction: {name} (${address:02X}) is {only}-only");
            self.add(address, Mistake::Direction, problem);
            return false;
        }
        let (wanted, used) = match width {
            Width::Bytes(wanted) => (wanted, length),
            Width::ByteStream => (1, self.declared_width(address).unwrap_or(1)),
            Width::Unknown => return length > 0,
        };
        if used != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let problem = format_args!(
                "wrong width: {name} (${address:02X}) takes {wanted} data byte{plural}, not {used}; \
                 a script declares that with `register`"
            );
            self.add(address, Mistake::Width, problem);
        }
        // A register is written when its last bit arrives.
        access == Access::Read || length >= wanted
    }

    fn declared_width(&self, address: u8) -> Option<usize> {
        self.widths.get(usize::from(address)).map(|&width| width.into())
    }

    fn add(&mut self, address: u8, mistake: Mistake, problem: fmt::Arguments<'_>) {
        self.warnings.add((address, mistake), format_args!("at {} us: {problem}", self.now_us));
    }
}

/// The value of an item of one or two bytes. Further bytes are ignored.
pub(super) fn value_of(item: &[u8]) -> u16 {
    item.iter().take(2).fold(0, |value, &byte| value << 8 | u16::from(byte))
}

/// Clocks out a register's bytes, for as long as the reader listens.
pub(super) fn reply(data: &mut [u8], register: &[u8]) {
    data.iter_mut().zip(register).for_each(|(slot, &byte)| *slot = byte);
}

/// Fills an item of one or two bytes with the low bytes of `value`.
pub(super) fn fill_item(item: &mut [u8], value: u16) {
    match item {
        [low] => *low = value as u8,
        [high, low] => [*high, *low] = value.to_be_bytes(),
        _ => {}
    }
}
