//! Random scripts, and a short way to write any script.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// In these tests ` | ` ends a line and indents the next, and `\n` starts one in column 1.
pub(crate) fn script(text: &str) -> String {
    text.replace(" | ", "\n ")
}

/// A loop of any commands, with a subroutine and all three interrupts.
pub(crate) fn any_script() -> impl Strategy<Value = String> {
    let variable = || select(&["x", "y", "t[3]", "t[i]", "t[i++]", "t[i--]"][..]);
    let value =
        move || prop_oneof![variable(), select(&["0", "1", "3", "$8001", "*1", "*2", "*3"][..])];
    let operator =
        select(&["copy", "add", "sub", "and", "or", "xor", "lsl", "lsr", "asl", "asr", "ones"][..]);
    let condition = select(&["<", ">", "=", "!=", "<=", ">=", "&", "!&", "!|"][..]);
    let test = (value(), condition, value()).prop_map(|(a, is, b)| format!("{a} {is} {b}"));
    let plain = select(
        &[
            "jsr Sub",
            "intson",
            "intsoff",
            "settimer 1 | starttimer",
            "stoptimer",
            "starttimer",
            "delay 1",
            "microdelay 30",
            "device 1",
            "device 2",
            "port 2",
            "port 5",
            "cls",
            "logon",
            "copy x *2",
            "filer *3",
            "fclose | fopenw \"w.bin\"",
            "read *2 t[i++] 3",
            "write t[i] *3 2",
            "waituplink *2 | stop",
        ][..],
    );
    let taker = select(
        &["disp \"%u\"", "filew", "dialog \"%X\"", "waitfile", "portw", "portc", "settime"][..],
    );
    let giver = select(&["filer", "gettime", "portr", "dialogentry \"?\""][..]);
    let command = prop_oneof![
        4 => (operator, value(), variable()).prop_map(|(name, a, b)| format!("{name} {a} {b}")),
        1 => test.clone().prop_map(|test| format!("if {test} | add 1 x | else | sub 1 y | endif")),
        1 => test.prop_map(|test| format!("jsrc {test} Sub")),
        3 => plain.prop_map(String::from),
        2 => (taker, value()).prop_map(|(name, a)| format!("{name} {a}")),
        2 => (giver, variable()).prop_map(|(name, a)| format!("{name} {a}")),
    ];
    vec(command, 1..25).prop_map(|body| {
        script(&format!(
            "x word 7\ny word\nn word\ni word 20\nleft word\nt buffer 40 | register 1 1 0 | register 1 2 1 \
            | setvect 1 One | setvect 2 Two | setvect 3 Sub2 | fopenr \"r.bin\" \"\" left | fopenw \"w.bin\" | intson \
            | while n < 12 | {} | add 1 n | endwhile | stop\nSub xor n y | return\nSub2 add 3 x | rfi\n\
            One device 1 | add *$40 y | rfi\nTwo device 2 | xor *$40 x | rfi",
            body.join(" | ")
        ))
    })
}
