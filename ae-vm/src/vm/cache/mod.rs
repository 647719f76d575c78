//! The fast path: instructions decoded once, for a process that runs alone.
//!
//! The unit is a *trace*: a straight run of instructions, translated for one `pc`, `sp` and `lp`.
//! Knowing the frame, the translator turns every local and stack slot into a fixed index in RAM,
//! so nothing checks or moves the stack at run time. Whatever might fault or touch the board ends
//! the trace and is left to the interpreter.

mod cursor;
mod handlers;
mod op;
mod operands;
mod select;
mod traces;
mod translate;

use core::fmt;

use crate::hal::Absent;
use op::Op;
pub(super) use traces::Traces;

/// Room for decoded instructions, which make a [`Vm`](crate::Vm) several times faster.
///
/// It is used while one process is running, in calls with a budget of about 100 or more. It never
/// changes a result, and empties itself when it is full or the flash is written. A slot holds up
/// to four instructions and takes 42 bytes on a 64-bit host. Its code is some twenty times the size of
/// the interpreter's, and is linked only where a cache is used.
///
/// ```
/// use ae_vm::{Board, Cache, Status, Vm};
///
/// // NOP; again: INC.W @$7C00; BNE again; END
/// let flash = [0x11, 0x90, 0x06, 0x7C, 0x00, 0x26, 0xFC, 0x14];
/// let mut vm = Vm::new(&flash).with_cache(Cache::new());
/// assert_eq!(vm.run(&mut Board::new(), 1_000_000), Ok(Status::Finished));
/// assert_eq!(vm.steps(), 2 + 2 * 65_536);
/// ```
#[derive(Clone)]
pub struct Cache<const SLOTS: usize = 2048> {
    used: u16,
    ops: [Op; SLOTS],
    table: [u16; SLOTS],
}

impl Cache {
    /// A cache with room for any ordinary program.
    pub const fn new() -> Self {
        Self::sized()
    }
}

impl<const SLOTS: usize> Cache<SLOTS> {
    /// A cache of 64 to 32,768 slots, as in `Cache::<256>::sized()`.
    pub const fn sized() -> Self {
        const { assert!(64 <= SLOTS && SLOTS <= 32_768, "a cache has 64 to 32,768 slots") };
        Cache { used: 0, ops: [Op::EMPTY; SLOTS], table: [0; SLOTS] }
    }
}

impl<const SLOTS: usize> Default for Cache<SLOTS> {
    fn default() -> Self {
        Self::sized()
    }
}

impl<const SLOTS: usize> fmt::Debug for Cache<SLOTS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("used", &self.used).finish_non_exhaustive()
    }
}

/// What a [`Vm`](crate::Vm) keeps decoded instructions in: a [`Cache`], `&mut` to one, or
/// [`Absent`].
pub trait Caching: sealed::Storage {}

impl<T: sealed::Storage> Caching for T {}

mod sealed {
    pub trait Storage {
        fn traces(&mut self) -> Option<super::Traces<'_>>;
    }
}

impl sealed::Storage for Absent {
    #[inline(always)]
    fn traces(&mut self) -> Option<Traces<'_>> {
        None
    }
}

impl<const SLOTS: usize> sealed::Storage for Cache<SLOTS> {
    #[inline(always)]
    fn traces(&mut self) -> Option<Traces<'_>> {
        Some(Traces::new(&mut self.used, &mut self.ops, &mut self.table))
    }
}

impl<const SLOTS: usize> sealed::Storage for &mut Cache<SLOTS> {
    #[inline(always)]
    fn traces(&mut self) -> Option<Traces<'_>> {
        Cache::traces(self)
    }
}
