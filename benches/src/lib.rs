//! The Quartet engines measured beside other embeddable interpreters.
