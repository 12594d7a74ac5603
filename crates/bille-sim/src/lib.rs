//! The bille-sim engine.
