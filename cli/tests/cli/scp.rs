//! `quartet scp`.

#[cfg(unix)]
mod client;
#[cfg(unix)]
mod debug;
#[cfg(unix)]
mod faults;
mod serve;
#[cfg(unix)]
mod updates;

use crate::support::Bench;
#[cfg(unix)]
use crate::support::{Done, Running};

/// A server on a pty, and a folder in which to run its clients.
#[cfg(unix)]
struct Served {
    bench: Bench,
    server: Running,
}

#[cfg(unix)]
impl Served {
    fn new(flags: &str) -> Self {
        let bench = Bench::with_examples("scp");
        Served { server: bench.start(&format!("scp serve --pty {flags}")), bench }
    }

    /// The generous time-out is for a busy machine. Nothing waits for it.
    fn arguments(&self, command: &str) -> String {
        format!("scp --port {} --timeout 2s {command}", self.server.first_line)
    }

    fn run(&self, command: &str) -> Done {
        self.bench.run(&self.arguments(command))
    }

    #[track_caller]
    fn ask(&self, command: &str) -> String {
        self.run(command).exits(0).text()
    }
}

fn build_script(bench: &Bench, source: &str, output: &str) {
    bench.write("script.pes", source).run(&format!("pe0003 build script.pes -o {output}")).exits(0);
}
