/// Why [`Vm::run`](crate::Vm::run) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// The script reached `stop`.
    Finished,
    /// There is more to do at once.
    BudgetSpent,
    /// A delay is under way. Calling earlier does no harm.
    Sleeping {
        /// When to call again, on the board's clock: the delay's end, or sooner if the clock asks.
        until_us: u64,
    },
    /// The script waits for the board. Call again when that may have changed.
    Blocked(Wait),
}

/// What a blocked script waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wait {
    /// Values from the file that is read.
    FileData,
    /// Room in the FIFO of the file that is written, or its closing.
    Uplink,
    /// Room on the console, or the end of its output before the script ends or sleeps.
    Console,
    /// The reply to a dialog.
    Dialog,
}
