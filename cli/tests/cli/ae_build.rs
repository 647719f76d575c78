//! `quartet ae build`.
