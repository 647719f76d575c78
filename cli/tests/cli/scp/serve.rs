use super::build_script;
use crate::support::Bench;

#[test]
fn objects_and_nodes_on_stdin() {
    let done = Bench::new().pipe("scp serve --node 3 --object 0x7D=int", r"\2V\3V125J-300NM\AV");
    assert_eq!(done.exits(0).text(), "vjn-300m");
}

#[test]
fn the_eeprom_file_is_created_and_kept() {
    let bench = Bench::new();
    bench.run("scp serve --eeprom e").exits(0);
    assert_eq!(bench.read("e"), vec![0xFF; 32768]);
    bench.pipe("scp serve --eeprom e", r"\0S64H80L32767J5AN").exits(0);
    assert_eq!(bench.pipe("scp serve --eeprom e", r"\0S65H80L32766JM").text(), "FF5Am");
}

#[test]
fn bad_flags_and_files_are_named() {
    let bench = Bench::new();
    bench.run("scp serve --node 8").exits(2).says("0 to 7");
    bench.run("scp serve --object 126=long").exits(2).says("nibble");
    bench
        .run("scp serve --object 126=byte --object 124=word")
        .exits(2)
        .says("overlaps the object at 126");
    bench.run("scp ping").exits(2).says("--port");
    bench.run("scp serve --eeprom absent/e").exits(1).says("absent/e");
    bench.write("big", vec![0; 32769]).run("scp serve --eeprom big").exits(1).says("32 KiB");
    assert_eq!(bench.read("big"), vec![0; 32769]);
}

#[test]
fn a_built_file_runs_and_has_the_line_outside_control_mode() {
    let bench = Bench::new();
    build_script(&bench, " delay #5000\n disp \"hello\"\n stop\n", "e");
    for (input, output) in
        [("", "hello\n"), (r"\0V\A", "vhello\n"), (r"\0V", "v"), (r"\0VS\A", "vs")]
    {
        assert_eq!(bench.pipe("scp serve --vm pe0003 --eeprom e", input).exits(0).text(), output);
    }
}

#[test]
fn an_endless_program_is_stopped_by_the_host_or_a_limit() {
    let bench = Bench::new();
    build_script(&bench, "again jmp again\n", "e");
    assert_eq!(bench.pipe("scp serve --vm pe0003 --eeprom e", r"\0VWW\0VS").exits(0).text(), "vvs");
    bench.run("scp serve --vm pe0003 --eeprom e --max-steps 500 --report r").exits(4);
    assert_eq!(bench.json("r")["steps"], 500);
}

#[test]
fn a_rejected_program_is_explained() {
    let bench = Bench::new();
    let done = bench.write("e", "text").pipe("scp serve --vm pe0003 --eeprom e", r"\0V");
    assert_eq!(done.exits(0).says("no built PE0003 script").text(), "v");
}

#[test]
fn an_ae_program_and_a_macro_have_the_serial_port() {
    let bench = Bench::with_examples("ae");
    bench.run("ae build echo.bas -o e").exits(0);
    let done = bench.pipe("scp serve --vm ae --eeprom e", "hi.").exits(0);
    assert!(done.text().starts_with("HI. (3 bytes)"), "{done:?}");

    bench
        .write("m.vfd", "again:\nA = SERIAL\nA += 1\nSERIAL = A\nGOTO again\n")
        .run("vfd build m.vfd -o m")
        .exits(0);
    let done = bench.pipe("scp serve --vm vfd --eeprom m", "HAL");
    assert_eq!(done.exits(4).says("waiting for serial input").text(), "IBM");
}
