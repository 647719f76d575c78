//! The condition flags.

use crate::instruction::Condition;

bitflags::bitflags! {
    /// The condition flags of a process, at their places in the HCS08's register.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u8 {
        /// Carry, or borrow.
        const C = 0x01;
        /// Zero.
        const Z = 0x02;
        /// Negative.
        const N = 0x04;
        /// Half carry. Also `EOF`: the last flow I/O or `WRCMD` failed.
        const H = 0x10;
        /// Signed overflow.
        const V = 0x80;
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Flags {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Flags({=u8:#04x})", self.bits());
    }
}

/// [`Flags`] with a byte for each, so that setting one is a single store.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "the flags are independent")]
pub(super) struct Unpacked {
    pub(super) c: bool,
    pub(super) z: bool,
    pub(super) n: bool,
    pub(super) h: bool,
    pub(super) v: bool,
}

impl Unpacked {
    pub(super) const CLEAR: Self = Unpacked { c: false, z: false, n: false, h: false, v: false };

    pub(super) const fn new(flags: Flags) -> Self {
        let (c, z) = (flags.contains(Flags::C), flags.contains(Flags::Z));
        let (n, v) = (flags.contains(Flags::N), flags.contains(Flags::V));
        Unpacked { c, z, n, h: flags.contains(Flags::H), v }
    }

    pub(super) fn pack(self) -> Flags {
        let mut flags = Flags::empty();
        flags.set(Flags::C, self.c);
        flags.set(Flags::Z, self.z);
        flags.set(Flags::N, self.n);
        flags.set(Flags::H, self.h);
        flags.set(Flags::V, self.v);
        flags
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn satisfy(&self, condition: Condition) -> bool {
        match condition {
            Condition::Always => true,
            Condition::Never => false,
            Condition::Higher => !(self.c | self.z),
            Condition::LowerOrSame => self.c | self.z,
            Condition::CarryClear => !self.c,
            Condition::CarrySet => self.c,
            Condition::NotEqual => !self.z,
            Condition::Equal => self.z,
            Condition::HalfCarryClear => !self.h,
            Condition::HalfCarrySet => self.h,
            Condition::Plus => !self.n,
            Condition::Minus => self.n,
            Condition::GreaterOrEqual => self.n == self.v,
            Condition::Less => self.n != self.v,
            Condition::Greater => !self.z && (self.n == self.v),
            Condition::LessOrEqual => self.z || (self.n != self.v),
        }
    }
}
