//! Assembly and AE BASIC to bytes, and back.
