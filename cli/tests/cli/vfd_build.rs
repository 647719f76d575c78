//! `quartet vfd build`.
