/// Why a [`Client`](super::Client) gave up. `E` is the port's own error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The port failed.
    #[error("the serial port failed: {0}")]
    Port(E),
    /// The port reached its end.
    #[error("the serial port has closed")]
    Closed,
    /// Nothing came back.
    #[error("no answer")]
    Silence,
    /// What came back is what was sent, and nothing else.
    #[error("the line echoes what is sent")]
    Echo,
    /// What came back is not the protocol, or is damaged too often.
    #[error("the answer is garbled")]
    Garbage,
    /// More than one device answers to the node.
    #[error("more than one device answers")]
    SeveralDevices,
    /// A monitor will not take a program. It keeps the one that it had.
    #[error("the monitor refuses the program [{0}]")]
    Rejected(&'static str),
    /// The device replied `*`.
    #[error("the device refused (`*`)")]
    Refused,
    /// The device replied `!`.
    #[error("nothing acknowledged on the device's I2C bus (`!`)")]
    NoAcknowledge,
    /// The reply was lost to a command that must not be sent twice. It may have been carried out.
    #[error("the reply was lost, so the command may or may not have been carried out")]
    Unconfirmed,
    /// The memory does not keep what is written to it.
    #[error("the byte at address {address} reads back differently")]
    Mismatch {
        /// The first byte that differs.
        address: u16,
    },
    /// The bytes would reach past the end of the memory.
    #[error("that reaches past the last address, {last}")]
    OutOfRange {
        /// The last address of the memory.
        last: u16,
    },
}

impl<E> Error<E> {
    /// The likely cause, where the error alone points to one.
    pub const fn help(&self) -> Option<&'static str> {
        Some(match self {
            Self::Port(_) | Self::Closed => "was the adapter unplugged, or did the server end?",
            Self::Silence => {
                "check the power, the cable (TX goes to RX), the node and the baud rate; \
                 a program may have changed the last two"
            }
            Self::Echo => {
                "the adapter or a modem has echo on, or TX is joined to RX; no device is answering"
            }
            Self::Garbage => {
                "the baud rate is probably wrong, or a program has changed it; \
                 otherwise the line is noisy, or several nodes answer at once"
            }
            Self::SeveralDevices => "name one node, and give each device a number of its own",
            Self::Mismatch { .. } => "is the EEPROM write-protected, or smaller than the data?",
            _ => return None,
        })
    }
}
