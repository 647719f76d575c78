//! Every operation and condition, on every kind of operand, against plain arithmetic.

use std::fmt::Write;

use proptest::prelude::*;

use crate::rig::run;

/// A name, and what it makes of a source and a destination, or of a left and a right.
type Rule<In, Out> = (&'static str, fn(In, In) -> Out);

const OPERATIONS: [Rule<u32, u32>; 11] = [
    ("copy", |s, _| s),
    ("add", |s, d| d + s),
    ("sub", |s, d| d + 0x10000 - s),
    ("and", |s, d| d & s),
    ("or", |s, d| d | s),
    ("xor", |s, d| d ^ s),
    ("lsl", |s, d| (0..s).fold(d, |d, _| d * 2 % 0x10000)),
    ("lsr", |s, d| (0..s).fold(d, |d, _| d / 2)),
    ("asl", |s, d| (0..s).fold(d, |d, _| d / 0x8000 * 0x8000 + d * 2 % 0x8000)),
    ("asr", |s, d| (0..s).fold(d, |d, _| d / 0x8000 * 0x8000 + d / 2)),
    ("ones", |s, _| (0..16).map(|bit| s >> bit & 1).sum()),
];

const CONDITIONS: [Rule<u16, bool>; 13] = [
    ("<", |a, b| a < b),
    (">", |a, b| a > b),
    ("=", |a, b| a == b),
    ("==", |a, b| a == b),
    ("!=", |a, b| a != b),
    ("<=", |a, b| a <= b),
    (">=", |a, b| a >= b),
    ("&", |a, b| a & b != 0),
    ("|", |a, b| a | b != 0),
    ("^", |a, b| a ^ b != 0),
    ("!&", |a, b| a & b == 0),
    ("!|", |a, b| a | b == 0),
    ("!^", |a, b| a ^ b == 0),
];

fn word() -> impl Strategy<Value = u16> {
    prop_oneof![0..3_u16, 0..20_u16, 0x7FFE..0x8002_u16, any::<u16>()]
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn operations(a in word(), b in word()) {
        let (mut text, mut wanted) = (format!("z word\na word {a}\nb word"), String::new());
        for (name, operation) in OPERATIONS {
            let result = operation(a.into(), b.into()) as u16;
            for source in [&a.to_string(), "a", "a[z]"] {
                for destination in ["b", "b[z]"] {
                    write!(text, " | copy {b} b | {name} {source} {destination} | disp \"{name} %u\" b")?;
                    writeln!(wanted, "{name} {result}")?;
                }
            }
        }
        prop_assert_eq!(run(&text).console, wanted);
    }

    #[test]
    fn conditions(a in word(), b in word()) {
        let (mut text, mut wanted) = (format!("z word\na word {a}\nb word {b}"), String::new());
        for (name, condition) in CONDITIONS {
            for left in [&a.to_string(), "a", "a[z]"] {
                for right in [&b.to_string(), "b", "b[z]"] {
                    // `if` jumps on the inverse, and `jsrc` takes the general path.
                    let test = format!("{left}{name}{right}");
                    write!(text, " | disp \"{test}\\c\" | if {test} | jsr Yes | endif | jsrc {test} Yes")?;
                    write!(wanted, "{test}{}", if condition(a, b) { "\n\n" } else { "" })?;
                }
            }
        }
        prop_assert_eq!(run(&(text + " | stop\nYes disp \"\" | return")).console, wanted);
    }
}
