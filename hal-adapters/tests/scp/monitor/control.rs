use hal_adapters::monitor::{EngineKind, ProgramState};
use scp::client::Error;

use super::Bench;

const COUNTER: &str = "\
n       word 0
calls   word 0
again   add #1, n
        jmp again
count   add #1, calls
        return
";

#[test]
fn each_p_runs_one_instruction() {
    let bench = Bench::pe0003(COUNTER);
    assert_eq!(bench.ask(r"\0XMPMPMPPPM"), "s0mp1mp1mppp3m");
    assert_eq!(bench.ask("TM"), "t3m");
    bench.ask("O");
    assert_ne!(bench.ask("M"), "3m");
}

#[test]
fn the_registers_are_where_the_manual_says() {
    let bench = Bench::pe0003(COUNTER);
    let len = super::script(COUNTER).len() as u16;
    let inventory = format!("0102{:04X}00200000m", len.swap_bytes());
    assert_eq!(bench.ask(r"\0XPU23H64LM"), "sp0103010001000000m");
    assert_eq!(
        bench.ask("MMMM"),
        inventory + "FFFFFFFFFFFFFFFFm0000000000000000m0000000000000000m"
    );
    assert_eq!(bench.ask("0J00N24J02N128L0J3412N0H1JMZ"), "*4660m0MON1z");
}

#[test]
fn an_endless_program_is_stopped_changed_and_reset() {
    let bench = Bench::pe0003(COUNTER);
    bench.pass_ms(2);
    assert_eq!(bench.ask(r"\0S7N"), "");
    assert_eq!(bench.ask("M"), "7m");
    assert_eq!(bench.ask("XM2JM"), "s0mj*");
    assert_eq!(bench.ask("W"), "");
    assert_ne!(bench.ask(r"\0M"), "0m");
}

#[test]
fn a_call_interrupts_the_program_and_returns() {
    let bench = Bench::pe0003(COUNTER);
    assert_eq!(bench.ask(r"\0V2JYY99JY"), "vjyyj*");
    assert_eq!(bench.ask("1JM"), "j2m");
    assert_eq!(bench.with_remote(|remote| remote.snapshot().unwrap().state()), ProgramState::Ready);
}

#[test]
fn a_step_into_a_delay_completes_when_the_delay_does() {
    let bench = Bench::pe0003("n word 0\n delay #100\n add #1, n\n add #1, n\n stop\n");
    assert_eq!(bench.ask(r"\0XPPM"), "spp0m");
    let snapshot = bench.with_remote(|remote| remote.snapshot().unwrap());
    assert_eq!((snapshot.state(), snapshot.is_stepping()), (ProgramState::Sleeping, true));
    bench.pass_ms(200);
    assert_eq!(bench.ask(r"\0M"), "1m");
}

#[test]
fn a_breakpoint_pauses_each_time_round() {
    let bench = Bench::pe0003(COUNTER);
    bench.with_remote(|remote| {
        remote.client.reset_and_stop().unwrap();
        remote.set_breakpoints([None, Some(1), None, None]).unwrap();
        remote.client.start().unwrap();
        for round in 1..4 {
            let snapshot = remote.snapshot().unwrap();
            assert_eq!((snapshot.is_paused(), snapshot.pc()), (true, 1));
            assert_eq!(remote.client.get(0), Ok(round.into()));
            remote.client.resume().unwrap();
        }
    });
}

#[test]
fn a_fault_is_shown_and_its_instruction_can_be_tried_again() {
    let bench = Bench::pe0003("i word 500\nt buffer 2\n copy #9, t[i]\n stop\n");
    bench.pass_ms(1);
    assert_eq!(bench.fault().unwrap(), "data-index-out-of-range");
    bench.with_remote(|remote| {
        assert_eq!(remote.snapshot().unwrap().state(), ProgramState::Faulted);
        remote.client.set(0, 1).unwrap();
        remote.client.resume().unwrap();
        assert_eq!(remote.snapshot().unwrap().state(), ProgramState::Finished);
        assert_eq!(remote.client.get(2), Ok(9.into()));
    });
}

#[test]
fn the_window_reaches_all_the_data_and_no_further() {
    let bench = Bench::pe0003("t buffer 150\n stop\n");
    let (written, mut read): (Vec<u8>, _) = ((0..=255).collect(), [0; 256]);
    bench.with_remote(|remote| {
        remote.write(44, &written).unwrap();
        remote.read(44, &mut read).unwrap();
        assert_eq!(remote.client.get(149), Ok(0xFFFE.into()));
        assert_eq!(remote.read(300, &mut [0]), Err(Error::Refused));
        assert_eq!(remote.write(u32::MAX, &[0; 2]), Err(Error::Refused));
    });
    assert_eq!(read[..], written);
}

#[test]
fn the_application_keeps_its_own_memory() {
    let bench = Bench::pe0003(COUNTER);
    assert_eq!(bench.ask(r"hi\0126J5N145HM192L01NM32HM"), "AA05m0100mFFm");
    assert_eq!(bench.0.borrow_mut().board.target.take_received(), Some(b'h'));
}

#[test]
fn a_macros_variables_and_ram_are_in_the_window() {
    // 32-bit variables; general-purpose RAM; RAM[A] = B; divide by zero.
    let bench = Bench::new(b"MD1SG0LRa=BL#B/\0\0\0\0BK", &[EngineKind::Vfd]);
    assert_eq!(bench.ask(r"\0XUP3N1J-2NM26JMOT"), "s4294967294m*");
    assert_eq!(bench.fault().unwrap(), "divide-by-zero");
    bench.with_remote(|remote| {
        let mut ram = [0; 4];
        remote.write(0x1000, &[7]).unwrap();
        remote.read(0x1000, &mut ram).unwrap();
        assert_eq!(ram, [7, 0, 0, 0xFE]);
        assert_eq!(remote.read(0x1010, &mut [0]), Err(Error::Refused));
        remote.client.reset_and_stop().unwrap();
        assert_eq!([0, 0x400].map(|address| remote.client.get(address)), [Ok(0.into()); 2]);
    });
}

#[test]
fn a_fault_in_one_ae_process_leaves_the_others_running() {
    let source = " NOP\n START 1, other\n DEF.B $FF\nother: WAIT 25\n INC.B @$7C00\n RET\n";
    let bench = Bench::new(ae_vm::compiler::compile(source).unwrap().bytes(), &[EngineKind::Ae]);
    let state = || bench.with_remote(|remote| remote.snapshot().unwrap().state());
    bench.pass_ms(1);
    assert_eq!(
        (state(), bench.fault().unwrap()),
        (ProgramState::Sleeping, "invalid-opcode".into())
    );
    bench.pass_ms(200);
    assert_eq!((state(), bench.ask(r"\031744JM")), (ProgramState::Faulted, "1m".into()));
}
