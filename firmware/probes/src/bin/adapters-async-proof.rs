//! Links `SerialPipe::serve`, in any state. The only panic in it must be the one that the compiler
//! gives every `async fn`, for being polled after its end.

#![no_std]
#![no_main]

use core::pin::pin;
use core::task::Context;

use hal_adapters::serial::SerialPipe;
use probes::{Broken, Stub, any, keep};

const PART: Stub<Broken> = Stub::NEW;

#[probes::entry]
fn main() -> ! {
    let mut future = pin!(any::<&SerialPipe<100>>().serve(PART, PART, keep));
    loop {
        keep(future.as_mut().poll(any::<&mut Context<'_>>()));
    }
}
