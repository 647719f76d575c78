//! `quartet ae run`.
