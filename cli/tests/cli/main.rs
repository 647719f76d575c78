//! The `quartet` command, tested as its users meet it.
#![allow(dead_code)]

mod ae_build;
mod ae_run;
mod ae_serve;
mod docs;
mod pe0003;
mod scp;
mod support;
mod vfd_build;
mod vfd_run;
mod vfd_serve;
