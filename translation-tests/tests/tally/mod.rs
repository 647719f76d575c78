//! Counts the passes through translated code.

use std::cell::Cell;

thread_local!(static PASSES: Cell<u64> = const { Cell::new(0) });

pub(crate) fn note() {
    PASSES.set(PASSES.get() + 1);
}

/// The passes since the last call.
pub(crate) fn take() -> u64 {
    PASSES.take()
}

/// Budgets that are used in turn: one for the whole run, tiny ones, and some about as long as the
/// longest run of translated code.
pub(crate) const SPLITS: [&[u32]; 4] =
    [&[u32::MAX], &[3, 1, 2], &[31, 32, 33, 34, 7], &[150, 64, 0, 41]];
