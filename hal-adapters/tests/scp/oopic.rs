use hal_adapters::scp::{ObjectError, ObjectKind, Oopic};

use crate::link::Chip;

#[test]
fn each_object_keeps_its_own_bits() {
    let cases = [
        (ObjectKind::Bit, "1m010000m"),
        (ObjectKind::Nibble, "13m0D0000m"),
        (ObjectKind::Byte, "253mAAFD00m"),
        (ObjectKind::Char, "-3mAAFD00m"),
        (ObjectKind::Word, "65533mAAFDFFm"),
        (ObjectKind::Int, "-3mAAFDFFm"),
    ];
    for (kind, expected) in cases {
        let mut chip = Chip::new(0);
        chip.board.target.add_object(40, kind).unwrap();
        assert_eq!(chip.ask(r"\040J-3NM146HM"), expected, "{kind:?}");
        assert_eq!(chip.ask("0H65536NM146HM"), "0m000000m", "{kind:?}");
    }
}

#[test]
fn objects_may_not_overlap() {
    let mut chip = Oopic::new();
    chip.add_object(126, ObjectKind::Word).unwrap();
    for (address, kind) in [(124, ObjectKind::Int), (127, ObjectKind::Bit), (0, ObjectKind::Bit)] {
        assert_eq!(chip.add_object(address, kind), Err(ObjectError::Overlaps(126)));
    }
    assert_eq!(chip.add_object(128, ObjectKind::Bit), Err(ObjectError::OutOfRange));
    assert_eq!(chip.add_object(123, ObjectKind::Int), Ok(()));
}

#[test]
fn ram_is_banked_and_wraps() {
    let mut chip = Chip::new(0);
    assert_eq!(chip.ask(r"\0255J17H192L0a0BNI127JM0J0LM"), "257i0A0Bm0000m");
    assert_eq!(chip.ask("0J228L0102N0J192LM"), "1B20m");
}

#[test]
fn a_refused_store_changes_nothing() {
    let overlong = "1".repeat(18);
    let replies = Chip::new(0).ask(&format!(r"\05J16H123NQ{overlong}QN{overlong}JIM"));
    assert_eq!(replies, format!("*q{}q**5i00m", &overlong[..16]));
}

#[test]
fn a_reset_clears_ram_and_keeps_both_eeproms() {
    let mut chip = Chip::new(0);
    chip.ask(r"\0126J7N255J32H1122N33NS64H80L44NW");
    assert_eq!(chip.ask(r"\0126JM255J33HMS64H80LM"), "0m1133m44m");
}

#[test]
fn a_write_wraps_in_its_page_and_a_read_does_not() {
    let mut chip = Chip::new(0);
    assert_eq!(chip.ask(r"\0S80L67H62J01020304N62JM0JM32767JM"), "0102FFFFm0304FFFFmFF0304FFm");
    assert_eq!(chip.board.i2c.writes(), 1);
}
