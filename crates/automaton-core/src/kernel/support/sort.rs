//! Sorting, compiled once.
//!
//! Rust compiles its sort anew for each type and each closure, and every copy adds about as much to
//! the build time as a small kernel does. So callers pack what they sort into `u64`s. `order_by`
//! puts a key in the high half and an index in the low half: the keys 7, 3, 7 give the order 1,
//! 0, 2.

/// Sorts numbers, ascending.
#[inline(never)]
pub fn sort_words(words: &mut [u64]) {
    words.sort_unstable();
}

/// The distinct values, ascending.
pub fn distinct(values: impl IntoIterator<Item = u32>) -> Vec<u32> {
    fn of_words(mut words: Vec<u64>) -> Vec<u32> {
        sort_words(&mut words);
        words.dedup();
        words.into_iter().map(|word| word as u32).collect()
    }
    of_words(values.into_iter().map(u64::from).collect())
}

/// The indices below `len`, sorted by their keys. Indices with equal keys stay in ascending order.
pub fn order_by(len: usize, key: &dyn Fn(usize) -> u32) -> Vec<usize> {
    let mut words =
        Vec::from_iter((0..len).map(|index| u64::from(key(index)) << 32 | index as u64));
    sort_words(&mut words);
    words.into_iter().map(|word| word as u32 as usize).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_and_indices_are_put_in_order() {
        let values = [7, u32::MAX, 0, 7, 3];
        assert_eq!(distinct(values), [0, 3, 7, u32::MAX]);
        assert_eq!(order_by(values.len(), &|index| values[index]), [2, 4, 0, 3, 1]);
    }
}
