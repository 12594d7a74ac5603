//! One step of Myers' bit vectors, on a word or on a vector of words.

use std::ops::{Add, BitAnd, BitOr, BitXor, Not};

/// Moves a column of distances on by one symbol. `up` and `down` have the rows that are one more and one
/// less than the row above, and `holding` those that hold the symbol. Returns the rows whose distance has
/// risen, and those whose distance has fallen.
#[inline(always)]
pub(super) fn step<W>(up: &mut W, down: &mut W, holding: W) -> (W, W)
where
    W: Copy
        + Add<Output = W>
        + BitAnd<Output = W>
        + BitOr<Output = W>
        + BitXor<Output = W>
        + Not<Output = W>,
{
    let same = (((holding & *up) + *up) ^ *up) | holding | *down;
    let (rises, falls) = (*down | !(same | *up), *up & same);
    (*up, *down) = ((falls + falls) | !(same | (rises + rises)), (rises + rises) & same);
    (rises, falls)
}
