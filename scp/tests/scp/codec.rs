use proptest::prelude::*;
use scp::command::{
    Addressing, Bank, BitField, Block, Command, Decoder, Memory, MemoryType, Node, Reply,
    SubAddress, Text, Value,
};

fn decode(text: &str) -> Vec<Command> {
    let mut decoder = Decoder::new();
    text.bytes().filter_map(|byte| decoder.push(byte)).collect()
}

#[test]
fn every_command_has_its_characters() {
    let pairs = [
        (Command::Enter(Node::new(7).unwrap()), r"\7"),
        (Command::Leave, r"\A"),
        (Command::GetType, "G"),
        (Command::SetType(MemoryType::from_bits(145)), "145H"),
        (Command::GetAddress, "I"),
        (Command::SetAddress(65535), "65535J"),
        (Command::GetSubAddress, "K"),
        (Command::SetSubAddress(SubAddress::from_bits(0)), "0L"),
        (Command::Read, "M"),
        (Command::Store, "N"),
        (Command::Resume, "O"),
        (Command::Step, "P"),
        (Command::Query, "Q"),
        (Command::Clear, "R"),
        (Command::Stop, "S"),
        (Command::Start, "T"),
        (Command::Silent, "U"),
        (Command::Verbose, "V"),
        (Command::ResetAndRun, "W"),
        (Command::ResetAndStop, "X"),
        (Command::Call, "Y"),
        (Command::Version, "Z"),
        (Command::Overlong, "00000000000000000N"),
    ];
    for (command, text) in pairs {
        assert_eq!(command.to_string(), text);
        assert_eq!(decode(text), [command]);
    }
}

#[test]
fn numbers_wrap_and_any_character_is_a_digit() {
    assert_eq!(decode("J65537J-1J1AJ1\rJ"), [0, 1, 65535, 11, 23].map(Command::SetAddress));
    assert_eq!(decode("0000000000000012J"), [Command::SetAddress(12)]);
    assert_eq!(decode("00000000000000012J3J"), [Command::Overlong, Command::SetAddress(3)]);
}

#[test]
fn an_escape_takes_exactly_one_character() {
    assert_eq!(decode(r"\\0\8\V"), [Command::Leave; 3]);
}

#[test]
fn every_reply_has_its_characters() {
    let property = MemoryType::new(Memory::Property);
    let two_bytes = MemoryType::new(Memory::Ram).with_block_len(2);
    let cases = [
        (Reply::Done(Command::Step), "p", Command::Step, property),
        (Reply::Done(Command::Store), "n", Command::Store, property),
        (Reply::Done(Command::Stop), "s", Command::Store, property),
        (Reply::Done(Command::Stop), "s", Command::ResetAndStop, property),
        (Reply::Type(two_bytes), "17g", Command::GetType, property),
        (Reply::Address(65535), "65535i", Command::GetAddress, property),
        (Reply::SubAddress(SubAddress::from_bits(84)), "84k", Command::GetSubAddress, property),
        (Reply::Value(i32::MIN.into()), "-2147483648m", Command::Read, property),
        (Reply::Value(u32::MAX.into()), "4294967295m", Command::Read, property),
        (Reply::Bytes(Block::new(&[0xAA, 5]).unwrap()), "AA05m", Command::Read, two_bytes),
        (Reply::Buffer(b"1D3F"), "1D3Fq", Command::Query, property),
        (Reply::Version(Node::new(3).unwrap(), b"B.2"), "3B.2z", Command::Version, property),
        (Reply::Refused, "*", Command::Read, property),
        (Reply::NoAcknowledge, "!", Command::Stop, property),
    ];
    for (reply, text, command, memory_type) in cases {
        assert_eq!(reply.to_string(), text);
        assert_eq!(Reply::decode(text.as_bytes(), command, memory_type), Some(reply));
    }
}

#[test]
fn a_damaged_reply_is_none() {
    let two_bytes = MemoryType::new(Memory::Ram).with_block_len(2);
    for text in ["", "m", "AA0m", "AAm", "AA05", "AA05n", "A:05m", "AA0505m"] {
        assert_eq!(Reply::decode(text.as_bytes(), Command::Read, two_bytes), None, "{text}");
    }
    for text in ["i", "-i", "-1i", "65536i", "1Ai", "99999999999i"] {
        assert_eq!(Reply::decode(text.as_bytes(), Command::GetAddress, two_bytes), None, "{text}");
    }
}

#[test]
fn the_bit_fields_have_the_documented_numbers() {
    let program = MemoryType::new(Memory::I2c(Addressing::TwoBytes)).with_block_len(8);
    assert_eq!([program.bits(), program.with_address_held().bits()], [71, 199]);
    assert_eq!(MemoryType::new(Memory::Eeprom).with_block_len(99).bits(), 39);
    assert_eq!([48, 112].map(|bits| MemoryType::from_bits(bits).memory()), [None, None]);
    let top_bit = BitField::new(7, 1).unwrap();
    assert_eq!(SubAddress::ram(Bank::Zero, top_bit).bits(), 57);
    assert_eq!(SubAddress::ram(Bank::Two, BitField::new(0, 8).unwrap()).bits(), 128);
    assert_eq!([BitField::new(7, 2), BitField::new(0, 0)], [None, None]);
    assert_eq!((top_bit.extract(0x80), top_bit.insert(0x0F, 3)), (1, 0x8F));
    // On the wire a field may hang over the top of its byte.
    assert_eq!(SubAddress::from_bits(6 * 8 + 4).field().insert(0x01, 0xF), 0xC1);
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn decimal_is_what_rust_prints(bits: u32, shift in 0..32_u32) {
        let (unsigned, signed) = (bits >> shift, bits as i32 >> shift);
        let mut text = Text::new();
        text.push_decimal(unsigned.into());
        text.push_decimal(signed.into());
        prop_assert_eq!(text.to_string(), format!("{unsigned}{signed}"));
        prop_assert_eq!(Value::from(signed).bits(), signed as u32);
    }

    #[test]
    fn whatever_decodes_encodes_to_the_same_commands(bytes in r"[0-9A-Z\\-]{0,80}") {
        let commands = decode(&bytes);
        prop_assert_eq!(decode(&commands.iter().map(Command::to_string).collect::<String>()), commands);
    }
}
