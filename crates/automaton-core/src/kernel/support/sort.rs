//! Sorting, compiled once.
//!
//! Rust compiles its sort anew for each type and each closure, and every copy adds about as much to
//! the build time as a small kernel does. So callers pack what they sort into `u64`s. `order_by`
//! puts a key in the high half and an index in the low half: the keys 7, 3, 7 give the order 1,
//! 0, 2. Where speed hardly matters, `sort_by_key` takes any type and key.

use std::cmp::Ordering;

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

/// A stable sort for lists that are short or seldom sorted. It is slower than the standard one, but
/// adds almost no code for each type and key.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let compare = |a: usize, b: usize| key(&items[a]).cmp(&key(&items[b]));
    for (a, b) in swaps_that_sort(items.len(), &compare) {
        items.swap(a, b);
    }
}

#[inline(never)]
fn swaps_that_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..len).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    // By each place, the index of the item that belongs there.
    let mut order = Vec::from_iter(0..len);
    order.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::with_capacity(len);
    for first in 0..len {
        // The item from `first` is carried round its cycle of the permutation.
        let mut place = first;
        while order[place] != first {
            let from = std::mem::replace(&mut order[place], place);
            swaps.push((place, from));
            place = from;
        }
        order[place] = place;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};

    #[test]
    fn values_and_indices_are_put_in_order() {
        let values = [7, u32::MAX, 0, 7, 3];
        assert_eq!(distinct(values), [0, 3, 7, u32::MAX]);
        assert_eq!(order_by(values.len(), &|index| values[index]), [2, 4, 0, 3, 1]);
    }

    #[test]
    fn sorting_by_swaps_equals_the_standard_stable_sort() {
        fn property(keys: Vec<u8>) -> bool {
            let mut items = Vec::from_iter(keys.into_iter().map(|key| key % 6).enumerate());
            let mut plain = items.clone();
            plain.sort_by_key(|item| item.1);
            sort_by_key(&mut items, |item| item.1);
            items == plain
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(40, 1)).tests(2000);
        check.quickcheck(property as fn(_) -> _);
    }
}
