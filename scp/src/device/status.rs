/// Why the device returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// The serial port has reached its end, and every reply is sent.
    Finished,
    /// It has taken as many bytes as it was allowed.
    BudgetSpent,
    /// A command met a busy EEPROM or target. Calling earlier does no harm.
    Sleeping {
        /// When to try again.
        until_us: u64,
    },
    /// It waits for the serial port.
    Blocked(Wait),
}

/// What a device waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wait {
    /// A byte from the host.
    Input,
    /// Room for its reply.
    Output,
}

/// What became of a byte given to [`Device::feed`](crate::Device::feed).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub enum Fed {
    /// It belongs to the protocol.
    Taken,
    /// It came outside control mode, and belongs to the application.
    Application,
    /// A command or its reply is unfinished. Offer the byte again afterwards.
    Busy,
}
