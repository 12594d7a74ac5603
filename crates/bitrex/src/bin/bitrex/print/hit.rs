//! One match, with where it was found.

use bitrex::Match;

/// What the text of a [`Hit`] is.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// A record that starts at `offset`, or the whole input with the number of the hit's line.
    Record { number: u64, offset: u64 },
    /// The sequence with that number.
    Sequence { name: &'a [u8], number: u64 },
}

#[derive(Clone, Copy)]
pub struct Hit<'a> {
    pub path: &'a [u8],
    pub origin: Origin<'a>,
    /// What `span` is a part of. The formats that only print offsets don't read it.
    pub text: &'a [u8],
    pub span: Match,
}
