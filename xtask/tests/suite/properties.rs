//! Each kernel at each vector level agrees with the oracle on seeded random cases.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};
use xtask::difftest::Trial;
use xtask::engines::{ENGINES, Setting};
use xtask::generate::{self, Length};
use xtask::oracle::Job;

struct Agrees(Setting, Length);

impl Testable for Agrees {
    fn result(&self, source: &mut Gen) -> TestResult {
        let is_approximate = self.0.engine.job == Job::Approximate;
        // Two draws, because one is often a favourite such as 0.
        let seed = u64::arbitrary(source) ^ u64::arbitrary(source).rotate_left(17);
        let batch = generate::random(&mut Rng::with_seed(seed), self.1, is_approximate);
        match Trial::new(&batch).run(&self.0) {
            Ok(0) => TestResult::discard(),
            Ok(_) => TestResult::passed(),
            Err(found) => TestResult::error(found.shrunk().to_string()),
        }
    }
}

fn each_kernel_agrees(job: Job, length: Length, batches: u64) {
    let settings = ENGINES.iter().filter(|e| e.job == job).flat_map(|e| e.plain_settings());
    for (seed, setting) in (0..).zip(settings) {
        let check = QuickCheck::new().rng(Gen::from_size_and_seed(100, seed));
        check.tests(batches).min_tests_passed(batches).quickcheck(Agrees(setting, length));
    }
}

#[test]
fn exact_kernels_agree_across_vector_edges() {
    each_kernel_agrees(Job::Exact, Length::Medium, 10);
}

#[test]
fn exact_kernels_agree_across_block_edges() {
    each_kernel_agrees(Job::Exact, Length::Long, 3);
}

#[test]
fn approximate_kernels_agree_across_vector_edges() {
    each_kernel_agrees(Job::Approximate, Length::Medium, 5);
}

#[test]
fn approximate_kernels_agree_across_block_and_lane_edges() {
    each_kernel_agrees(Job::Approximate, Length::Long, 2);
}

#[test]
fn shortest_kernels_agree_across_vector_edges() {
    each_kernel_agrees(Job::Shortest, Length::Medium, 10);
}

#[test]
fn shortest_kernels_agree_across_block_edges() {
    each_kernel_agrees(Job::Shortest, Length::Long, 3);
}
