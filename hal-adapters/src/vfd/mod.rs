//! Hardware for Program Macros.
