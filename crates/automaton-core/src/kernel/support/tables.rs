//! The setting that the engines with split tables share.

use crate::{Error, ErrorKind};

/// Refuses a number of tables, t, that nothing can be split into.
pub fn check_tables(tables: Option<usize>) -> Result<(), Error> {
    if tables == Some(0) {
        return Err(Error::new(ErrorKind::Unsupported, "the number of tables must be at least 1"));
    }
    Ok(())
}
