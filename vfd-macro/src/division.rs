//! Division that links no library routine. Those of a small target would add a fifth to the
//! interpreter.

/// ARMv6-M has no instruction for it, and is the one Arm profile without atomics. A debug build
/// divides by hand too, which puts that under the tests and the fuzzers.
const IS_BY_HAND: bool =
    cfg!(any(debug_assertions, all(target_arch = "arm", not(target_has_atomic = "ptr"))));

/// The quotient and the remainder.
#[inline(always)]
pub(crate) const fn divide(value: u32, divisor: u32) -> Option<(u32, u32)> {
    match divisor {
        0 => None,
        _ if IS_BY_HAND => Some(long_divide(0, value, divisor)),
        _ => Some((value / divisor, value % divisor)),
    }
}

/// How far the next multiple of `period` is: from 1 to `period`, which is below 2^31.
#[inline(never)]
pub(crate) const fn to_next_multiple(value: u64, period: u32) -> u32 {
    let (_, remainder) = long_divide(0, (value >> 32) as u32, period);
    period.wrapping_sub(long_divide(remainder, value as u32, period).1)
}

/// Divides the 64 bits of `remainder` and `low`. Unless the first is 0, it is below the divisor, and
/// that is below 2^31.
#[inline(never)]
const fn long_divide(mut remainder: u32, mut low: u32, divisor: u32) -> (u32, u32) {
    let mut bits = u32::BITS;
    while bits > 0 {
        (remainder, low) = (remainder << 1 | low >> 31, low << 1);
        if remainder >= divisor {
            (remainder, low) = (remainder.wrapping_sub(divisor), low | 1);
        }
        bits -= 1;
    }
    (low, remainder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_division_agrees_with_the_operators() {
        for value in [0, 1, 13_999, 14_000, 0xFFFF_FFFF, 1 << 32, 0x1234_5678_9ABC_DEF0, u64::MAX] {
            for divisor in [1, 7, 14_000, 65_535 * 32_767] {
                let (low, period) = (value as u32, u64::from(divisor));
                for divisor in [divisor, !divisor] {
                    assert_eq!(long_divide(0, low, divisor), (low / divisor, low % divisor));
                }
                assert_eq!(u64::from(to_next_multiple(value, divisor)), period - value % period);
            }
        }
    }
}
