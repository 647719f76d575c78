use crate::format::Message;

/// What a dialog asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Dialog {
    /// `dialog`: leave to go on. The reply's value is ignored.
    Notice,
    /// `dialogyesno`: 1 for yes, 0 for no.
    YesNo,
    /// `dialogentry`: a number.
    Entry,
}

/// The answer to a dialog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Reply {
    /// Go on, with this value.
    Value(u16),
    /// End the script with [`FaultKind::Aborted`](crate::FaultKind::Aborted).
    Abort,
}

/// What the vendor's PC program shows and asks. Only [`display`](Console::display) is needed.
///
/// A [`Message`] is handed over unformatted, so a console that never prints it links no formatter.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a console for a PE0003 board",
    note = "`with_console` takes a `pe0003_vm::hal::Console`; wrap a UART in `hal_adapters::pe0003::BufferedConsole`"
)]
pub trait Console {
    /// What the console can fail with.
    type Error;

    /// `disp`: shows a message.
    fn display(&mut self, message: Message<'_>) -> Result<(), Self::Error>;

    /// Whether one more message, dialog or `cls` can be taken now. The script waits until it can.
    fn is_ready(&mut self) -> Result<bool, Self::Error> {
        Ok(true)
    }

    /// Sends what the hardware takes without waiting, and says whether all that was displayed will
    /// now leave with no further call. A console with no buffer has nothing to do.
    fn drain(&mut self) -> Result<bool, Self::Error> {
        Ok(true)
    }

    /// Waits until all that was displayed has left. Only
    /// [`run_blocking`](crate::Vm::run_blocking) calls it.
    fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// `cls`: clears the screen.
    fn clear(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Opens a dialog, once. The engine then polls [`reply`](Console::reply).
    fn ask(&mut self, dialog: Dialog, message: Message<'_>) -> Result<(), Self::Error> {
        let _ = dialog;
        self.display(message)
    }

    /// The answer to the open dialog, or `None` while there is none yet.
    ///
    /// With nobody to ask, a notice goes on and a question aborts the script.
    fn reply(&mut self, dialog: Dialog) -> Result<Option<Reply>, Self::Error> {
        Ok(Some(if dialog == Dialog::Notice { Reply::Value(0) } else { Reply::Abort }))
    }

    /// `logon` and `logoff`: the script wants its C-BUS traffic logged, or no longer does.
    fn set_logging(&mut self, on: bool) -> Result<(), Self::Error> {
        let _ = on;
        Ok(())
    }
}

impl<T: Console + ?Sized> Console for &mut T {
    type Error = T::Error;

    fn display(&mut self, message: Message<'_>) -> Result<(), T::Error> {
        T::display(self, message)
    }

    fn is_ready(&mut self) -> Result<bool, T::Error> {
        T::is_ready(self)
    }

    fn drain(&mut self) -> Result<bool, T::Error> {
        T::drain(self)
    }

    fn flush(&mut self) -> Result<(), T::Error> {
        T::flush(self)
    }

    fn clear(&mut self) -> Result<(), T::Error> {
        T::clear(self)
    }

    fn ask(&mut self, dialog: Dialog, message: Message<'_>) -> Result<(), T::Error> {
        T::ask(self, dialog, message)
    }

    fn reply(&mut self, dialog: Dialog) -> Result<Option<Reply>, T::Error> {
        T::reply(self, dialog)
    }

    fn set_logging(&mut self, on: bool) -> Result<(), T::Error> {
        T::set_logging(self, on)
    }
}
