//! The GU-3900B itself: command processor, display memory and macros.
