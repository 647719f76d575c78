//! Every kind of text file gives the same result however it was saved.

use crate::support::Bench;

/// A text in each of the forms that editors and word processors give it.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let mut quotes = ['“', '”'].into_iter().cycle();
    let typeset = text.replace(' ', "\u{A0}");
    let typeset: String =
        typeset.chars().map(|it| if it == '"' { quotes.next().unwrap() } else { it }).collect();
    let windows_1252 = |symbol| match symbol {
        '“' => 0x93,
        '”' => 0x94,
        latin => latin as u8,
    };
    vec![
        ("plain", text.into()),
        ("a byte-order mark, CR LF and Ctrl-Z", format!("{marked}\x1A").into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE unmarked", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        (
            "CR, tabs, no last line end",
            text.trim_end().replace('\n', "\r").replace(' ', "\t").into(),
        ),
        ("typeset, in Windows-1252", typeset.chars().map(windows_1252).collect()),
    ]
}

/// Saves `text` as the file `name` in each form, pipes it in too, and runs the command.
#[track_caller]
fn prints(bench: &Bench, name: &str, text: &str, command: &str, expected: &str) {
    for (form, bytes) in forms(text) {
        let done = bench.write(name, &bytes).pipe(command, &bytes);
        let result = (done.code, done.text(), done.stderr);
        assert_eq!(result, (Some(0), expected.into(), String::new()), "{name} with {form}");
    }
}

#[test]
fn sources() {
    let bench = Bench::new();
    let script = "v word 7 ; µ\n disp \"%dµs\", v\n stop\n";
    prints(&bench, "s.pes", script, "pe0003 run s.pes", "7µs\n");
    let program =
        "#include \"bae0911-subs.inc\" ' µ\nSUB autoexec()\n serial_char(\"A\")\nEND SUB\n";
    prints(&bench, "p.bas", program, "ae run p.bas", "A");
    let source = "VAR v ; µ\nv = 66\nPRINT \"a\"\nSERIAL = v\nEND\n";
    prints(&bench, "m.vfd", source, "vfd run m.vfd", "B");
}

#[test]
fn include_files() {
    let bench = Bench::new();
    bench.write("p.bas", "#include \"i.inc\"\nSUB autoexec()\n serial_char(N)\nEND SUB\n");
    let include = "#include \"bae0911-subs.inc\" ' µ\n#define N 67\n";
    prints(&bench, "i.inc", include, "ae run p.bas", "C");
}

#[test]
fn hex_files() {
    let bench = Bench::new();
    let listing = bench.write("m.bin", b"P#BK").run("vfd dis m.bin").exits(0).text();
    prints(&bench, "m.hex", "50h 0x23, ; µ\n42 4B\n", "vfd dis m.hex", &listing);
}

#[test]
fn data_device_and_state_files() {
    let bench = Bench::new();
    let twice =
        |commands: &str| format!("v word\n fopenr \"d.txt\" \"%q\"\n{commands}{commands} stop");
    bench.write("s.pes", twice(" filer v\n disp \"%d\" v\n"));
    prints(&bench, "d.txt", " 0.5 ; µ\n-0.25\n", "pe0003 run s.pes", "16384\n-8192\n");
    bench.write("s.pes", twice(" disp \"%d\" *$B5\n"));
    let device = "[reads] # µ\n\"0xB5\" = [4, 5]\n";
    prints(&bench, "d.toml", device, "pe0003 run s.pes --device 1=d.toml", "4\n5\n");
    bench.write("s.pes", "v word\n portr v\n disp \"%X\" v\n stop\n");
    // JSON has only straight quotes.
    for (form, bytes) in forms(include_str!("pe0003/state-v1.json")).iter().take(5) {
        assert_eq!(
            bench.write("st", bytes).run("pe0003 run s.pes --state st").text(),
            "A5\n",
            "{form}"
        );
    }
}

#[test]
fn replies_that_are_piped_in() {
    let bench = Bench::new();
    let ask = " dialogentry \"?\" v\n disp \"%d\" v\n";
    bench.write("s.pes", format!("v word\n{} stop\n", ask.repeat(3)));
    prints(&bench, "replies", "yes\n 42\n\n0x10\n", "pe0003 run s.pes", "?\n1\n?\n42\n?\n16\n");
}

#[test]
fn a_built_file_is_not_taken_for_source_nor_source_for_a_built_file() {
    let bench = Bench::new();
    bench.write("p.bas", "#eeprom 1,1\nNOP\n").run("ae build p.bas -o p.out").exits(0);
    let listing = bench.run("ae dis p.out --page 1").exits(0).text();
    assert_eq!(bench.run("ae dis p.bas").exits(0).text(), listing);
    for engine in ["ae", "vfd"] {
        bench.write("p.out", b"\x01\0\0").run(&format!("{engine} run p.out")).exits(1).says(".bin");
    }
}
