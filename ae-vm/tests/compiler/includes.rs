//! `#include`, and the built-in files.

use ae_vm::compiler::{Compiled, Diagnostics, Includes, Options, SourceFile, compile_with};

use crate::support::{build, code, run};

/// Finds files by asking a function for their text.
struct Files<F>(F);

impl<F: Fn(&str) -> Option<String>> Includes for Files<F> {
    fn open(&mut self, name: &str, _: &str) -> Result<Option<SourceFile>, String> {
        Ok(self.0(name).map(|text| SourceFile::new(name, &text)))
    }
}

pub(crate) fn build_main(files: impl Fn(&str) -> Option<String>) -> Result<Compiled, Diagnostics> {
    let main = SourceFile::new("main", &files("main").unwrap());
    compile_with(&main, Options::new().with_includes(&mut Files(files)))
}

fn build_files(files: &[(&str, &str)]) -> Result<Compiled, Diagnostics> {
    build_main(|name| files.iter().find(|file| file.0 == name).map(|file| file.1.into()))
}

#[test]
fn declarations_are_read_once_and_plain_code_each_time() {
    let main = "#include \"names\"\n#include \"step\"\n#include \"step\"";
    let step = "#include \"names\"\nINC.B n";
    let compiled =
        build_files(&[("main", main), ("names", "GLOBAL n AS BYTE"), ("step", step)]).unwrap();
    assert_eq!(compiled.size(), 8);
    assert_eq!((compiled.file_of(4).unwrap().name(), compiled.line_of(4)), ("step", Some(2)));
}

#[test]
fn a_circle_or_a_missing_file_is_the_only_error() {
    let errors = build_files(&[("main", "#include \"a\"\nx = 1"), ("a", "\n#include \"main\"")]);
    let expected = "a:2: error: main includes itself (break the circle main -> a -> main)";
    assert_eq!(errors.unwrap_err().to_string(), expected);
    let errors = build_files(&[("main", "#include \"a\"\nx = 1")]).unwrap_err();
    assert_eq!(
        errors.iter().map(ae_vm::compiler::Diagnostic::message).collect::<Vec<_>>(),
        ["cannot find \"a\""]
    );
}

#[test]
fn a_built_in_file_is_found_under_any_path_unless_there_is_a_real_one() {
    assert_eq!(
        code("#include \"/opt/include/BAE0910.INC\"\nCLR.L L_RTC\nPOP.W W_USERJ"),
        "D0 01 7F 7A 88 7F BD"
    );
    let own = build_files(&[("main", "#include \"bae0911.inc\""), ("bae0911.inc", "NOP")]);
    assert_eq!(own.unwrap().size(), 1);
}

#[test]
fn hiding_a_built_in_name_does_not_disturb_the_built_in_subs() {
    let source = "#include \"bae0911-subs.inc\"\nGLOBAL count, serial_write_byte AS BYTE\n\
                  SUB autoexec()\ncount = 7\nserial_number(count)\nEND SUB";
    assert_eq!(run(source).output(), "7");
    assert_eq!(build(source).symbol("count").unwrap().address(), 0x7C00);
}

#[test]
fn a_register_of_the_chip_needs_no_address() {
    assert_eq!(build("REGISTER adc AS INT[2]").symbol("adc").unwrap().address(), 0x7F00);
}
