//! A run reaches its rare paths by design, and not by the luck of its seed.

use automaton_core::kernel::tally;
use fastrand::Rng;
use xtask::difftest::Trial;
use xtask::engines::{ENGINES, Engine};
use xtask::generate::AIMS;

/// A run starts with two batches of each aim.
#[test]
fn two_batches_of_an_aim_reach_its_paths() {
    tally::enable();
    let (all, mut missed) = (Vec::from_iter(ENGINES.iter().flat_map(Engine::settings)), Vec::new());
    for aim in AIMS {
        let settings = Vec::from_iter(all.iter().filter(|setting| aim.is_for(setting)));
        assert!(!settings.is_empty(), "no run has the setting {}", aim.setting);
        let batches = [0, 1].map(|seed| (aim.draw)(&mut Rng::with_seed(seed)));
        let trials = batches.each_ref().map(Trial::new);
        for setting in settings {
            tally::take();
            for trial in &trials {
                assert_ne!(trial.run(setting).unwrap_or_else(|found| panic!("{found}")), 0);
            }
            let taken = Vec::from_iter(tally::take().into_iter().map(|((path, _), _)| path));
            let absent = aim.paths.iter().filter(|path| !taken.contains(path));
            missed.extend(absent.map(|path| format!("{path} in {setting}")));
        }
    }
    assert!(missed.is_empty(), "these never ran: {}", missed.join("; "));
}
