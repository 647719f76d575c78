use super::script;

#[test]
fn an_image_runs_lists_and_knows_its_lines() {
    let bench = script("x word 7\n disp \"x=%d\" x\n return\n");
    bench.run("pe0003 build s.pes -o s.img").exits(0);
    bench.run("pe0003 build s.pes -o bare.img --strip").exits(0);
    bench.run("pe0003 check s.img").exits(0);
    assert!(bench.run("pe0003 dis s.img").exits(0).text().contains("return  ; line 3"));
    assert_eq!(bench.run("pe0003 run s.img --report r").exits(3).says("line 3").text(), "x=7\n");
    assert_eq!(bench.json("r")["line"], 3);
    assert_eq!(bench.run("pe0003 run bare.img --report r").exits(3).text(), "x=7\n");
    assert!(bench.json("r").get("line").is_none());
}

#[test]
fn a_failed_build_reports_every_error_and_keeps_the_old_image() {
    let bench = script(" jmp Nowhere\n copy 70000 *1\n stop\n");
    bench.write("s.img", "old");
    for command in ["build s.pes -o s.img", "check s.pes", "run s.pes"] {
        bench.run(&format!("pe0003 {command}")).exits(1).says("s.pes:1").says("s.pes:2");
    }
    assert_eq!(bench.text("s.img"), "old");
}

#[test]
fn a_warning_does_not_fail_a_build() {
    script(" copy 0040 *1\n stop\n")
        .run("pe0003 check s.pes")
        .exits(0)
        .says("warning")
        .says("s.pes:1");
}

#[test]
fn a_damaged_image_is_rejected() {
    let bench = script(" stop\n");
    bench.run("pe0003 build s.pes -o s.img").exits(0);
    let image = bench.read("s.img");
    bench.write("s.img", &image[..image.len() - 1]);
    for command in ["check", "dis", "run"] {
        bench.run(&format!("pe0003 {command} s.img")).exits(1).says("s.img").says("cut short");
    }
}

#[test]
fn no_output_replaces_the_script() {
    let bench = script(" stop\n");
    for command in ["build s.pes -o", "run s.pes --trace", "run s.pes --vcd", "run s.pes --state"] {
        bench.run(&format!("pe0003 {command} ./s.pes")).exits(1);
        assert_eq!(bench.text("s.pes"), " stop\n");
    }
}
