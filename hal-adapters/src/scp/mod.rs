//! An ooPIC's memories.
