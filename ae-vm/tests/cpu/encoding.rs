use ae_vm::instruction::{Buffer, Condition, Instruction, Operator, Place, Source, Width};
use proptest::prelude::*;

use crate::support::{config, hex};

#[test]
fn bytes_and_text_of_every_form() {
    let pairs = [
        ("000080", "WAIT 128"),
        ("010123", "CALL $0123"),
        ("020FFF", "JMP $0FFF"),
        ("10", "RET"),
        ("11", "NOP"),
        ("12", "CLRC"),
        ("13", "SETC"),
        ("14", "END"),
        ("15", "GROW"),
        ("16", "GROWS"),
        ("17", "SHRINK"),
        ("18", "SHRINKS"),
        ("19", "SJMP"),
        ("1A", "IJMP"),
        ("20E6", "BRA -26"),
        ("2E17", "BGT +23"),
        ("307DFF", "PUSHLA @$7DFF"),
        ("31FF", "AIS -1"),
        ("3201", "SUSPEND 1"),
        ("3302", "RESUME 2"),
        ("3403002A", "START 3,$002A"),
        ("3507 0C0065 A07D03", "WRCMD 7,12,@$0065,32,*@$7D03"),
        ("3701", "WFLASH 1"),
        ("4114", "PUSH.B 20"),
        ("C1000186A0", "PUSH.L 100000"),
        ("407DF2", "PUSH.B @$7DF2"),
        ("827C00", "PUSH.W @$7C00[]"),
        ("487DF3", "POP.B @$7DF3"),
        ("CC7C00", "POP.L @$7C00[]"),
        ("67", "DEC.B"),
        ("78", "DIV.B"),
        ("B9", "MUL.W"),
        ("50037901", "NOT.B @$7901"),
        ("94067C00", "INC.W @$7C00[]"),
        ("51137DFF01", "MOV.B @$7DFF,1"),
        ("50187DF27DF1", "DIV.B @$7DF2,@$7DF1"),
        ("56137C007C10", "MOV.B @$7C00[],@$7C10[]"),
        ("D5107C0000000100", "ADD.L @$7C00[],256"),
    ];
    for (bytes, text) in pairs {
        let bytes = hex(bytes);
        let instruction = Instruction::decode(&bytes).unwrap();
        assert_eq!(instruction.to_string(), text);
        assert_eq!(*instruction.encode().unwrap(), bytes);
        assert_eq!(Instruction::decode(&bytes[..bytes.len() - 1]), None, "{text} cut short");
    }
}

#[test]
fn only_the_modes_that_make_sense_are_instructions() {
    let decodes = |first, second| Instruction::decode(&[first, second, 0, 0, 0, 0, 0, 0]).is_some();
    let count = |firsts: std::ops::Range<u8>, seconds: u8| {
        firsts
            .map(|first| (0..=seconds).filter(|&second| decodes(first, second)).count())
            .sum::<usize>()
    };
    assert_eq!(count(0x00..0x40, 0), 14 + 16 + 7, "simple operations");
    for width in [0x40, 0x80, 0xC0] {
        assert_eq!(count(width..width + 0x10, 0), 3 + 2, "pushes and pops");
        assert_eq!(count(width + 0x10..width + 0x20, 255), 8 * 2 + 10 * 6, "operators on memory");
        assert_eq!(count(width + 0x20..width + 0x3F, 0), 18, "operators on the stack");
    }
    assert!(!decodes(0xFF, 0xFF), "erased flash");
    assert_eq!(Instruction::decode(&hex("3507 217C00 007C00")), None, "33 bytes");
}

#[test]
fn what_has_no_bytes_is_not_encoded() {
    let destination = Place::at(0x7C00);
    let memory = |operator, source| Instruction::Memory {
        width: Width::Byte,
        operator,
        destination,
        source,
    };
    let buffer = |len| Buffer { len, address: 0, indirect: false };
    for instruction in [
        Instruction::Push(Width::Byte, Source::Immediate(256)),
        memory(Operator::Inc, Some(Source::Memory(destination))),
        memory(Operator::Add, None),
        Instruction::Wrcmd { command: 1, write: buffer(33), read: buffer(0) },
        Instruction::Wrcmd { command: 1, write: buffer(0), read: buffer(128) },
    ] {
        assert_eq!(instruction.encode(), None, "{instruction:?}");
    }
}

#[test]
fn a_branch_counts_from_its_own_first_byte() {
    assert_eq!(Instruction::Branch(Condition::Always, -26).target(0x22), Some(0x08));
}

proptest! {
    #![proptest_config(config(5000))]

    #[test]
    fn what_decodes_encodes_to_the_same_bytes(mut bytes in any::<[u8; 8]>(), tame in any::<bool>()) {
        if tame {
            bytes[1] %= 0x20;
        }
        if let Some(instruction) = Instruction::decode(&bytes) {
            assert_eq!(*instruction.encode().unwrap(), bytes[..instruction.size().into()]);
        }
    }
}
