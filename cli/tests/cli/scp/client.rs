use super::{Served, build_script};
use crate::support::wait_until;

#[test]
fn properties_and_memories() {
    let served = Served::new("--node 5 --object 126=char");
    assert!(served.ask("--node 5 ping").starts_with("node 5, version "));
    served.ask("set 126 -10");
    assert_eq!(served.ask("get 126"), "-10\n");
    assert_eq!(served.ask("read ram0 0x7E 2"), "AAF6\n");
    for space in ["ram2", "eeprom", "i2c:80"] {
        served.ask(&format!("write {space} 60 00112233445566778899aa"));
        assert_eq!(served.ask(&format!("read {space} 61 10")), "112233445566778899AA\n");
    }
    served.run("read ram0 60 2").exits(0).says("variables are in ram2");
    for command in ["stop", "stop", "step", "call 16", "start", "reset"] {
        assert_eq!(served.ask(command), "");
    }
    assert_eq!(served.ask("get 126"), "0\n");
}

#[test]
fn refusals_name_their_cause() {
    let served = Served::new("");
    served.run("get 50").exits(1).says("no object or variable at address 50").says("`*`");
    served.run("read i2c:85 0 1").exits(1).says("no I2C device at address 85").says("`!`");
    served.run("write ram0 127 0102").exits(1).says("past the last address, 127");
    served.run("debug counter.pes").exits(1).says("no Quartet monitor");
    Served::new("--no-eeprom").run("upload counter.pes").exits(1).says("no program EEPROM");
}

#[test]
fn an_upload_survives_kill_9_and_comes_back_whole() {
    let served = Served::new("--eeprom e");
    let program: Vec<u8> = (0..=200).collect();
    served.bench.write("p.bin", &program);
    served.run("upload p.bin").exits(0).says("verified 201 bytes");
    served.ask("download -o back");
    let Served { bench, server } = served;
    drop(server);
    assert_eq!((&bench.read("e")[..201], bench.read("back")), (&program[..], bench.read("e")));
}

#[test]
fn a_monitor_runs_a_built_file_and_gives_it_back() {
    let served = Served::new("--vm ae --vm pe0003");
    assert_eq!(served.ask("status"), "engines: pe0003 ae\nprogram: none [no-program]\n");
    build_script(&served.bench, "n word 0\n copy #7, n\n return\n", "p.img");
    served.ask("upload p.img");
    assert_eq!(served.ask("get 0"), "0\n");
    served.ask("start");
    wait_until("it has run", || served.ask("get 0") == "7\n");
    assert!(
        served
            .ask("status")
            .ends_with("state: faulted\npc: 1\nsteps: 1\nfault: stack-underflow at 1\n")
    );
    served.ask("download -o back");
    assert_eq!(served.bench.read("back"), served.bench.read("p.img"));

    served.bench.write("p.dat", [1, 2, 3]);
    served.run("upload p.dat").exits(1).says("--vm");
    served.run("upload p.dat --vm vfd").exits(1).says("has only pe0003 and ae");
    served.run("upload p.dat --vm pe0003").exits(1).says("invalid-image");
}

#[test]
fn a_plain_upload_takes_an_old_label_away() {
    let Served { bench, server } = Served::new("--vm pe0003 --eeprom e");
    build_script(&bench, " disp \"new\"\n stop\n", "p.img");
    let served = Served { bench, server };
    served.ask("upload counter.pes");
    let served = Served { server: served.bench.start("scp serve --pty --eeprom e"), ..served };
    served.ask("upload p.img");
    assert_eq!(served.bench.run("scp serve --vm pe0003 --eeprom e").text(), "new\n");
}

#[test]
fn a_program_that_floods_the_line_stays_reachable() {
    let served = Served::new("--vm pe0003");
    served.bench.write("flood.pes", "again disp \"vqr*!s vqr*!s vqr*!s vqr*!s\"\n jmp again\n");
    served.ask("upload flood.pes --run");
    wait_until("the pty is full", || {
        let status = served.ask("status");
        status.rsplit(' ').next().unwrap().trim().parse::<u32>().unwrap() > 20_000
    });
    served.ask("stop");
    assert!(served.ask("status").contains("state: stopped"));
}

#[test]
fn built_files_find_their_engines() {
    let served = Served::new("--vm pe0003 --vm ae --vm vfd");
    for (engine, source, total) in [
        ("ae", "counter.bas", "0x7C03"),
        ("vfd", "counter.vfd", "1"),
        ("pe0003", "counter.pes", "1"),
    ] {
        served.bench.run(&format!("{engine} build {source} -o p.bin")).exits(0);
        served.run("upload p.bin --run").exits(0).says(&format!("for {engine}"));
        wait_until("it has its sum", || served.ask(&format!("get {total}")) == "55\n");
    }
}
