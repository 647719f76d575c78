//! Both ends of SCP, on simulated hardware.

mod client;
mod link;
mod monitor;
mod oopic;
mod updates;
