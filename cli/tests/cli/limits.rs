//! Sources at and past the limits: a short, clear answer, and never a crash.

use crate::support::Bench;

const ENGINES: [&str; 3] = ["pe0003", "ae", "vfd"];
const MIB: usize = 1 << 20;

#[test]
fn a_file_or_a_line_that_is_too_large_is_refused() {
    let bench = Bench::new();
    std::fs::File::create(bench.path("large")).unwrap().set_len(16 * MIB as u64 + 1).unwrap();
    bench.write("long", format!("\n{}", "a".repeat(MIB + 1)));
    for engine in ENGINES {
        bench.run(&format!("{engine} check large")).exits(1).says("larger than 16 MiB");
        bench.run(&format!("{engine} check long")).exits(1).says("line 2 is longer than 1 MiB");
    }
    bench.write("s.pes", "v word\n dialogentry \"?\" v\n stop\n");
    bench.write("d.toml", format!("#{}\n", "a".repeat(MIB / 2)).repeat(8));
    bench.run("pe0003 run s.pes --device 1=d.toml").exits(1).says("larger than 4 MiB");
    bench.pipe("pe0003 run s.pes", "1".repeat(MIB + 1)).exits(1).says("longer than 1 MiB");
}

#[test]
fn a_diagnostic_quotes_only_a_little_of_a_huge_line() {
    let bench = Bench::new();
    bench.write("s", format!("{}{}\n", " ".repeat(50_000), "a".repeat(50_000)));
    for engine in ENGINES {
        let done = bench.run(&format!("{engine} check s")).exits(1).says("s:1:50001").says("^^^");
        assert!(done.stderr.len() < 2000, "{engine} prints {} bytes", done.stderr.len());
    }
}

#[test]
fn a_hundred_diagnostics_are_shown_and_the_rest_counted() {
    let bench = Bench::new();
    bench.write("s", " nonsense\n".repeat(250));
    for engine in ENGINES {
        let done = bench.run(&format!("{engine} check s")).exits(1).says("150 more");
        assert_eq!(done.stderr.matches("--> s:").count(), 100, "{engine}");
    }
}

#[test]
fn depth_never_overflows_the_native_stack() {
    let nested = |open: &str, inside: &str, close: &str| {
        format!("{}{inside}{}", open.repeat(20_000), close.repeat(20_000))
    };
    let blocks = nested("IF v THEN\n", "v = 1\n", "END IF\n");
    let expressions = [nested("(", "v", ")"), nested("-", "v", ""), nested("", "v", "+v")];
    let expressions = format!("v = {}\n", expressions.join("\nv = "));
    let ae = |body: &str| format!("GLOBAL v AS BYTE\nSUB autoexec()\n{body}END SUB\n");
    let bench = Bench::new();
    for (engine, source, refusal) in [
        ("ae", ae(&blocks), "overflows the 4096 bytes"),
        ("ae", ae(&expressions), "more than 256"),
        ("vfd", format!("VAR v\n{blocks}"), "too far to jump"),
        ("vfd", format!("VAR v\n{expressions}"), "more than 100"),
    ] {
        bench.write("s", source).run(&format!("{engine} check s")).exits(1).says(refusal);
    }
    let script = format!("v word 1\n{} stop\n", nested(" if v\n", " disp \"deep\"\n", " endif\n"));
    assert_eq!(bench.write("s", script).run("pe0003 run s").exits(0).text(), "deep\n");
}
