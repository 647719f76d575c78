//! Pre-decoded instructions.

use crate::hal::Absent;

/// What a [`Vm`](crate::Vm) keeps decoded instructions in.
pub trait Caching: sealed::Storage {}

impl<T: sealed::Storage> Caching for T {}

mod sealed {
    pub trait Storage {
        fn clear(&mut self);
    }
}

impl sealed::Storage for Absent {
    fn clear(&mut self) {}
}
