//! Arrays, and pointers to every kind of memory.

use crate::support::{program, run, run_with};

const COPY: &str = "GLOBAL out AS INT[3] : SUB copy(to AS *INT, from AS *INT, count AS BYTE) : LOCAL k AS BYTE : \
                    FOR k = 1 TO count : to[k - 1] = from[k - 1] : NEXT : END SUB";

#[test]
fn pointers_reach_flash_locals_registers_and_globals() {
    let declarations = format!("{COPY} : CONST first AS INT[] = -1, 300, 7");
    let body = "LOCAL mine AS INT[3] : copy(mine, first, 3) : copy(user_words[2], mine, 3) : \
                copy(period1, user_words[2], 3) : copy(out, period1, 3)";
    assert_eq!(run(&program(&declarations, body)).values("out"), [-1, 300, 7]);
}

#[test]
fn a_pointer_may_start_at_a_computed_element_and_be_passed_on() {
    let declarations =
        format!("{COPY} : SUB second(p AS *INT) : copy(out, p[1], 1) : out[1] = p[-1] : END SUB");
    let body = "LOCAL t AS INT[4], k AS BYTE : FOR k = 0 TO 3 : t[k] = -10 * k : NEXT : k = 2 : second(t[k])";
    assert_eq!(run(&program(&declarations, body)).values("out"), [-30, -10, 0]);
}

#[test]
fn a_string_may_cross_every_page_of_flash() {
    let text = "0123456789".repeat(360);
    let chip = run(&program(&format!("CONST text \"{text}\""), "serial_text(text)"));
    assert_eq!(chip.output(), text);
}

#[test]
fn a_wild_pointer_faults() {
    for address in ["$1000", "$77FF", "$7D00", "$8000", "$FC00"] {
        for access in ["p[0] = 1", "user_bytes[0] = p[0]"] {
            let source = program("", &format!("LOCAL p AS *BYTE : p = {address} : {access}"));
            assert_eq!(run_with(&source, b"").fault, Some("bad-address"), "{access} at {address}");
        }
    }
}

#[test]
fn a_pointer_writes_flash_only_when_allowed() {
    let declarations = "REGISTER saved AS BYTE @ $0F01 : GLOBAL p AS *BYTE";
    assert_eq!(run(&program(declarations, "p = saved : WFLASH 1 : p[0] = 9")).value("saved"), 9);
    let forbidden = run_with(&program(declarations, "p = saved : p[0] = 9"), b"");
    assert_eq!(forbidden.fault, Some("write-protected"));
}

#[test]
fn wrcmd_takes_pointers_and_computed_elements() {
    let declarations = "GLOBAL t AS BYTE[4] : SUB ask(text AS *BYTE, reply AS *BYTE) : \
                        WRCMD 7, 2, text, 1, reply : WRCMD 7, 1, text[2], 1, reply[1] : END SUB";
    let body = "LOCAL k AS BYTE, mine AS BYTE[2] : ask(\"abc\", mine) : k = 1 : WRCMD 7, 1, mine[k], 2, t[k]";
    let mut chip = run_with(&program(declarations, body), b"1234");
    assert_eq!(chip.output(), "abc2");
    assert_eq!(chip.values("t"), [0, b'3'.into(), b'4'.into(), 0]);
}

#[test]
fn a_local_that_a_pointer_reads_is_not_assigned_in_steps() {
    let body =
        "LOCAL k AS BYTE, p AS *BYTE : p = k : t[1] = 5 : k = 1 : k = k + 2 + t[p[0]] : t[0] = k";
    assert_eq!(run(&program("GLOBAL t AS BYTE[4]", body)).value("t"), 8);
}
