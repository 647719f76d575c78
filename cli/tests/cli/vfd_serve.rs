//! `quartet vfd serve`.
