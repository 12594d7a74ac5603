//! The dual-pa engine.
