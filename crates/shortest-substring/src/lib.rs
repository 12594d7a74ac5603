//! The shortest-substring engine.
