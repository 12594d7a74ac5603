//! What is read: which files, in which encoding, in what pieces.

mod buffer;
mod decode;
mod fastx;
mod notice;
mod small_files;
mod sources;

pub use buffer::{BLOCK, Block, Buffer, Endings};
pub use decode::{Decoding, Encoding, Text};
pub use fastx::{Batch, Fastx};
pub use notice::Inspector;
pub use small_files::{read_costs, read_patterns};
pub use sources::{Input, Sources, Walk};
