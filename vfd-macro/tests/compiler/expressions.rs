//! Random expressions and conditions, against a plain evaluator.

use proptest::prelude::*;
use proptest::sample::select;

use crate::rig::run_source;
use crate::seeded;

const SETUP: &str = "A = 1000\nB = 7\nC = 65535\nAREA ram\nMem[B] = 200\nVram[B] = 99";

/// Text and value. Each holds a variable, since constants alone are not cut to 16 bits.
fn expression() -> impl Strategy<Value = (String, u16)> {
    let leaves =
        [("A", 1000), ("B", 7), ("C", 65535), ("Mem[B]", 200), ("Vram[B]", 99), ("DIP", 0xA5)];
    select(leaves.to_vec()).prop_map(|(text, value)| (text.to_owned(), value)).prop_recursive(
        4,
        20,
        2,
        |inner| {
            let number = any::<u16>().prop_map(|number| (number.to_string(), number));
            let sides = (inner.clone(), prop_oneof![inner.clone(), number], any::<bool>());
            let binary = (sides, 0..8_usize).prop_map(|((a, b, is_swapped), operator)| {
                let ((left, a), (right, b)) = if is_swapped { (b, a) } else { (a, b) };
                let results = [
                    a.wrapping_add(b),
                    a.wrapping_sub(b),
                    a.wrapping_mul(b),
                    a & b,
                    a | b,
                    a ^ b,
                    a / (b | 1),
                    a % (b | 1),
                ];
                let right = if operator < 6 { right } else { format!("({right} | 1)") };
                (
                    format!("({left} {} {right})", &"+-*&|^/%"[operator..=operator]),
                    results[operator],
                )
            });
            let unary = (inner, 0..5_usize).prop_map(|((text, value), operator)| match operator {
                0 => (format!("(-{text})"), value.wrapping_neg()),
                1 => (format!("~{text}"), !value),
                2 => (format!("({text} << 3 >> 1)"), value << 3 >> 1),
                3 => (format!("Mem[{text} & 7]"), if value & 7 == 7 { 200 } else { 0 }),
                _ => (format!("Vram[{text}]"), if value % 64 == 7 { 99 } else { 0 }),
            });
            prop_oneof![2 => binary, 1 => unary]
        },
    )
}

fn condition() -> impl Strategy<Value = (String, bool)> {
    let side = || prop_oneof![3 => expression(), 1 => Just(("7".to_owned(), 7))];
    let comparison = (side(), 0..6_usize, side()).prop_map(|((left, a), operator, (right, b))| {
        let text = ["=", "!=", "<", ">", "<=", ">="][operator];
        (format!("{left} {text} {right}"), [a == b, a != b, a < b, a > b, a <= b, a >= b][operator])
    });
    let plain = expression().prop_map(|(text, value)| (text, value != 0));
    prop_oneof![3 => comparison, 1 => plain].prop_recursive(2, 3, 2, |inner| {
        (inner.clone(), inner, 0..3).prop_map(|((left, a), (right, b), operator)| match operator {
            0 => (format!("({left} AND {right})"), a && b),
            1 => (format!("({left} OR {right})"), a || b),
            _ => (format!("NOT {left}"), !a),
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_expression_has_its_value_wherever_it_goes((text, value) in expression()) {
        for store in ["A = {}", "R = {}\nA = R", "PUSH {}\nPOP A", "R = 5\nR ^= {}\nA = R ^ 5"] {
            let source = format!("{SETUP}\n{}\nEND", store.replace("{}", &text));
            prop_assert_eq!(run_source(&source).variables[0], u32::from(value), "{}", source);
        }
        let ram = run_source(&format!("{SETUP}\nR = {text}\nMem[B + 1] = R + 0\nVram[B + 1] += R\nEND")).world.ram;
        prop_assert_eq!([ram.0[0][8], ram.0[1][8]], [value as u8; 2]);
    }

    #[test]
    fn a_condition_has_its_truth((text, truth) in condition()) {
        prop_assume!(text.len() < 250);
        let source = format!("{SETUP}\nIF {text} THEN R++\nIF {text} THEN GOTO out\nS++\nout: END");
        let variables = run_source(&source).variables;
        prop_assert_eq!([variables[17], variables[18]], [u32::from(truth), u32::from(!truth)]);
    }
}

#[test]
fn operators_bind_as_in_rust() {
    let outcome = run_source(
        "B = 2\nA = 1 + B * 3 << 1 | 1\nIF B & 3 = 2 AND NOT B > 5 OR B = 9 THEN C++\nEND",
    );
    assert_eq!((outcome.variables[0], outcome.variables[2]), (15, 1));
}
