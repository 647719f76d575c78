use hal_adapters::monitor::{EngineKind, Label, ProgramState};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Bench, script};

const ALL: &[EngineKind] = &[EngineKind::Pe0003, EngineKind::Ae, EngineKind::Vfd];
const SEVEN: &str = "n word 0\n copy #7, n\n stop\n";

/// `NOP`, `MOV.B @$7C00, 5` and `RET`, on an erased page.
fn ae_program() -> Vec<u8> {
    [&[0x11, 0x51, 0x13, 0x7C, 0x00, 0x05, 0x10][..], &[0xFF; 505]].concat()
}

fn labelled(program: &[u8], label: [u8; Label::LEN]) -> Vec<u8> {
    let mut eeprom = program.to_vec();
    eeprom.resize(Label::ADDRESS.into(), 0xFF);
    eeprom.extend(label);
    eeprom
}

#[test]
fn a_label_of_version_1_is_kept_readable() {
    let sample = *b"QSCP\x01\x02\x09\x00\x6F\x34\x5F\x7E";
    assert_eq!(Label::new(EngineKind::Ae, b"123456789").unwrap().to_bytes(), sample);
    let label = Label::from_bytes(sample).unwrap();
    assert_eq!((label.engine(), label.program_len()), (Some(EngineKind::Ae), 9));
    assert!(label.matches(b"123456789"));
}

#[test]
fn a_plain_built_file_runs_on_the_first_engine() {
    let bench = Bench::new(&script(SEVEN), ALL);
    bench.pass_ms(1);
    assert_eq!(bench.ask(r"\0M"), "7m");
    let bench = Bench::new(&ae_program(), &[EngineKind::Ae, EngineKind::Pe0003]);
    bench.pass_ms(1);
    assert_eq!(bench.ask(r"\031744JM0J16H128LM"), "5m05m");
}

#[test]
fn the_label_chooses_the_engine_and_survives_a_power_cut() {
    let bench = Bench::new(&[], ALL);
    for (engine, program, address, value) in [
        (EngineKind::Ae, ae_program(), 0x7C00, 5),
        (EngineKind::Vfd, b"L#C=\x09\0BK".to_vec(), 2, 9),
        (EngineKind::Pe0003, script(SEVEN), 0, 7),
    ] {
        bench.with_remote(|remote| {
            remote.upload(engine, &program, |_| {}).unwrap();
            assert_eq!(remote.inventory().unwrap().program(), Some((engine, program.len())));
            assert_eq!(remote.client.get(address), Ok(0.into()));
        });
        let restarted = Bench::new(&bench.eeprom(), ALL);
        restarted.pass_ms(1);
        assert_eq!(restarted.with_remote(|remote| remote.client.get(address)), Ok(value.into()));
    }
}

#[test]
fn a_program_typed_at_a_terminal_runs_at_t() {
    let bench = Bench::new(&[], ALL);
    assert_eq!(bench.ask(r"\0XP64H80L"), "s*hl");
    for piece in script(SEVEN).chunks(8) {
        let mut text = scp::command::Text::new();
        text.push_hex(piece);
        assert_eq!(bench.ask(&format!("{text}N")), "s");
    }
    assert_eq!(bench.ask("T"), "t");
    assert_eq!(bench.ask(r"\0M"), "7m");
}

#[test]
fn a_program_under_way_goes_on_from_its_copy() {
    let bench = Bench::pe0003(SEVEN);
    bench.pass_ms(1);
    assert_eq!(bench.ask(r"\0S64H80L00NT\0M"), "7m");
    bench.ask("W");
    assert_eq!(bench.fault().unwrap(), "invalid-image");
}

#[test]
fn each_rejection_has_its_name() {
    let program = ae_program();
    let label = |engine, program: &[u8]| Label::new(engine, program).unwrap().to_bytes();
    let mut from_the_future = label(EngineKind::Ae, &program);
    from_the_future[4] = 2;
    let cases = [
        ("no-program", vec![]),
        ("invalid-image", script(SEVEN)[..20].to_vec()),
        ("memory-too-small", script("t buffer 201\n stop\n")),
        ("unknown-label", labelled(&program, from_the_future)),
        ("no-such-engine", labelled(&program, label(EngineKind::Vfd, &program))),
        ("program-too-large", labelled(&[0; 4097], label(EngineKind::Ae, &[0; 4097]))),
        ("incomplete-upload", labelled(&program[..4], label(EngineKind::Ae, &program))),
    ];
    for (name, eeprom) in cases {
        let bench = Bench::new(&eeprom, &[EngineKind::Pe0003, EngineKind::Ae]);
        assert_eq!(bench.fault().as_deref(), Some(name));
        assert_eq!(bench.ask(r"\0VPYMSTO"), "v***sto", "{name}");
    }
}

#[test]
fn one_wrong_bit_anywhere_in_a_label_stops_the_program() {
    let program = ae_program();
    for bit in 0..8 * Label::LEN {
        let mut label = Label::new(EngineKind::Ae, &program).unwrap().to_bytes();
        label[bit / 8] ^= 1 << (bit % 8);
        let bench = Bench::new(&labelled(&program, label), &[EngineKind::Ae]);
        assert!(bench.fault().is_some(), "bit {bit}");
    }
}

#[test]
fn a_label_is_taken_away_by_erasing_its_first_byte() {
    let mut label = Label::new(EngineKind::Vfd, b"other").unwrap().to_bytes();
    label[0] = 0xFF;
    assert_eq!(Bench::new(&labelled(&script(SEVEN), label), ALL).fault(), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(24)
    })]

    #[test]
    fn no_program_and_no_commands_put_the_monitor_out_of_reach(
        mut program in prop::collection::vec(any::<u8>(), 1..200),
        engine in prop::sample::select(ALL),
        commands in r"(\\0|[0-9]{1,5}[HJL]|[0-9A-F]{2}N|[M-Y]){0,40}",
    ) {
        if engine == EngineKind::Ae {
            program[0] = ae_program()[0];
        }
        let bench = Bench::new(&labelled(&program, Label::new(engine, &program).unwrap().to_bytes()), ALL);
        bench.pass_ms(1);
        bench.ask(&commands);
        bench.with_remote(|remote| {
            remote.upload(EngineKind::Pe0003, &script(SEVEN), |_| {}).unwrap();
            remote.client.start().unwrap();
            assert_eq!(remote.snapshot().unwrap().state(), ProgramState::Finished);
            assert_eq!(remote.client.get(0), Ok(7.into()));
        });
    }
}
