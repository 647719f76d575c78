use super::Served;
use crate::support::Done;

fn debug(served: &Served, source: &str, commands: &str) -> Done {
    served.bench.pipe(&served.arguments(&format!("debug {source}")), commands)
}

#[test]
fn a_script_is_stepped_changed_and_resumed() {
    let commands = "step\nprint total\nstep 2\nset count 8\nprint\ncontinue\nwait\nprint total\n";
    let expected = "\
counter.pes:5: again   add #1, count
counter.pes:6: add count, total
total = 0
counter.pes:5: again   add #1, count
count = 8
total = 1
";
    let text = debug(&Served::new("--vm pe0003"), "counter.pes", commands).exits(0).text();
    assert!(text.starts_with(expected) && text.ends_with("finished\ntotal = 20\n"), "{text}");
}

#[test]
fn breakpoints_calls_and_resets() {
    let served = Served::new("--vm pe0003");
    served.bench.write(
        "s.pes",
        "t buffer 40\nagain add #1, t\n\n delay #1\n jmp again\nclear copy #0, t\n return\n",
    );
    let commands = "b 3\nc\nwait\nc\nwait\np t[0]\ncall clear\nsi\np t[0]\nset t[39] = $FF\np t[39]\n\
        reset\nc\nwait\np t\ndelete\nc\nstop # anywhere\nq\nnonsense\n";
    let text = debug(&served, "s.pes", commands).exits(0).text();
    let values: Vec<_> = text.lines().filter(|line| line.starts_with('t')).collect();
    assert_eq!(values[..3], ["t[0] = 2", "t[0] = 0", "t[39] = 255"]);
    assert!(values[3].starts_with("t = [1, 0,") && values[3].ends_with("0, and 8 more]"));
    assert!(
        text.contains("breakpoint at s.pes:4: delay #1\n") && text.contains("running\n"),
        "{text}"
    );
    assert!(served.ask("status").contains("state: stopped"));
}

#[test]
fn a_fault_names_its_line() {
    let served = Served::new("--vm pe0003");
    served.bench.write("s.pes", " delay #1\n return\n");
    let text = debug(&served, "s.pes", "step 5\n").exits(3).text();
    assert_eq!(text, "s.pes:1: delay #1\nfault stack-underflow at s.pes:2: return\n");
}

#[test]
fn mistakes_are_explained_and_the_session_goes_on() {
    let served = Served::new("--vm pe0003");
    let commands =
        "jump\nprint cuont\nset count 65536\nprint count[1]\nbreak 99\ncall x\nprint count\n";
    let done = debug(&served, "counter.pes", commands).exits(1).says("`help` lists");
    let done = done.says("no variable `cuont`").says("16 bits").says("last element");
    assert!(done.says("no code from").says("no label `x`").text().ends_with("count = 0\n"));
    served.bench.write("bad.pes", " jmp nowhere\n");
    debug(&served, "bad.pes", "").exits(1).says("bad.pes:1");
}
