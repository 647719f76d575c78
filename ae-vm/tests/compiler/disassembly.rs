//! Any bytes list as source that builds to the same bytes.

use ae_vm::compiler::disassemble;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{build, seeded};

fn round_trip(image: &[u8], page: u8) {
    let listing = disassemble(image, page).unwrap();
    let mut padded = image.to_vec();
    padded.resize(image.len().max(1).next_multiple_of(512), 0xFF);
    assert!(build(&listing).bytes() == padded, "{listing}");
}

#[test]
fn code_tables_strings_and_gaps_are_told_apart() {
    let source = "#include \"bae0911.inc\"\nPUSH.B pio[2]\nIJMP\nDEF.W a,b\na: BRA a\nb: START 1,a\nEND\n\
                  DEF.B \"Say \"\"hi\"\"\",0,$36\n#org $40\nBRA +1";
    let expected = "#eeprom 0,0
        PUSH.B @$7902                   ' 0000  40 79 02                 pio[2]
        IJMP                            ' 0003  1A
        DEF.W L0008                     ' 0004  00 08
        DEF.W L000A                     ' 0006  00 0A
L0008:  BRA L0008                       ' 0008  20 00
L000A:  START 1,L0008                   ' 000A  34 01 00 08
        END                             ' 000E  14
        DEF.B \"Say \"\"hi\"\"\",0            ' 000F
        DEF.B $36                       ' 0018  36
#org $0040
        BRA +1                          ' 0040  20 01
";
    assert_eq!(disassemble(build(source).bytes(), 0).unwrap(), expected);
}

#[test]
fn the_edges_of_the_flash() {
    for image in
        [&[][..], &[0xFF; 4096], &[0x41, 0xFF], &[0x41], &[0x20; 4096], &[0x1A; 512], &[0; 4096]]
    {
        round_trip(image, 0);
    }
    let padded = [[0x11; 4096], [0xFF; 4096]].concat();
    assert_eq!(disassemble(&padded, 0), disassemble(&padded[..4096], 0));
    assert_eq!(disassemble(&[0x11; 4097], 0).unwrap_err().end, 4097);
    assert!(disassemble(&[0x11; 513], 7).is_err());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_build_back(
        runs in vec(prop_oneof![
            9 => vec(prop_oneof![any::<u8>(), 0..0x38_u8, Just(0)], 0..20),
            1 => vec(Just(0xFF), 0..20),
            1 => vec(b' '..=b'~', 0..20),
        ], 0..20),
        page in prop_oneof![3 => Just(0), 1 => 0..8_u8],
    ) {
        round_trip(&runs.concat(), page);
    }
}
