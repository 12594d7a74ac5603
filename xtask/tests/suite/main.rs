//! The tests that hold all engines to one standard. They are one program, which links once.

mod aims;
mod api;
mod bounds;
mod calls;
mod dictionaries;
mod fallbacks;
mod findings;
mod first_match;
mod fronts;
mod harness;
mod interrupts;
mod layers;
mod limits;
mod look_around;
mod manual;
mod more_edits;
mod oracles;
mod properties;
mod shared_cases;
mod sizes;

use xtask::case::{Query, Text};
use xtask::difftest::Trial;
use xtask::engines::{ENGINES, Engine, Setting};
use xtask::generate::Batch;

/// Every kernel of every engine at every vector level.
fn plain_settings() -> impl Iterator<Item = Setting> {
    ENGINES.iter().flat_map(Engine::plain_settings)
}

/// Makes every call of every engine that suits the query, and compares each with the oracle.
fn assert_all_agree(query: Query, texts: impl IntoIterator<Item = impl Into<Vec<u8>>>) {
    let batch = Batch { query, texts: texts.into_iter().map(Text::new).collect() };
    let trial = Trial::new(&batch);
    let run = |setting| trial.run(&setting).unwrap_or_else(|found| panic!("{}", found.shrunk()));
    assert!(plain_settings().map(run).sum::<usize>() > 0, "no engine took {:?}", batch.query);
}

/// Runs `$body` for each engine, with `$builder` as its builder. Approximate search has k = 1.
macro_rules! for_each_builder {
    (|$builder:ident| $body:expr) => {
        for_each_builder!(@ $builder, $body,
            thompson::Thompson::builder(),
            glushkov_bitpar::Glushkov::builder(),
            dual_pa::DualPa::builder(),
            bille_sim::Bille::builder(),
            shortest_substring::Shortest::builder(),
            approx_weighted::Approx::builder().max_cost(1)
        )
    };
    (@ $builder:ident, $body:expr, $($each:expr),*) => {$({
        let $builder = $each;
        $body;
    })*};
}
use for_each_builder;
