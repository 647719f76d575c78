//! A BAE0911 board for the Automation Engine.
