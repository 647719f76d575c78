use super::Served;
use crate::support::Done;

fn debug(served: &Served, source: &str, commands: &str) -> Done {
    served.bench.pipe(&served.arguments(&format!("debug {source}")), commands)
}

/// The three examples do the same sum, and begin each pass of it at `line`.
fn step_change_and_resume(engine: &str, source: &str, steps_to_loop: u32, line: u32) {
    let commands = format!(
        "step {steps_to_loop}\nstep\nprint\nstep\nset count 8\nprint\ncontinue\nwait\nprint total\n"
    );
    let served = Served::new(&format!("--vm {engine}"));
    let source_text = served.bench.text(source);
    let place = |line: u32| {
        format!("{source}:{line}: {}", source_text.lines().nth(line as usize - 1).unwrap().trim())
    };
    let [first, second, third] = [line, line + 1, line + 2].map(place);
    let stepped =
        format!("{first}\n{second}\ncount = 1\ntotal = 0\n{third}\ncount = 8\ntotal = 1\n");
    let text = debug(&served, source, &commands).exits(0).text();
    assert!(text.contains(&stepped) && text.ends_with("finished\ntotal = 20\n"), "{text}");
}

#[test]
fn a_script_is_stepped_changed_and_resumed() {
    step_change_and_resume("pe0003", "counter.pes", 0, 5);
}

#[test]
fn an_ae_program_is_stepped_changed_and_resumed() {
    step_change_and_resume("ae", "counter.bas", 1, 7);
}

#[test]
fn a_macro_is_stepped_changed_and_resumed() {
    step_change_and_resume("vfd", "counter.vfd", 0, 5);
}

#[test]
fn ae_types_arrays_locals_and_registers() {
    let served = Served::new("--vm pe0003 --vm ae --vm vfd");
    let source = "\
#include \"bae0911.inc\"
GLOBAL big AS LONG
GLOBAL table AS INT[3]
SUB autoexec()
  LOCAL mine AS SHORT
  mine = -5
  big = big - table[1] + mine
  pio[2] = 1
END SUB
";
    served.bench.write("p.bas", source);
    let commands =
        "b 7\nc\nwait\nset big -100000\nset table[1] -300\np MINE\nc\nwait\np\np pio[2]\n";
    let text = debug(&served, "p.bas", commands).exits(0).text();
    assert!(text.contains("MINE = -5\n"), "{text}");
    assert!(text.ends_with("big = -99705\ntable = [0, -300, 0]\npio[2] = 1\n"), "{text}");
}

#[test]
fn a_step_that_waits_for_input_gives_the_prompt_back() {
    let served = Served::new("--vm vfd");
    served.bench.write("m.vfd", "again:\nA = SERIAL\nGOTO again\n");
    let text = debug(&served, "m.vfd", "step 999\nstop\n").exits(0).text();
    assert!(text.ends_with("waiting at m.vfd:2: A = SERIAL\nm.vfd:2: A = SERIAL\n"), "{text}");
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
