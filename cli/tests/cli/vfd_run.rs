//! `quartet vfd run`.
