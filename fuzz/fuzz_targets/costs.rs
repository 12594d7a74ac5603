//! A cost matrix.
#![no_main]

use approx_weighted::{Approx, Costs, ErrorKind};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(matrix) = str::from_utf8(input) else { return };
    match matrix.parse::<Costs>() {
        Ok(costs) => {
            let engine = Approx::builder().max_cost(5).costs(costs).build("AC[GT]+a").unwrap();
            for hit in engine.find_iter(matrix).take(3) {
                let alignment = engine.align(matrix, hit);
                assert_eq!(alignment.edits().iter().map(|edit| edit.cost).sum::<u32>(), hit.cost);
            }
        }
        Err(error) => assert_eq!(error.kind(), ErrorKind::Costs, "{error}"),
    }
});
