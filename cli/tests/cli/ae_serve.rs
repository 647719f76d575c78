//! `quartet ae serve`.
