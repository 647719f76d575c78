//! SCP as the engines' debug monitor.
