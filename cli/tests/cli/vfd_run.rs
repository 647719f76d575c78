//! `quartet vfd run`.

use crate::support::Bench;

fn with_macro(bytes: impl AsRef<[u8]>) -> Bench {
    let bench = Bench::new();
    bench.write("m.bin", bytes);
    bench
}

/// A macro that prints these bytes and ends.
fn printing(bytes: &[u8]) -> Bench {
    with_macro([b"P#", &[bytes.len() as u8, 0][..], bytes, b"BK"].concat())
}

#[test]
fn the_screen_is_written_as_pbm_and_png() {
    let bench = printing(b"\x1F(d\x10\x01\x09\x00\x01\x00");
    bench.run("vfd run m.bin --model 320x32 --screen s.pbm --screen s.PNG").exits(0);
    let mut dots = vec![0; 40 * 32];
    dots[41] = 0x40;
    assert_eq!(bench.read("s.pbm"), [b"P4\n320 32\n".to_vec(), dots].concat());

    let mut decoder = png::Decoder::new(std::io::Cursor::new(bench.read("s.PNG")));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut pixels = vec![0; 1280 * 128 * 3];
    decoder.read_info().unwrap().next_frame(&mut pixels).unwrap();
    let bright = pixels.chunks(3).enumerate().filter(|(_, colour)| colour[1] > 200);
    let dots: Vec<_> = bright.map(|(at, _)| (at % 1280 / 4, at / 1280 / 4)).collect();
    assert_eq!(dots, [(9, 1); 9]);
}

#[test]
fn a_gif_has_a_frame_for_each_change_even_within_a_wait() {
    // A dot, a blink of 10 ticks on and 20 off in the background, and a wait of 60 ticks.
    let bench = printing(b"\x1F(d\x10\x01\0\0\0\0\x1F(a\x11\x01\x0A\x14\0\x1F(a\x02\x3C");
    bench.run("vfd run m.bin --screen s.gif").exits(0);
    let file = bench.read("s.gif");
    let frames = gif::Decoder::new(file.as_slice()).unwrap().into_iter().map(Result::unwrap);
    let frames: Vec<_> = frames.map(|frame| (frame.delay, frame.buffer[0] > 1)).collect();
    assert_eq!(frames, [(14, true), (28, false), (14, true), (28, false), (100, true)]);
}

#[test]
fn the_stream_is_decoded_up_to_an_unfinished_command() {
    let stream = b"A\"\x80\0\0\x1B@\x1F$\x08\0\x01\0\x1FX\x07\x1F(f\x11\x04\0\x01\0\x01\xFF";
    let bench = printing(stream);
    bench.run("vfd run m.bin --decode d --commands c").exits(0).says("not allowed in a macro");
    assert_eq!(bench.read("c"), stream);
    let expected = r#"0 macro text "A\"\x80"
0 macro ignored 00 00
0 macro initialize
0 macro ! initialize is ignored: it is not allowed in a macro
0 macro cursor x=8 row=1
0 macro ! brightness is ignored: its level cannot be 7
0 macro image width=4 rows=1
0 macro data FF
2 macro unfinished image: wants 3 more bytes
"#;
    assert_eq!(bench.text("d"), expected);
}

#[test]
fn switches_and_inputs_reach_the_macro_and_choose_no_mode() {
    // Sends the switches, a received byte and port 1, and after a wait both ports.
    let bench = with_macro(b"LR@=2LR@=@LR@=1WTLR@=1LR@=0BK");
    let inputs = "--input 20ms:1=0xF3 --input 0us:1=5 --input 1ms:0=0x80 --input 1s:0=1";
    let done = bench.pipe(&format!("vfd run m.bin --dip 0x12 {inputs}"), "xy").exits(0);
    assert_eq!(done.stdout, b"\x12x\x05\x03\x80");
}

#[test]
fn input_left_over_at_the_end_is_not_displayed() {
    let bench = with_macro(b"BK");
    bench.pipe("vfd run m.bin --decode d", "text").exits(0);
    assert_eq!(bench.text("d"), "");
}

#[test]
fn a_fault_shows_on_the_screen_and_names_its_line() {
    let bench = printing(b"Program Macro Error");
    bench.run("vfd run m.bin --screen expected.pbm").exits(0);
    bench.write("m.vfd", "PRINT \"text\"\nA /= B\nEND\n");
    bench.run("vfd run m.vfd --screen s.pbm --report r").exits(3).says("m.vfd:2");
    assert_eq!(bench.read("s.pbm"), bench.read("expected.pbm"));
    assert_eq!(
        (&bench.json("r")["fault"], &bench.json("r")["line"]),
        (&"divide-by-zero".into(), &2.into())
    );
}

#[test]
fn limits_are_exact_and_outputs_still_written() {
    let bench = with_macro(b"P#\x01\0.JP\xF7\xFF");
    bench.run("vfd run m.bin --max-steps 5 --commands c --steps s --report r").exits(4);
    assert_eq!((bench.text("c"), bench.text("s").lines().count()), ("...".into(), 5));

    let bench = printing(b"\x1F(a\x01\x09");
    bench.run("vfd run m.bin --max-time 1234ms --report r --screen s.pbm").exits(4);
    assert_eq!((&bench.json("r")["time_us"], bench.read("s.pbm").len()), (&1_234_000.into(), 2058));
}

#[test]
fn bad_flags_and_files_are_refused() {
    let bench = with_macro(b"BK");
    bench.run("vfd run m.bin --model 128x64").exits(2).says("256x64");
    bench.run("vfd run m.bin --screen s.jpg").exits(2).says(".pbm, .png or .gif");
    bench.run("vfd run m.bin --input 1ms:2=0").exits(2).says("0 and 1");
    with_macro(vec![0; 16_385]).run("vfd run m.bin").exits(1).says("16385");
}
