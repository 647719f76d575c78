//! Updates that are cut, refused, signed or restored.

use std::io::{Read, Write};
use std::time::Duration;

use super::Served;
use crate::support::{Bench, pty, wait_until};

/// Puts `mark` into A, and runs for ever.
fn write_macro(bench: &Bench, name: &str, mark: u8) {
    bench.write(name, format!("A = {mark}\nDO\nWAIT\nLOOP\n"));
}

fn running_macro(flags: &str) -> Served {
    let served = Served::new(&format!("--vm vfd {flags}"));
    write_macro(&served.bench, "old.vfd", 1);
    write_macro(&served.bench, "new.vfd", 2);
    served.ask("upload old.vfd --run");
    served
}

#[track_caller]
fn expect_mark(served: &Served, mark: u8) {
    wait_until("the program has run", || served.ask("get 0") == format!("{mark}\n"));
}

#[test]
fn killing_both_ends_while_the_program_is_stored_leaves_the_old_one() {
    let served = running_macro("--eeprom e");
    served.bench.write("p.bin", [b'x'; 9001]);
    let mut client = served.bench.command(&served.arguments("upload p.bin")).spawn().unwrap();
    wait_until("the old program is being overwritten", || served.bench.read("e")[0] == b'x');
    let Served { bench, server } = served;
    drop(server);
    client.kill().unwrap();
    client.wait().unwrap();
    let served = Served { server: bench.start("scp serve --pty --vm vfd --eeprom e"), bench };
    expect_mark(&served, 1);
    assert!(served.ask("status").contains("update: rolled back"));
}

#[test]
fn what_the_host_can_check_is_refused_before_the_program_is_disturbed() {
    let served = running_macro("--vm pe0003 --vm ae");
    served.ask("set 5 77");
    served.bench.write("big", [1; 4097]).write("bad.vfd", "PRINT\n(\n").write("blank", [0xFF; 9]);
    let mut image = vec![0xFF; 0x8000];
    image[0x7FF0..0x7FF8].copy_from_slice(b"QSCP\x01\x03\x08\x00");
    served.bench.write("image", image);
    served.run("upload big --vm ae").exits(1).says("program-too-large");
    served.run("upload big --vm pe0003").exits(1).says("invalid-image");
    served.run("upload blank --vm vfd").exits(1).says("blank");
    served.run("upload image").exits(1).says("does not match its label");
    served.run("upload bad.vfd").exits(1);
    assert_eq!(served.ask("get 5"), "77\n");
}

#[test]
fn upload_takes_folders_to_include_from() {
    let served = Served::new("--vm ae");
    std::fs::create_dir(served.bench.path("lib")).unwrap();
    served.bench.write("lib/n.inc", "GLOBAL n AS BYTE\n");
    served.bench.write("p.bas", "#include \"n.inc\"\nSUB autoexec()\nn = 9\nEND SUB\n");
    served.run("upload p.bas").exits(1).says("n.inc");
    served.ask("upload p.bas -I lib --run");
    wait_until("it has run", || served.ask("get 0x7C00") == "9\n");
}

#[test]
fn a_trial_is_announced_and_a_fault_ends_it() {
    let served = running_macro("--trial 600s");
    served.bench.write("faulty.vfd", "A = 3\nRETURN\n");
    served.run("upload faulty.vfd").exits(0).says("on trial");
    assert!(served.ask("status").contains("update: on trial"));
    served.ask("start");
    expect_mark(&served, 1);
}

#[test]
fn a_read_only_monitor_says_that_it_is() {
    let Served { bench, server } = running_macro("--eeprom e");
    drop(server);
    let restarted =
        bench.start("scp serve --pty --vm vfd --eeprom e --access read-only --require-label");
    let served = Served { bench, server: restarted };
    for command in ["set 0 5", "stop", "reset", "step", "upload new.vfd", "download -o back"] {
        served.run(command).exits(1).says("read-only");
    }
    served.run("debug new.vfd").exits(1).says("no debugging");
    expect_mark(&served, 1);
    served.bench.run("scp serve --guard 1s").exits(2).says("--vm");
}

#[test]
fn the_guard_and_the_time_out_are_flags_of_serve() {
    let bench = Bench::new();
    bench.write("p.vfd", "WAIT\nSERIAL = '!'\nEND\n").run("vfd build p.vfd -o e").exits(0);
    let serve =
        |flags| bench.pipe(&format!("scp serve --vm vfd --eeprom e {flags}"), br"D:\logs\01.CSV");
    assert_eq!(serve("").text(), "v");
    assert_eq!(serve("--guard 100ms").text(), "!");
    assert_eq!(serve("--control-timeout 5s").text(), "v!");
}

#[test]
fn the_debugger_outlasts_the_time_out_at_its_prompt() {
    let served = running_macro("--control-timeout 1500ms");
    let mut command = served.bench.command(&served.arguments("debug new.vfd"));
    let mut debugger = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    debugger.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    // It holds the port meanwhile.
    served.run("ping").exits(1).says("another program is using it");
    std::thread::sleep(Duration::from_secs(2));
    debugger.stdin.take().unwrap().write_all(b"print A\n").unwrap();
    assert!(crate::support::Done::from(debugger).exits(0).text().ends_with("A = 0\n"));
}

#[test]
fn only_what_the_key_has_signed_is_uploaded() {
    let bench = Bench::new();
    write_macro(&bench, "p.vfd", 4);
    for key in ["mine", "theirs"] {
        bench.run(&format!("scp keygen -o {key}")).exits(0);
        bench.run(&format!("scp sign p.vfd --key {key} -o {key}.signed")).exits(0);
    }
    let secret = bench.read("mine");
    bench.run("scp keygen -o mine").exits(1).says("never overwritten");
    bench.run("scp sign p.vfd --key mine -o mine").exits(1).says("never overwritten");
    bench.run("scp sign p.vfd --key mine.pub").exits(1).says("no secret key");
    bench.run("scp serve --vm vfd --key mine").exits(1).says("no public key");
    assert_eq!(bench.read("mine"), secret);

    let served =
        Served { server: bench.start("scp serve --pty --vm ae --vm vfd --key mine.pub"), bench };
    served.run("upload p.vfd").exits(1).says("quartet scp sign");
    served.ask("upload mine.signed --run");
    served.run("upload theirs.signed").exits(1).says("bad-signature");
    expect_mark(&served, 4);

    let served = Served { server: served.bench.start("scp serve --pty --vm vfd"), ..served };
    served.ask("upload theirs.signed --run");
    expect_mark(&served, 4);
}

#[test]
fn a_pty_has_no_modem_lines_to_set() {
    let (_far_end, _near_end, path) = pty();
    for (flag, line) in [("--dtr off", "DTR"), ("--rts on", "RTS")] {
        Bench::new()
            .run(&format!("scp --port {path} {flag} ping"))
            .exits(1)
            .says(&format!("cannot set {line}"));
    }
}
