//! A search can be given up, and leaves its engine as good as new.

use crate::for_each_builder;
use approx_weighted::{Approx, ApproxSet};
use automaton_core::{Kernel, Search, interruptible};
use std::fmt::Debug;

fn bases(len: usize, seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    String::from_iter((0..len).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]))
}

/// Gives the search up at one checkpoint after another, and searches again each time.
fn assert_recovers<T: PartialEq + Debug>(search: impl Fn() -> T) {
    let right = search();
    for mut left in (0..12).map(|power| 1 << power) {
        let is_first = left == 1;
        let should_stop = move || {
            left -= 1;
            left == 0
        };
        match interruptible(should_stop, &search) {
            Some(found) => return assert!(found == right && !is_first),
            None => assert_eq!(search(), right),
        }
    }
}

#[test]
fn every_engine_can_be_stopped() {
    let text = bases(40_000, 1);
    for kernel in [Kernel::Auto, Kernel::Paper] {
        for_each_builder!(|builder| {
            let re = builder.kernel(kernel).build("GA[AC]+TTA.{2,9}CC").unwrap();
            assert_recovers(|| {
                (Vec::from_iter(re.ends(&text)), Vec::from_iter(re.find_iter(&text)))
            });
        });
    }
}

#[test]
fn verifiers_and_sets_can_be_stopped() {
    let text = bases(20_000, 2);
    let long = Approx::builder().build("(?:GATTACA){e<=1}.*(?:TTGACC){e<=1}").unwrap();
    let hit = long.find(&text).unwrap();
    assert_recovers(|| long.find(&text));
    assert_recovers(|| long.align(&text, hit));
    let text = bases(600_000, 3);
    for (kernel, ending) in [(Kernel::Lanes, ""), (Kernel::Auto, "A?C")] {
        let patterns = (0..30).map(|seed| (bases(12, seed) + ending, 1));
        let set = ApproxSet::builder().kernel(kernel).build_set(patterns).unwrap();
        assert_recovers(|| Vec::from_iter(set.find_iter(&text)));
    }
}

#[test]
fn a_long_alignment_can_be_stopped() {
    let text = "AC".repeat(60_000) + "T" + &"AC".repeat(10);
    for pattern in ["^(AC){3,}$", "(AC){3,}TAC", "((AC){3,}){~1}"] {
        let re = Approx::new(pattern, 1).unwrap();
        let hit = re.best(&text).unwrap();
        assert_recovers(|| re.align(&text, hit));
        assert_recovers(|| re.captures(&text, hit));
    }
}

#[test]
fn another_panic_passes_through() {
    let outcome = std::panic::catch_unwind(|| {
        interruptible(|| false, || std::panic::resume_unwind(Box::new(7)))
    });
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&7));
}
