//! Compiles the program, and shows the linker where `memory.x` is.

fn main() {
    quartet_build::Program::new("shout.bas").compile();
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rerun-if-changed=memory.x");
    println!("cargo::rustc-link-arg=-Tlink-rp.x");
}
