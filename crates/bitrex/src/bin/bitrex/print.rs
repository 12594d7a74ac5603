//! What is written: where it goes, and how records and hits look.

mod align;
mod groups;
mod hit;
mod json;
mod output;
mod progress;
mod results;
mod style;
mod template;

pub use groups::headings;
pub use hit::{Hit, Origin, Strand};
pub use output::{Note, Output, WriteError, complain, quoted};
pub use progress::Progress;
pub use style::{Format, Record, Settings, Style};
pub use template::{Names, Template};
