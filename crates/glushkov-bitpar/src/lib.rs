//! The glushkov-bitpar engine.
