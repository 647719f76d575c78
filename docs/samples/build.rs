//! Compiles `startup.pes` on the host, so that the firmware holds only its image.

use std::{env, fs, path::Path};

fn main() {
    println!("cargo::rerun-if-changed=startup.pes");
    let source = fs::read_to_string("startup.pes").expect("cannot read startup.pes");
    match pe0003_vm::compiler::compile(&source) {
        Ok(script) => {
            script.warnings().iter().for_each(|it| println!("cargo::warning=startup.pes: {it}"));
            let image = Path::new(&env::var("OUT_DIR").unwrap()).join("startup.img");
            fs::write(image, script.bytes_without_lines()).expect("cannot write the image");
        }
        Err(errors) => errors.iter().for_each(|it| println!("cargo::error=startup.pes: {it}")),
    }
}
