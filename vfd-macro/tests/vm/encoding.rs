//! Instructions, their bytes and their text.

use proptest::prelude::*;
use vfd_macro::compiler::compile;
use vfd_macro::instruction::{Instruction, Operand, Operation, Variable, Width};

use crate::programs::any_bytes;
use crate::seeded;

const ALL_26: [(&[u8], &str); 26] = [
    (b"P#\x04\0abc\x0D", r#"PRINT "abc", 0x0D"#),
    (b"PR\x03\0Az@", "PRINT A, Mem[Z], SERIAL"),
    (b"L#A*\x34\x12", "A *= 0x1234"),
    (b"L#?<\x03", "TIMER <<= 3"),
    (b"L#bd", "Mem[B]--"),
    (b"LR0|1", "PORT0 |= PORT1"),
    (b"PS2", "PUSH DIP"),
    (b"PLQ", "POP Q"),
    (b"C#%(\x07\0\xF8\xFF", "IF RECEIVED <= 7 THEN GOTO $ - 8"),
    (b"CR*!B\x02\0", "IF PEEK != B THEN GOTO $ + 2"),
    (b"JP\0\x80", "GOTO $ - 32768"),
    (b"JS\xFF\x7F", "CALL $ + 32767"),
    (b"RT", "RETURN"),
    (b"EE", "ENABLE"),
    (b"ED", "DISABLE"),
    (b"ET\0\x05\0", "OFF TIMER CALL $ + 5"),
    (b"EP\x01\x011\x02\0\x03\x01\x09\0", "ON PORT1 & 0x103 != 0x02 CALL $ + 9"),
    (b"RE", "RESUME"),
    (b"WT", "WAIT"),
    (b"MD1", "WIDTH 32"),
    (b"W2", "ACCESS 16"),
    (b"SG\x41", "AREA from_image"),
    (b"V#A\x81", "Vram[A] = 129"),
    (b"VRAB", "Vram[A] = B"),
    (b"vRAB", "A = Vram[B]"),
    (b"BK", "END"),
];

#[test]
fn each_instruction_has_its_bytes_and_its_text() {
    for (bytes, text) in ALL_26 {
        let (instruction, len) = Instruction::decode(bytes, Width::Bits16).unwrap();
        assert_eq!((instruction.to_string().as_str(), len), (text, bytes.len()));
        assert_eq!(compile(text).unwrap().bytes(), bytes);
        assert_eq!(Instruction::decode(&bytes[..len - 1], Width::Bits16), None);
    }
}

#[test]
fn what_has_no_bytes_is_not_encoded() {
    let target = Variable::new(b'A').unwrap();
    let impossible = [
        Instruction::Print(&[]),
        Instruction::Print(&[0; 256]),
        Instruction::PrintVariables(b"A3"),
        Instruction::Let { target, operation: Operation::Add, source: Operand::Number(0x1_0000) },
        Instruction::Let { target, operation: Operation::Increment, source: Operand::Number(2) },
        Instruction::Let {
            target,
            operation: Operation::ShiftLeft,
            source: Operand::Variable(target),
        },
        Instruction::WriteDisplay { address: target, value: Operand::Number(256) },
    ];
    for instruction in impossible {
        assert!(instruction.encode(Width::Bits16).is_none(), "{instruction:?}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn whatever_decodes_encodes_to_the_same_bytes(bytes in any_bytes()) {
        for (start, width) in (0..bytes.len()).flat_map(|start| [(start, Width::Bits16), (start, Width::Bits32)]) {
            if let Some((instruction, len)) = Instruction::decode(&bytes[start..], width) {
                prop_assert_eq!(instruction.encode(width).unwrap().collect::<Vec<_>>(), &bytes[start..start + len]);
            }
        }
    }
}
