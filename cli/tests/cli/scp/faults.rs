//! Lines with something other than a device on them.

use std::io::{Read, Write};

use rustix::process::{Pid, Signal, kill_process};

use super::Served;
use crate::support::{Bench, Done, pty};

/// Runs `ping` on a pty whose far end answers each byte so, and hangs up at `None`.
fn ping(timeout: &str, answer: fn(u8) -> Option<Vec<u8>>) -> Done {
    // The far end can read for as long as the near end is open.
    let (mut far_end, _near_end, path) = pty();
    std::thread::spawn(move || {
        let mut byte = [0];
        while far_end.read_exact(&mut byte).is_ok()
            && answer(byte[0]).is_some_and(|bytes| far_end.write_all(&bytes).is_ok())
        {}
    });
    Bench::new().run(&format!("scp --port {path} --timeout {timeout} ping")).exits(1).says(&path)
}

#[test]
fn silence() {
    ping("2ms", |_| Some(Vec::new())).says("no answer").says("TX goes to RX");
}

#[test]
fn an_echo() {
    ping("30ms", |byte| Some(vec![byte])).says("echo on");
}

#[test]
fn the_wrong_baud_rate() {
    // So much that the client stops listening without waiting for a time-out.
    ping("9s", |byte| Some(vec![byte | 0xE0; 2400]))
        .says("9600 baud")
        .says("baud rate is probably wrong");
}

#[test]
fn a_port_that_vanishes() {
    ping("9s", |_| None).says("unplugged");
    Bench::new().run("scp --port no-such-port ping").exits(1).says("cannot open the serial port");
}

#[test]
fn ctrl_c_in_a_download_writes_no_file_and_lets_the_program_go_on() {
    let served = Served::new("--vm pe0003");
    served.bench.write("p.pes", "again delay #10\n jmp again\n");
    served.ask("upload p.pes --run");
    let arguments = served.arguments("download -o back --length 65536");
    let mut client = served.bench.command(&arguments).spawn().unwrap();
    // The note that the program is stopped meanwhile.
    client.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    kill_process(Pid::from_child(&client), Signal::INT).unwrap();
    Done::from(client).exits(4).says("stopped by Ctrl-C");
    assert!(!served.bench.path("back").exists());
    assert!(!served.ask("status").contains("stopped"));
}
