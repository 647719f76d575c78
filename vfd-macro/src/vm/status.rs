/// Why [`Vm::run`](crate::Vm::run) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// The macro reached `END`.
    Finished,
    /// There is more to do at once.
    BudgetSpent,
    /// A wait is under way. Calling earlier does no harm.
    Sleeping {
        /// When it ends, on the board's clock.
        until_us: u64,
    },
    /// The macro waits for the board. Call again when that may have changed.
    Blocked(Wait),
}

/// What a blocked macro waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wait {
    /// A byte in the receive buffer.
    Receive,
    /// Room in the transmit buffer.
    Transmit,
    /// The command processor.
    Commands,
}
