//! The command table and the stream parser.

use std::collections::BTreeSet;

use vfd_macro::command::{Command, Event, Model, Parser};

use crate::bench::hex;

/// One of each command: its name, its bytes up to the data, and the length of the data.
const SAMPLES: &[(&str, &str, usize)] = &[
    ("backspace", "08", 0),
    ("tab", "09", 0),
    ("line_feed", "0A", 0),
    ("home", "0B", 0),
    ("clear", "0C", 0),
    ("carriage_return", "0D", 0),
    ("clear_line", "18", 0),
    ("clear_line_end", "19", 0),
    ("use_glyphs", "1B 25 01", 0),
    ("define_glyphs", "1B 26 03 41 42", 2 * (1 + 3 * 12)),
    ("delete_glyph", "1B 3F 01 41", 0),
    ("initialize", "1B 40", 0),
    ("international_set", "1B 52 0D", 0),
    ("code_table", "1B 74 FF", 0),
    ("rewrite_firmware", "1C 7C 4D D0 4D 4F 44 45 49 4E", 0),
    ("overwrite_mode", "1F 01", 0),
    ("vertical_scroll_mode", "1F 02", 0),
    ("horizontal_scroll_mode", "1F 03", 0),
    ("scroll_on_mode", "1F 05", 0),
    ("cursor", "1F 24 FF01 0700", 0),
    ("long_wait", "1F 28 61 01 02", 0),
    ("short_wait", "1F 28 61 02 02", 0),
    ("scroll", "1F 28 61 10 0800 0001 01", 0),
    ("blink", "1F 28 61 11 02 01 01 00", 0),
    ("curtain", "1F 28 61 12 03 01 55", 0),
    ("spring", "1F 28 61 13 00 01 0008", 0),
    ("random", "1F 28 61 14 01 0008", 0),
    ("auto_off_time", "1F 28 61 40 11 05", 0),
    ("power", "1F 28 61 40 10", 0),
    ("dot", "1F 28 64 10 01 0100 3F00", 0),
    ("line", "1F 28 64 11 00 01 0000 0000 0900 0900", 0),
    ("box", "1F 28 64 11 01 01 0000 0000 0900 0900", 0),
    ("filled_box", "1F 28 64 11 02 00 0000 0000 0900 0900", 0),
    ("stored_image_at", "1F 28 64 20 0200 0300 01 000001 1000 0100 0300 0900 0C00 01", 0),
    ("image_at", "1F 28 64 21 0200 0300 0800 0E00 01", 16),
    ("text_at", "1F 28 64 30 FFFF 0300 01 05", 5),
    ("start_setup", "1F 28 65 01 49 4E", 0),
    ("end_setup", "1F 28 65 02 4F 55 54", 0),
    ("set_switches", "1F 28 65 03 FF 03", 6),
    ("set_switch", "1F 28 65 03 3F 01", 0),
    ("read_switches", "1F 28 65 04 FF 03", 3),
    ("read_switch", "1F 28 65 04 00", 0),
    ("define_from_image", "1F 28 65 10 010000 050000", 4),
    ("save_glyphs", "1F 28 65 11 06", 0),
    ("define_from_macro", "1F 28 65 12 03 0020 00 00", 0x2000),
    ("define_user_font", "1F 28 65 13 03", 128 * 36),
    ("delete_extension_font", "1F 28 65 15 01 00", 0),
    ("define_extension_font", "1F 28 65 15 01 01", 0x1_0000),
    ("write_memory", "1F 28 65 18 030000 30 000000", 3),
    ("copy_memory", "1F 28 65 19 030000 31 001000 30 000000", 0),
    ("restore_glyphs", "1F 28 65 21 01", 0),
    ("read_memory", "1F 28 65 28 030000 31 001000", 0),
    ("checksum", "1F 28 65 40 20 00 01", 0),
    ("status", "1F 28 65 40 41", 0),
    ("define_ram_image", "1F 28 66 01 FF0F00 001000", 0x1000),
    ("stored_image", "1F 28 66 10 02 000000 0800 1000 0200 01", 0),
    ("image", "1F 28 66 11 0300 0200 01", 6),
    ("scroll_image", "1F 28 66 90 00 000000 0100 FFFF 0100 01 1F", 0),
    ("font", "1F 28 67 01 04", 0),
    ("two_byte_mode", "1F 28 67 02 01", 0),
    ("two_byte_type", "1F 28 67 03 03", 0),
    ("font_width", "1F 28 67 04 02", 0),
    ("extended_font", "1F 28 67 05 80", 0),
    ("two_byte_language", "1F 28 67 0F 01", 0),
    ("define_glyph_16x16", "1F 28 67 10 EC 40", 32),
    ("delete_glyph_16x16", "1F 28 67 11 EC 40", 0),
    ("define_glyph_32x32", "1F 28 67 14 EC 40", 128),
    ("delete_glyph_32x32", "1F 28 67 15 EC 40", 0),
    ("magnify", "1F 28 67 40 04 04", 0),
    ("bold", "1F 28 67 41 01", 0),
    ("serial_settings", "1F 28 69 10 06 02", 0),
    ("macro_end_condition", "1F 28 69 20 01 1B 01", 0),
    ("port_direction", "1F 28 70 01 01 0F", 0),
    ("port_output", "1F 28 70 10 00 A5", 0),
    ("port_input", "1F 28 70 20 01", 0),
    ("select_window", "1F 28 77 01 04", 0),
    ("cancel_window", "1F 28 77 02 04 00", 0),
    ("define_window", "1F 28 77 02 01 01 0001 0400 0001 0400", 0),
    ("screen_mode", "1F 28 77 10 01", 0),
    ("define_ram_macro", "1F 3A 0040", 0x4000),
    ("show_cursor", "1F 43 01", 0),
    ("brightness", "1F 58 18", 0),
    ("run_macro", "1F 5E 84 00 00", 0),
    ("scroll_quality", "1F 6D 01", 0),
    ("reverse", "1F 72 01", 0),
    ("scroll_speed", "1F 73 1F", 0),
    ("mixture", "1F 77 03", 0),
];

