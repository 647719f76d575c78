//! `quartet scp`.
