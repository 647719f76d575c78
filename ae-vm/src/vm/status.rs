/// Why [`Vm::run`](crate::Vm::run) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// No process is running or waiting, and no output is queued.
    Finished,
    /// There is more to do at once.
    BudgetSpent,
    /// There is nothing to do before this time.
    Sleeping {
        /// By the board's clock.
        until_us: u64,
    },
    /// There is nothing to do until the world moves.
    Blocked(Wait),
}

/// What a blocked engine waits for. A program never blocks: I/O that cannot go ahead sets `EOF`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wait {
    /// Room for the output that is still queued, after the last process has ended.
    Output,
}
