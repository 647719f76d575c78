//! Assembly, byte for byte.

use crate::support::{build, code, run};

#[test]
fn every_form_of_operand() {
    let declarations =
        "REGISTER t AS WORD[4] @ $7C10\nREGISTER k AS BYTE @ $7DFF\n#define SIX 2*3\n";
    for (line, bytes) in [
        ("push.l -2", "C1 FF FF FF FE"),
        ("PUSHB \"A\"", "41 41"),
        ("PUSH.W @0x7C00", "80 7C 00"),
        ("POP t[SIX/2]", "88 7C 16"),
        ("POP.B @t+1", "48 7C 11"),
        ("SET.W t,SIX", "91 13 7C 10 00 06"),
        ("ADD.W t[],t[]", "96 10 7C 10 7C 10"),
        ("INC.W t[k]", "40 7D FF 65 94 06 7C 10"),
        ("XOR.L", "F7"),
        ("PUSHLA k\nNOP", "30 7D FF 11"),
        ("WRCMD 7,2,t,1,*t", "35 07 02 7C 10 81 7C 10"),
        ("WRCMD 7,$82,@$7C00,0,0", "35 07 82 7C 00 00 00 00"),
        ("DEF.B \"hi\",0,-2\nDEF.W t\nDEF.L 1<<16", "68 69 00 FE 7C 10 00 01 00 00"),
        ("WFLASH TRUE", "37 01"),
    ] {
        assert_eq!(code(&format!("{declarations}{line}")), bytes, "{line}");
    }
}

#[test]
fn a_branch_counts_from_its_own_first_byte() {
    assert_eq!(
        code("top: NOP\nBLO top\nBHS past\nBERR +2\nBNERR @0\npast: BNZ -3"),
        "11 25 FF 24 06 29 02 28 F9 26 FD"
    );
    assert!(code("BRA far\n#org 127\nfar: END").starts_with("20 7F"));
    assert!(code("far: END\n#org 128\nBRA far").ends_with("20 80"));
}

#[test]
fn labels_may_be_keywords_and_take_part_in_arithmetic() {
    let source =
        "CALL sub\nBRA end\nsub: RET\nend: DEF.B end-sub, end+256>>8\nnot: JMP else\nelse: JMP not";
    assert_eq!(code(source), "01 00 05 20 03 10 01 01 02 00 0B 02 00 08");
}

#[test]
fn the_image_fills_its_pages() {
    let extent = |source| (build(source).origin(), build(source).bytes().len());
    assert_eq!(extent(""), (0, 512));
    assert_eq!(extent("#org 512\nEND"), (0, 1024));
    assert_eq!(extent("#eeprom 0,2\nEND"), (0, 1536));
    assert_eq!(extent("#eeprom 3,3\nEND"), (1536, 512));
    assert_eq!(code("#eeprom 3,3\nhere: JMP here"), "02 06 00");
    assert_eq!(code("#org 3\nEND\n#org 0\nNOP\nafter:\n#org 4\nDEF.W after"), "11 FF FF 14 00 01");
}

#[test]
fn autoexec_comes_first_wherever_it_stands() {
    let source = "#org 0\nSUB helper()\nEND SUB\nSUB autoexec()\nhelper()\nEND SUB";
    assert_eq!(code(source), "11 01 00 05 10 10");
}

#[test]
fn extern_calls_code_that_another_program_placed() {
    let library = "#org $100\nSUB store(value AS WORD)\nresult = value\nEND SUB\n";
    let caller = "#extern SUB far(value AS WORD) @$100\nSUB autoexec()\nfar(1234)\nEND SUB\n";
    assert_eq!(code(caller), "11 81 04 D2 01 01 00 10");
    let both = format!("GLOBAL result AS WORD\n{caller}{library}DEF.W store");
    assert_eq!(run(&both).value("result"), 1234);
}

#[test]
fn text_as_people_save_it_builds_the_same() {
    let plain = "CONST text \"it's a\" ' why\nSUB autoexec()\n  WRCMD 7, 6, text // how\nEND SUB\n";
    for saved in [
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replace("  ", "\t"),
        plain.replace(' ', "\u{A0}"),
        plain.replace('\'', "’").replacen('"', "“", 1).replace('"', "”"),
        format!("\u{FEFF}{}\x1A", plain.trim_end()),
    ] {
        assert_eq!(code(&saved), code(plain), "{saved:?}");
        assert_eq!(build(&saved).line_of(1), Some(3), "{saved:?}");
    }
}
