//! Formats, against what C prints.

use pe0003_vm::format::{Conversion, Message, Template, TemplateError};
use proptest::prelude::*;

use crate::rig::run;

fn print(format: &str, value: i32) -> String {
    Message::new(format, Some(value as u16)).to_string()
}

#[test]
fn flags_width_and_precision_are_those_of_c() {
    for (format, value, printed) in [
        ("%d", -32768, "-32768"),
        ("%u", -1, "65535"),
        ("%5d|", -3, "   -3|"),
        ("%-05d|", -3, "-3   |"),
        ("%05d", -3, "-0003"),
        ("%+d", 0, "+0"),
        ("% d", 7, " 7"),
        ("%+u", 7, "7"),
        ("%06.3d", 7, "   007"),
        ("%.0d|", 0, "|"),
        ("%#x", 255, "0xff"),
        ("%#06X", 255, "0X00FF"),
        ("%#x", 0, "0"),
        ("%b", 5, "0000000000000101"),
        ("%18b", -1, "  1111111111111111"),
        ("%f", -2, "-2.000000"),
        ("%08.2f", -2, "-0002.00"),
        ("%#.f", 3, "3."),
        ("%q", 0x8000, "-1.000000"),
        ("%.3q", 0x7FFF, "1.000"),
        ("%.3q", -1, "-0.000"),
        ("%.0q", 0x4000, "0"),
        ("%.1q", 0x6000, "0.8"),
        ("%%%u%% of 100%%", 5, "%5% of 100%"),
    ] {
        assert_eq!(print(format, value), printed, "{format}");
    }
    assert_eq!(print("%255.255u", 1), format!("{:0255}", 1));
}

#[test]
fn escapes_are_resolved_and_lines_are_ended() {
    let ran = run(r#" disp "a\tb\n\\n\d;" | disp "/c\c" | disp "\\c/c" | disp "“µ”" | stop"#);
    assert_eq!(ran.console, "a\tb\n\\n\\d;\n/c\\c“µ”\n");
}

#[test]
fn a_template_comes_apart_or_says_why_not() {
    let template = Template::parse("v=%02x;").unwrap();
    let placeholder = template.placeholder.unwrap();
    assert_eq!((template.before, template.after), ("v=", ";"));
    assert_eq!((placeholder.conversion, placeholder.width), (Conversion::LowerHex, Some(2)));
    assert_eq!(Template::parse("%s"), Err(TemplateError::UnknownConversion));
    assert_eq!(Template::parse("5%"), Err(TemplateError::UnknownConversion));
    assert_eq!(Template::parse("%d%d"), Err(TemplateError::SecondPlaceholder));
    assert_eq!(Template::parse("%256d"), Err(TemplateError::TooWide));
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn q15_agrees_with_floating_point(value: i16, decimals in 0..20_usize) {
        let exact = f64::from(value) / 32768.0;
        prop_assert_eq!(print(&format!("%.{decimals}q"), value.into()), format!("{exact:.decimals$}"));
    }
}
