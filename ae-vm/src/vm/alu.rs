//! The operators.
//!
//! Inside the engine a value is *left-aligned*: it fills a `u32` from the top, and the spare bits
//! are 0. Sign, carry and overflow are then those of the `u32`, whatever the width.

use core::num::NonZeroU32;

use super::flags::Unpacked;
use crate::instruction::{Operator, Width};

/// Left-aligns a value.
#[inline(always)]
pub(super) const fn align(value: u32, width: Width) -> u32 {
    value << width.spare_bits()
}

/// The result of an operator, which also sets `flags`. One that takes one operand ignores `right`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn apply(
    operator: Operator,
    width: Width,
    left: u32,
    right: u32,
    flags: &mut Unpacked,
) -> u32 {
    let one = || align(1, width);
    let (result, overflow) = match operator {
        Operator::Clr => (0, false),
        Operator::Tst => (left, false),
        Operator::Mov => (right, false),
        Operator::And | Operator::Bit => (left & right, false),
        Operator::Or => (left | right, false),
        Operator::Xor => (left ^ right, false),
        Operator::Not => {
            flags.c = true;
            (left ^ one().wrapping_neg(), false)
        }
        Operator::Shr => {
            flags.c = left & one() != 0;
            ((left & !one()) >> 1, flags.c)
        }
        Operator::Shl => {
            flags.c = is_negative(left);
            (left << 1, is_negative(left ^ (left << 1)))
        }
        Operator::Inc => add(left, one()),
        Operator::Dec => subtract(left, one()),
        Operator::Neg => {
            flags.c = left != 0;
            subtract(0, left)
        }
        Operator::Sub | Operator::Cmp => {
            flags.c = left < right;
            subtract(left, right)
        }
        Operator::Add => {
            let (sum, overflow) = add(left, right);
            flags.c = sum < left;
            flags.h = (left ^ right ^ sum) & align(0x10, width) != 0;
            (sum, overflow)
        }
        Operator::Mul => {
            (flags.c, flags.h) = (false, false);
            (left.wrapping_mul(right >> width.spare_bits()), flags.v)
        }
        Operator::Div => {
            let quotient = NonZeroU32::new(right).map_or(left, |by| align(divide(left, by), width));
            (flags.c, flags.z) = (right == 0, quotient == 0);
            return quotient;
        }
    };
    (flags.n, flags.z, flags.v) = (is_negative(result), result == 0, overflow);
    result
}

/// The byte that `DIV` pushes, left-aligned, given the quotient that [`apply`] returned.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn remainder(width: Width, dividend: u32, divisor: u32, quotient: u32) -> u32 {
    if divisor == 0 {
        return 0;
    }
    let spare = width.spare_bits();
    align(dividend.wrapping_sub(divisor.wrapping_mul(quotient >> spare)) >> spare, Width::Byte)
}

#[inline(always)]
pub(super) const fn is_negative(value: u32) -> bool {
    (value as i32) < 0
}

#[inline(always)]
const fn add(left: u32, right: u32) -> (u32, bool) {
    let (sum, overflow) = (left as i32).overflowing_add(right as i32);
    (sum as u32, overflow)
}

#[inline(always)]
const fn subtract(left: u32, right: u32) -> (u32, bool) {
    let (difference, overflow) = (left as i32).overflowing_sub(right as i32);
    (difference as u32, overflow)
}

#[inline(always)]
fn divide(dividend: u32, divisor: NonZeroU32) -> u32 {
    // ARMv6-M has no divide instruction, and the compiler's routine is ten times the size of ours.
    if cfg!(all(target_arch = "arm", not(target_has_atomic = "8"))) {
        long_division(dividend, divisor)
    } else {
        dividend / divisor
    }
}

#[inline(never)]
fn long_division(mut dividend: u32, divisor: NonZeroU32) -> u32 {
    let (mut part, mut bit, mut quotient) = (divisor.get(), 1_u32, 0);
    while part <= dividend >> 1 {
        (part, bit) = (part << 1, bit << 1);
    }
    while bit != 0 {
        if let Some(rest) = dividend.checked_sub(part) {
            (dividend, quotient) = (rest, quotient | bit);
        }
        (part, bit) = (part >> 1, bit >> 1);
    }
    quotient
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_division_divides() {
        let around = |bits: u32| -> [u32; 4] {
            [(1 << bits) - 1, 1 << bits, (1 << bits) + 1, 0xDEAD_BEEF >> bits]
        };
        let values = || (0..32).flat_map(around).chain([u32::MAX]);
        for dividend in values() {
            for divisor in values().filter_map(NonZeroU32::new) {
                assert_eq!(long_division(dividend, divisor), dividend / divisor);
            }
        }
    }
}
