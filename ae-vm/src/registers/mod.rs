//! The register map of the BAE0911.
