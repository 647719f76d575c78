use super::script;

const QUESTIONS: &str = r#"v word
    dialog "Ready"
    dialogyesno "Again?" v
    disp "%u" v
    dialogentry "Value" v
    disp "%04X" v
    stop
"#;

#[test]
fn replies_come_from_the_flags_and_then_from_stdin() {
    let bench = script(QUESTIONS);
    for (flags, input, replies) in [
        ("--answer YES --answer $1f", "", ["1", "001F"]),
        ("--answer no --answer -2", "5\n", ["0", "FFFE"]),
        ("--answer 1", "\r\n 0x10\r\n", ["1", "0010"]),
        ("", "n\n65535", ["0", "FFFF"]),
    ] {
        let done = bench.pipe(&format!("pe0003 run s.pes {flags}"), input).exits(0);
        assert_eq!(done.text(), format!("Ready\nAgain?\n{}\nValue\n{}\n", replies[0], replies[1]));
    }
}

#[test]
fn a_question_that_nobody_answers_is_waiting() {
    let bench = script(QUESTIONS);
    bench.pipe("pe0003 run s.pes --report r", "yes\n").exits(4).says("s.pes:5").says("--answer");
    assert_eq!(bench.json("r")["status"], "waiting");
}

#[test]
fn an_abort_names_its_line() {
    let bench = script(QUESTIONS);
    bench.run("pe0003 run s.pes --answer abort --report r").exits(5).says("aborted at s.pes:3");
    assert_eq!(bench.json("r")["status"], "aborted");
}

#[test]
fn a_reply_is_never_misread_in_silence() {
    let bench = script(QUESTIONS);
    bench.run("pe0003 run s.pes --answer 65536").exits(2).says("-32768 to 65535");
    bench.pipe("pe0003 run s.pes", "yes\n1,5\n7\n").exits(1).says("`1,5`");
    bench.pipe("pe0003 run s.pes", "7\n7\n").exits(0).says("counts as yes");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_wait_for_a_reply() {
    let bench = script(QUESTIONS);
    bench.start("pe0003 run s.pes").interrupt().exits(4).says("Ctrl-C at s.pes:3");
}
