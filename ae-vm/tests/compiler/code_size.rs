//! The code that common statements become, and what is left out.

use ae_vm::compiler::{Options, SourceFile, compile_with};

use crate::support::{build, program};

/// The instructions of `body`, with `|` between them.
fn instructions(body: &str) -> String {
    let declarations = "GLOBAL b AS BYTE, w AS WORD, t AS WORD[4]";
    let listing = build(&program(declarations, body)).listing();
    let rows: Vec<_> =
        listing.lines().filter(|row| row.starts_with(' ')).map(|row| &row[35..]).collect();
    rows[1..rows.len() - 1].join(" | ")
}

#[test]
fn simple_statements_are_single_instructions() {
    for (statement, expected) in [
        ("w = 0", "CLR.W @$7C01"),
        ("w = 1 + w", "INC.W @$7C01"),
        ("w = w * 2", "SHL.W @$7C01"),
        ("w ^= 3 * 100", "XOR.W @$7C01,300"),
        ("b = w", "MOV.B @$7C00,@$7C02"),
        ("b = w >> 8", "MOV.B @$7C00,@$7C01"),
        ("b = b MOD 16", "AND.B @$7C00,15"),
        ("t[b] += w", "PUSH.B @$7C00 | SHL.B | ADD.W @$7C03[],@$7C01"),
    ] {
        assert_eq!(instructions(statement), expected, "{statement}");
    }
}

#[test]
fn conditions_branch_on_the_flags() {
    assert_eq!(
        instructions("IF w AND $8000 THEN b = 0"),
        "BIT.W @$7C01,32768 | BEQ +6 | CLR.B @$7C00"
    );
    assert_eq!(instructions("DO : b -= 1 : WHILE b > 0"), "DEC.B @$7C00 | BNE -4");
    assert_eq!(instructions("top: IF EOF THEN GOTO top"), "BHCS +0");
    assert_eq!(
        instructions("FOR b = 1 TO 9 : NEXT"),
        "MOV.B @$7C00,1 | INC.B @$7C00 | CMP.B @$7C00,9 | BLS -9"
    );
    assert_eq!(instructions("IF 2 < 1 THEN w = 1 ELSE w = 0"), "CLR.W @$7C01");
}

#[test]
fn a_local_is_computed_where_it_is() {
    let expected = "AIS -2 | SHL.W @$7DFE | XOR.W @$7DFE,4129";
    assert_eq!(instructions("LOCAL crc AS WORD : crc = crc << 1 XOR $1021"), expected);
}

#[test]
fn only_what_can_run_takes_space() {
    let source = "CONST text \"unused\"\nSUB called()\nEND SUB\nSUB started()\ncalled()\nEND SUB\n\
                  SUB idle()\nLOCAL i AS INT\nagain: i /= 3\nidle()\nEND SUB\n\
                  SUB autoexec()\nSTART 1,started\nEND SUB";
    assert_eq!(build(source).size(), 11);
    assert!(build(source).symbol("idle").is_none());
    for name in ["IDLE", "idle.again", "again"] {
        let kept = compile_with(&SourceFile::new("p", source), Options::new().with_start(name));
        assert!(kept.unwrap().symbol(name).is_some(), "{name}");
    }
}

#[test]
fn a_library_keeps_its_own_subs_and_no_others() {
    let library = build("#include \"bae0911-subs.inc\"\nSUB a()\nEND SUB\nSUB b()\nEND SUB");
    assert_eq!(library.size(), 2);
}
