//! A long alternation as a set of its branches, against one automaton for them all.

use super::{costs, letters, tree};
use crate::api::Body;
use crate::{Approx, Assertion, Costs, Expr, Input, Kernel};
use automaton_core::kernel::tally;
use fastrand::Rng;

#[test]
fn branches_give_what_one_automaton_gives() {
    let (mut rng, mut spans, mut split) = (Rng::with_seed(9), 0, 0);
    tally::enable();
    for round in 0..300 {
        let word = |rng: &mut Rng| Expr::literal(&(letters(rng, 5).replace('\n', "a") + "abc"));
        let (words, others) = [(0, 24), (30, 1), (30, 6)][round % 3];
        let mut branches = Vec::from_iter((0..words).map(|_| word(&mut rng)));
        branches.extend(
            (0..others)
                .map(|_| Expr::concat([tree(&mut rng, 1), word(&mut rng), tree(&mut rng, 2)])),
        );
        rng.shuffle(&mut branches);
        let edge = (rng.u32(..4) == 0).then(|| Expr::assertion(Assertion::WordBoundary));
        let expr = Expr::concat(edge.into_iter().chain([Expr::union(branches)]));
        let costs = if rng.u32(..4) == 0 { costs(&mut rng) } else { Costs::default() };
        let builder = Approx::builder().max_cost(rng.u32(..3)).costs(costs).lines(rng.bool());
        let (re, plain) =
            (builder.build_expr(&expr).unwrap(), builder.kernel(Kernel::Paper).tables(100));
        let plain = plain.build_expr(&expr).unwrap();
        split += usize::from(matches!(re.0.body, Body::Branches(_)));
        let text = String::from_iter(
            (0..6).map(|_| letters(&mut rng, 120) + &"-".repeat(rng.usize(..60))),
        );
        let input = Input::new(&text).range(rng.usize(..30)..rng.usize(30..900));
        for input in [Input::new(&text), input.clone(), input.anchored(true)] {
            let expected = Vec::from_iter(plain.find_iter_in(input.clone()));
            assert_eq!(
                Vec::from_iter(re.find_iter_in(input.clone())),
                expected,
                "{round}: {expr:?} in {text:?}"
            );
            assert!(re.ends_in(input.clone()).eq(plain.ends_in(input.clone())), "{round}");
            assert_eq!(re.best_in(input.clone()), plain.best_in(input), "{round}");
            assert!(
                expected.iter().take(9).all(|&hit| re.align(&text, hit).cost() == Some(hit.cost)),
                "{round}"
            );
            spans += expected.len();
        }
    }
    assert!(
        spans > 5000 && split > 250 && tally::take().contains_key(&("branches", None)),
        "{spans} {split}"
    );
}

/// Each `ab` displaces a match of `b.*` that runs to the end of the text.
#[test]
fn searching_again_is_given_up_before_it_takes_quadratic_time() {
    let any = Expr::class(crate::Class::chars(['a'..='z']));
    let fillers = (0..24).map(|count| Expr::literal(&"z".repeat(count + 1)).plus());
    let branches = [Expr::literal("ab"), Expr::concat([Expr::literal("b"), any.star()])];
    let re = Approx::from_expr(&Expr::union(branches.into_iter().chain(fillers)), 0).unwrap();
    tally::enable();
    let text = "ab".repeat(5000);
    assert!(re.find_iter(&text).map(|hit| hit.range()).eq((0..5000).map(|at| 2 * at..2 * at + 2)));
    assert!(tally::take().contains_key(&("branches given up", None)));
}
