//! How records and hits look.

mod align;
mod groups;
mod hit;
mod json;
mod results;
mod style;
mod template;

pub use groups::headings;
pub use hit::{Hit, Origin};
pub use style::{Format, Record, Settings, Style};
pub use template::{check_template, names_groups};
