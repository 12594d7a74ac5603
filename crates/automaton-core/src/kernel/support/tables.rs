//! The setting that the engines with split tables share.
//!
//! A table that is indexed by m bits can be split into t tables that are each indexed by ⌈m/t⌉.
//! With m = 32, t = 4 takes four look-ups a symbol, in tables of 256 entries.

use crate::{Error, ErrorKind};

/// Refuses a number of tables, t, that nothing can be split into.
pub fn check_tables(tables: Option<usize>) -> Result<(), Error> {
    if tables == Some(0) {
        return Err(Error::new(ErrorKind::Unsupported, "the number of tables must be at least 1"));
    }
    Ok(())
}
