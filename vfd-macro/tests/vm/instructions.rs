//! What single instructions do, with the values worked out by hand.

use vfd_macro::Vm;

use crate::rig::{Schedule, World, run, run_in, run_source};

#[test]
fn values_are_cut_to_the_width() {
    let value = |source: &str| run_source(&format!("{source}\nEND")).variables[0];
    assert_eq!(value("A--"), 0xFFFF);
    assert_eq!(value("WIDTH 32\nA--"), 0xFFFF_FFFF);
    assert_eq!(value("A = 0x8001\nA <<= 33"), 2);
    assert_eq!(value("WIDTH 32\nA = 0x12345678\nWIDTH 16\nA >>= 8"), 0x56);
    assert_eq!(value("WIDTH 32\nB = 0x12345678\nPUSH B\nWIDTH 16\nPOP A"), 0x5678);
    assert_eq!(value("AREA ram\nACCESS 32\nMem[B] = -1\nWIDTH 32\nA = Mem[B]"), 0xFFFF);
}

#[test]
fn display_addresses_wrap_and_others_fault() {
    let wrapped = run_source("AREA display\nACCESS 16\nA = 127\nMem[A] = 0x1234\nEND").world.ram;
    assert_eq!((wrapped.0[0][63], wrapped.0[0][0]), (0x34, 0x12));
    let refused = run_source("AREA ram\nACCESS 16\nA = 47\nMem[A] = 0x1234\nEND");
    assert_eq!((refused.ending, refused.pc, refused.world.ram.0[1][47]), ("bad-address", 11, 0));
}

#[test]
fn only_a_ram_macro_rewrites_itself() {
    let code = b"L#A=\x10\0L#a=y\0P#\x01\0nBK";
    assert_eq!(run(Vm::new(*code), World::default(), 9, &Schedule::default()).world.text(), "y");
    assert_eq!(run(Vm::new(code), World::default(), 9, &Schedule::default()).world.text(), "n");
}

#[test]
fn the_receive_buffer_is_counted_peeked_and_read() {
    let world = World { input: [7, 8].into(), ..World::default() };
    let outcome = run_in(world, "PRINT RECEIVED, PEEK, SERIAL, SERIAL, RECEIVED, PEEK, SERIAL");
    assert_eq!(
        (outcome.world.text().as_bytes(), outcome.ending, outcome.steps),
        (&[2, 7, 7, 8, 0, 0][..], "waiting", 0)
    );
}

#[test]
fn each_skipped_byte_is_a_step() {
    // A print of no bytes, a shift by a variable, an unknown area, and a jump that is cut short.
    let code = b"P#\0\0LRA<ZSG\x01JP\0";
    let outcome = run(Vm::new(code), World::default(), 99, &Schedule::default());
    assert_eq!((outcome.ending, outcome.steps, outcome.pc), ("pc-out-of-range", 15, 15));
}

#[test]
fn faults_stay_at_their_instruction() {
    let cases = [
        ("again: PUSH A\nGOTO again", "stack-overflow", 0, 64),
        ("WAIT\nPOP A", "stack-underflow", 2, 1),
        ("again: CALL again", "call-stack-overflow", 0, 8),
        ("RESUME", "call-stack-underflow", 0, 0),
        ("A %= B", "divide-by-zero", 0, 0),
        ("WAIT\nGOTO $", "pc-out-of-range", 2, 1),
        ("A = 11\nB = Mem[A]", "bad-address", 6, 1),
    ];
    for (source, ending, pc, steps) in cases {
        let outcome = run_source(source);
        assert_eq!((outcome.ending, outcome.pc, outcome.steps), (ending, pc, steps), "{source}");
    }
}

#[test]
fn a_macro_longer_than_its_addresses_ends_there() {
    let code = vec![0; 0x1_0010];
    let outcome = run(Vm::new(&code[..]), World::default(), 1 << 17, &Schedule::default());
    assert_eq!((outcome.ending, outcome.pc), ("pc-out-of-range", 0xFFFF));
}
