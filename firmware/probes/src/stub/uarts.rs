//! The stub as a UART with the traits of other crates than `embedded-io` 0.7.

use core::future::poll_fn;
use core::hint::black_box;
use core::task::Poll;

use embedded_hal_nb::{nb, serial};

use super::{Broken, Stub, answer};

impl embedded_io_06::Error for Broken {
    fn kind(&self) -> embedded_io_06::ErrorKind {
        crate::any()
    }
}

impl embedded_io_06::ErrorType for Stub<Broken> {
    type Error = Broken;
}

impl embedded_io_06::Read for Stub<Broken> {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Broken> {
        answer(bytes, 1)
    }
}

impl embedded_io_06::ReadReady for Stub<Broken> {
    fn read_ready(&mut self) -> Result<bool, Broken> {
        answer((), true)
    }
}

impl embedded_io_06::Write for Stub<Broken> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Broken> {
        answer(bytes, 1)
    }

    fn flush(&mut self) -> Result<(), Broken> {
        answer((), ())
    }
}

impl embedded_io_06::WriteReady for Stub<Broken> {
    fn write_ready(&mut self) -> Result<bool, Broken> {
        answer((), true)
    }
}

impl serial::Error for Broken {
    fn kind(&self) -> serial::ErrorKind {
        crate::any()
    }
}

impl serial::ErrorType for Stub<Broken> {
    type Error = Broken;
}

impl serial::Read for Stub<Broken> {
    fn read(&mut self) -> nb::Result<u8, Broken> {
        answer((), 0)
    }
}

impl serial::Write for Stub<Broken> {
    fn write(&mut self, byte: u8) -> nb::Result<(), Broken> {
        answer(byte, ())
    }

    fn flush(&mut self) -> nb::Result<(), Broken> {
        answer((), ())
    }
}

/// A future that may be pending any number of times, and then gives any value.
fn later<T>() -> impl Future<Output = T> {
    poll_fn(|_| crate::any::<Poll<T>>())
}

impl embedded_io_async::Read for Stub<Broken> {
    fn read(&mut self, bytes: &mut [u8]) -> impl Future<Output = Result<usize, Broken>> {
        black_box(bytes);
        later()
    }
}

impl embedded_io_async::Write for Stub<Broken> {
    fn write(&mut self, bytes: &[u8]) -> impl Future<Output = Result<usize, Broken>> {
        black_box(bytes);
        later()
    }

    fn flush(&mut self) -> impl Future<Output = Result<(), Broken>> {
        later()
    }
}
