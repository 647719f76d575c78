/// Why [`Vm::run`](crate::Vm::run) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// No process is running or waiting.
    Finished,
    /// There is more to do at once.
    BudgetSpent,
    /// There is nothing to do before this time.
    Sleeping {
        /// By the board's clock.
        until_us: u64,
    },
    /// There is nothing to do until the world moves. This engine never says so.
    Blocked(Wait),
}

/// What a blocked engine waits for. There is no such thing here: I/O that cannot go ahead sets
/// `EOF`, and the program goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wait {}
