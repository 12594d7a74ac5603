//! The one sort for whatever fits in a word. Each further type or closure that is sorted by costs a program's
//! build about as much as a small kernel does.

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

/// The numbers below `len`, in the order of their keys and then their own.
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
