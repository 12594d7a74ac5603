//! What is read: which files, in which encoding, in what pieces.

mod buffer;
mod decode;
mod fastx;
mod notice;
mod settings;
mod sources;

pub use buffer::{BLOCK, Buffer, Endings};
pub use decode::Text;
pub use fastx::{Batch, Fastx};
pub use notice::Inspector;
pub use settings::{read_costs, read_patterns};
pub use sources::{Input, Sources};
