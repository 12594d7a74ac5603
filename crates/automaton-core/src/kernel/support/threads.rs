//! Work on rayon's threads, compiled once.
//!
//! Each chain of rayon's iterators is compiled anew for its types, with all of the code that
//! schedules it. Our pieces of work are long, so they can afford a call through a pointer, and
//! share one chain.

use rayon::prelude::*;
use std::sync::Mutex;

/// The results of `work` for the indices below `len`, in the order of the indices.
pub fn par_map<T: Send>(len: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    const NEVER_POISONED: &str = "nothing panics while a slot is locked";
    let slots = Vec::from_iter((0..len).map(|_| Mutex::new(None)));
    for_each_index(len, &|index| {
        let result = work(index);
        *slots[index].lock().expect(NEVER_POISONED) = Some(result);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().expect(NEVER_POISONED)).collect()
}

#[inline(never)]
fn for_each_index(len: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..len).into_par_iter().for_each(work);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_the_order_of_their_indices() {
        for len in [0, 1, 1000] {
            let plain = Vec::from_iter((0..len).map(|index: usize| index.to_string()));
            assert_eq!(par_map(len, |index| index.to_string()), plain);
        }
    }
}
