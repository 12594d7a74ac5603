//! What is read: which files, in which encoding, in what pieces.

mod buffer;
mod decode;
mod fastx;
mod notice;
mod sources;

pub use buffer::{BLOCK, Buffer};
pub use decode::{Text, read_text};
pub use fastx::{Batch, Fastx};
pub use notice::Inspector;
pub use sources::{Input, Sources};