fn parse(stream: &str) -> (Parser, Vec<Event>) {
    let mut parser = Parser::new(Model::Gu256x64);
    let events = hex(stream).into_iter().filter_map(|byte| parser.push(byte)).collect();
    (parser, events)
}

#[test]
fn every_command_takes_exactly_its_own_bytes() {
    let sampled: BTreeSet<_> = SAMPLES.iter().map(|&(name, ..)| name).collect();
    assert_eq!(sampled, Command::all().iter().map(Command::name).collect());
    assert_eq!(sampled.len(), Command::all().len());

    for &(name, header, data_len) in SAMPLES {
        let command = Command::named(name).unwrap();
        let (mut parser, events) = parse(header);
        assert_eq!(events, [Event::Command(command)]);
        assert_eq!(command.has_data(), data_len > 0, "{name}");

        let written = command.parameters().iter().zip(parser.arguments());
        let free = written.filter(|(parameter, _)| parameter.fixed().is_none());
        let arguments: Vec<u32> = free.map(|(_, &value)| value).collect();
        assert_eq!(command.encode(&arguments).collect::<Vec<_>>(), hex(header));

        for _ in 0..data_len {
            assert!(matches!(parser.push(0x0C), Some(Event::Data { byte: 0x0C, .. })), "{name}");
        }
        assert_eq!(parser.push(b'A'), Some(Event::Character(b'A')), "{name}");
    }
}

#[test]
fn an_unfinished_command_never_claims_more_than_it_takes() {
    for &(name, header, data_len) in SAMPLES {
        let stream = [hex(header), vec![0x0C; data_len]].concat();
        let mut parser = Parser::new(Model::Gu256x64);
        for (at, &byte) in stream.iter().enumerate() {
            parser.push(byte);
            let left = (stream.len() - at - 1) as u32;
            assert_eq!(parser.unfinished().is_some(), left > 0, "{name}");
            if let Some(unfinished) = parser.unfinished() {
                assert!((1..=left).contains(&unfinished.wanted), "{name}: {unfinished}");
                assert!(!unfinished.is_exact || unfinished.wanted == left, "{name}: {unfinished}");
                assert!(unfinished.command.is_none_or(|command| command.name() == name), "{name}");
            }
        }
    }
}

#[test]
fn an_unfinished_command_says_what_it_wants() {
    let words = |stream| parse(stream).0.unfinished().unwrap().to_string();
    assert_eq!(words("1F"), "unfinished command: wants at least 1 more byte");
    assert_eq!(words("1F 24 00"), "unfinished cursor: wants 3 more bytes");
    assert_eq!(words("1F 28 66 11 0400 0200 01 FF"), "unfinished image: wants 7 more bytes");
}

#[test]
fn a_bad_parameter_ends_the_command_where_the_specification_says() {
    // Each stream stops at the last byte that the command takes.
    for (stream, bad) in [
        ("1F 28 64 10 02", "pen"),
        ("1F 28 64 11 00 01 0002", "x1"),
        ("1F 28 64 20 0000 0000 00 001000", "address"),
        ("1F 28 64 20 0000 0000 01 008000", "address"),
        ("1F 28 64 30 0002", "x"),
        ("1F 28 66 11 0100 0900", "rows"),
        ("1F 28 66 11 0100 0100 00", "format"),
        ("1F 28 65 10 FEFF01 040000", "length"),
        ("1F 28 65 12 04 0110", "length"),
        ("1F 28 77 02 05", "window"),
        ("1F 28 77 02 01 02", "define"),
        ("1F 28 77 02 01 01 FF01 0000 0200", "width"),
        ("1F 3A 0140", "length"),
        ("1B 26 01 41 41 07", "width"),
        // These are read whole.
        ("1F 24 0002 4141", "x"),
        ("1F 5E 05 41 41", "macro"),
        ("1F 28 65 03 40 41", "switch"),
        ("1F 28 66 10 03 000000 0100 0100 0100 01", "store"),
        ("1B 26 01 42 41", "last"),
    ] {
        let (parser, events) = parse(stream);
        let Some(Event::Rejected { parameter, .. }) = events.last() else {
            panic!("{stream} gave {events:?}");
        };
        assert_eq!((parameter.name(), parser.is_idle()), (bad, true), "{stream}");
    }
}

#[test]
fn unknown_codes_are_dropped_with_the_byte_that_failed() {
    let expected = [
        Event::Unknown { prefix: &[], byte: 0 },
        Event::Unknown { prefix: &[0x1F, 0x28], byte: 0x41 },
        Event::Character(0x42),
    ];
    assert_eq!(parse("00 1F 28 41 42").1, expected);
}

#[test]
fn macros_may_hold_all_but_the_memory_and_macro_commands() {
    let forbidden = Command::all().iter().filter(|command| !command.is_allowed_in_macro());
    let (memory, others): (Vec<&Command>, Vec<&Command>) =
        forbidden.partition(|command| command.code().starts_with(b"\x1F(e"));
    assert_eq!(memory.len(), 18);
    assert_eq!(
        others.into_iter().map(Command::name).collect::<Vec<_>>(),
        ["initialize", "rewrite_firmware", "macro_end_condition", "define_ram_macro", "run_macro"]
    );
}
