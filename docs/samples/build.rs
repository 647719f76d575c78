//! Compiles the programs on the host, so that the firmware holds only their images.

use quartet_build::Program;

fn main() {
    Program::new("startup.pes").compile();
    Program::new("gain.pes").compile();
    Program::new("gain.bas").keep_sub("louder").compile();
    Program::new("gain.vfd").compile();
    Program::new("sum.vfd").translate().compile();
}
