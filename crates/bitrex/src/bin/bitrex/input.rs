//! What is read: which files, in which encoding, in what pieces.

mod buffer;
mod compressed;
mod decode;
mod fastx;
mod memory;
mod normalize;
mod notice;
mod small_files;
mod sources;

pub use buffer::{BLOCK, Block, Buffer, Endings};
pub use decode::{Decoding, Encoding, Fault, Text};
pub use fastx::{Batch, Fastx, Keeping};
pub use memory::{copied, make_room, mapped};
pub use normalize::OtherForms;
pub use notice::{Inspector, warn_if_packed};
pub use small_files::{read_costs, read_patterns};
pub use sources::{Input, Sources, Walk};
