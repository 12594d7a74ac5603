//! The stages of the core import one way.

use std::fs;

/// Each may import only from those before it.
const STAGES: [&str; 8] =
    ["support", "pattern", "vector", "scan", "dfa", "prefilter", "spans", "groups"];

#[test]
fn no_stage_of_the_core_reaches_forward() {
    let kernel = xtask::root().join("crates/automaton-core/src/kernel");
    assert_eq!(fs::read_dir(&kernel).unwrap().count(), STAGES.len() + 1, "the stages and mod.rs");
    let mut imports = 0;
    for (index, stage) in STAGES.iter().enumerate() {
        for file in fs::read_dir(kernel.join(stage)).unwrap() {
            let path = file.unwrap().path();
            for import in fs::read_to_string(&path).unwrap().split("crate::kernel::").skip(1) {
                let is_earlier = STAGES[..index].iter().any(|earlier| import.starts_with(earlier));
                assert!(is_earlier, "{} imports {:?}", path.display(), import.lines().next());
                imports += 1;
            }
        }
    }
    assert!(imports > STAGES.len());
}
