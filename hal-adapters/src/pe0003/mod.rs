//! C-BUS, files and consoles for PE0003 scripts.
