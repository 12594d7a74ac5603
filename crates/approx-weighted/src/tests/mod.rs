//! Each fast path against its plain twin, on seeded cases. In these tests the batches of ends, the
//! list of their ranges and the blocks of a traceback are tiny, so that short texts cross their
//! edges.

mod branches;
mod dictionary;
mod factors;
#[cfg(feature = "parse")]
mod hamming;
mod long;
mod plain;
mod set;

use crate::ends::{Counters, Lanes, Myers, Scalar, Verified};
use crate::filter::{ChainFilter, Prefiltered};
use crate::model::{Allowance, Chain, Graphs, State};
use crate::spans::{AlignedGroups, Batches, Finder};
use crate::verify::{LazyEnds, Verifier};
use crate::{Approx, Assertion, Budget, Class, Costs, End, Expr, Kernel, Match, Simd, Ties};
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{Scan, Window, tally};
use fastrand::Rng;
use std::cmp::Reverse;
use std::sync::Arc;

const ANY_EDITS: Allowance = Allowance { outside: true, most: None };
const LETTERS: [char; 5] = ['a', 'b', 'c', 'é', '\n'];

fn letter(rng: &mut Rng) -> char {
    LETTERS[if rng.u32(..30) == 0 { 4 } else { rng.usize(..4) }]
}

fn letters(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| letter(rng)).collect()
}

fn class(rng: &mut Rng, member: char) -> Expr {
    let other = if rng.u32(..8) == 0 { letter(rng) } else { member };
    Expr::class(Class::chars([member..=member, other..=other]))
}

fn tree(rng: &mut Rng, depth: u32) -> Expr {
    let children = |rng: &mut Rng| Vec::from_iter((0..rng.u32(2..4)).map(|_| tree(rng, depth - 1)));
    match rng.u32(..if depth == 0 { 10 } else { 30 }) {
        0 => [Expr::empty(), Expr::empty(), Expr::nothing()][rng.usize(..3)].clone(),
        1 => Expr::assertion([Assertion::WordBoundary, Assertion::LineEnd][rng.usize(..2)]),
        2..10 => Expr::concat(letters(rng, 3).chars().map(|member| class(rng, member))),
        10..17 => Expr::concat(children(rng)),
        17..23 => Expr::union(children(rng)),
        _ => tree(rng, depth - 1)
            .repeat(rng.u32(..2), [None, None, Some(1), Some(3)][rng.usize(..4)]),
    }
}

fn costs(rng: &mut Rng) -> Costs {
    let mut cost = || [0, 1, 1, 1, 1, 2, 2, 3, Costs::FORBIDDEN][rng.usize(..9)];
    let weighted = Costs::uniform(cost(), cost(), cost())
        .with_wrong('a', 'b', cost())
        .with_missing('c', cost());
    if rng.bool() { weighted } else { Costs::default() }
}

/// A long chain, and a text with damaged copies of it.
fn chain_case(rng: &mut Rng) -> (Approx, String) {
    let most = [5, 40, 70, 140, 300][rng.usize(..5)];
    let word = letters(rng, most).replace('\n', "a") + "b";
    let (unit, odds) = (rng.u32(1..3), rng.u32(10..200));
    let share = [3, 12][rng.usize(..2)];
    let k = rng.u32(..=unit * word.len() as u32 / share);
    let expr = Expr::concat(word.chars().map(|member| class(rng, member)));
    let builder = Approx::builder().max_cost(k).costs(Costs::uniform(unit, unit, unit));
    let mut text = String::new();
    for _ in 0..rng.u32(1..8) {
        text += &letters(rng, 600);
        for member in word.chars() {
            text += &if rng.u32(..odds) < 3 { letters(rng, 2) } else { member.to_string() };
        }
    }
    let text = if rng.bool() { text.replace('é', "d") } else { text };
    (builder.lines(rng.bool()).build_expr(&expr).unwrap(), text)
}

/// Long words with a small tree between them, and a damaged match.
fn long_case(rng: &mut Rng) -> (Approx, String) {
    let words = [(); 2].map(|()| letters(rng, 150).replace('\n', "c"));
    let expr = Expr::concat([Expr::literal(&words[0]), tree(rng, 2), Expr::literal(&words[1])]);
    let builder = Approx::builder().max_cost(rng.u32(3..12)).costs(costs(rng));
    let mut text = Vec::from_iter(words.join(&letters(rng, 3)).chars());
    for _ in 0..rng.usize(..3).min(text.len()) {
        let at = rng.usize(..text.len());
        text.splice(at..=at, letters(rng, 2).chars());
    }
    (builder.build_expr(&expr).unwrap(), String::from_iter(text))
}

/// Short words with bounded gaps between them.
fn gapped(rng: &mut Rng) -> Expr {
    let word = |rng: &mut Rng| Expr::literal(&(letters(rng, 3) + "b"));
    let gap = |rng: &mut Rng| {
        let (members, least) =
            (['\0'..=char::MAX, 'a'..='c'][rng.usize(..2)].clone(), rng.u32(..3));
        Expr::class(Class::chars([members])).repeat(least, Some(least + rng.u32(2..14)))
    };
    Expr::concat((0..rng.usize(2..6)).map(|item| if item % 2 == 0 { word(rng) } else { gap(rng) }))
}

fn counters(re: &Approx) -> Counters {
    Counters::new(re.finder().verifier.model().clone())
}

#[test]
fn alignments_are_the_plain_ones() {
    let (mut rng, mut aligned) = (Rng::with_seed(1), 0);
    for round in 0..8000 {
        let (re, text) = if round % 20 == 0 {
            chain_case(&mut rng)
        } else if round % 20 == 1 {
            long_case(&mut rng)
        } else if round % 20 < 7 {
            let builder = Approx::builder().max_cost(rng.u32(..4)).costs(costs(&mut rng));
            (builder.build_expr(&gapped(&mut rng)).unwrap(), letters(&mut rng, 40))
        } else {
            let builder = Approx::builder().max_cost(rng.u32(..8)).costs(costs(&mut rng));
            let builder = builder.kernel([Kernel::Paper, Kernel::Auto][rng.usize(..2)]);
            (
                builder.lines(rng.bool()).build_expr(&tree(&mut rng, 3)).unwrap(),
                letters(&mut rng, 30),
            )
        };
        let any = (0..10).map(|_| {
            let start = rng.usize(..=text.len());
            Match { start, end: start + rng.usize(..20), cost: rng.u32(..9) }
        });
        let counters = counters(&re);
        for hit in re.find_iter(&text).take(10).chain(any) {
            let plain = plain::align(&counters, text.as_bytes(), hit.range());
            aligned += usize::from(plain.is_some());
            let found = re.align(&text, hit);
            assert_eq!(
                (found.cost(), found.word().to_vec(), found.edits().to_vec()),
                plain.unwrap_or_default(),
                "{round}: {hit:?} in {text:?}"
            );
        }
    }
    assert!(aligned > 20_000, "{aligned}");
}

/// The ends, and the state after each window but the last.
fn scan_in_parts(
    scalar: Scalar,
    filter: Option<ChainFilter>,
    re: &Approx,
    text: &str,
    len: usize,
) -> (Vec<End>, Vec<State>) {
    let kernel = Prefiltered { lanes: Lanes { scalar, vectors: None }, filter };
    let (mut state, mut scratch) = (kernel.cold(), kernel.scratch());
    let (mut rest, mut hits, mut states) = (Some(Window::whole(text.as_bytes())), vec![], vec![]);
    while let Some(window) = rest {
        let part;
        (part, rest) = window.cut(len, re.0.encoding);
        kernel.scan(&mut state, &mut scratch, part, &mut hits);
        states.extend(rest.map(|_| state.clone()));
    }
    (hits, states)
}

#[test]
fn myers_and_its_filter_find_what_plain_counters_do() {
    let (mut rng, mut filtered) = (Rng::with_seed(2), 0);
    for round in 0..400 {
        let (re, text) = chain_case(&mut rng);
        let (model, len) = (re.finder().verifier.model(), [50, 700, 9000][rng.usize(..3)]);
        let plain = scan_in_parts(Scalar::Plain(counters(&re)), None, &re, &text, len);
        let chain = Arc::new(Chain::new(model, usize::MAX).unwrap());
        let myers = || Scalar::Chain(Myers(chain.clone()));
        assert!(scan_in_parts(myers(), None, &re, &text, len) == plain, "{round}");
        let codes = Arc::new(Codes::new(&model.pattern).unwrap());
        for simd in [Simd::Avx512, Simd::Avx2, Simd::None] {
            let filter = ChainFilter::new(&chain, &codes, simd, true);

            filtered += usize::from(filter.is_some() && !plain.0.is_empty());
            assert!(scan_in_parts(myers(), filter, &re, &text, len) == plain, "{round} {simd}");
        }
    }
    assert!(filtered > 500, "{filtered}");
}

#[test]
fn spans_are_chosen_as_from_a_list_of_all_matches() {
    let (mut rng, mut spans) = (Rng::with_seed(3), 0);
    for round in 0..2000 {
        let ties = [Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)];
        let builder = Approx::builder().max_cost(rng.u32(..4)).costs(costs(&mut rng)).ties(ties);
        let expr = if round % 4 == 3 { gapped(&mut rng) } else { tree(&mut rng, round % 4) };
        let builder = builder.lines(rng.bool());
        let (re, text) = (builder.build_expr(&expr).unwrap(), letters(&mut rng, 60));
        let mut all = Vec::new();
        for (start, end) in (0..text.len()).flat_map(|s| (s + 1..=text.len()).map(move |e| (s, e)))
        {
            let alignment = re.align(&text, Match { start, end, cost: u32::MAX });
            let Some(cost) = alignment.cost() else { continue };
            let rank = match ties {
                Ties::Longest => 0,
                Ties::Shortest => text[start..end].chars().count(),
                Ties::FewestGaps => alignment
                    .edits()
                    .iter()
                    .filter(|e| e.text.is_empty() || e.word.is_empty())
                    .count(),
            };
            all.push(((cost, rank, start, Reverse(end)), Match { start, end, cost }));
        }
        all.sort();
        let all = Vec::from_iter(all.into_iter().map(|(_, hit)| hit));
        let (mut apart, mut overlapping) = (Vec::<Match>::new(), Vec::new());
        for (index, hit) in all.iter().enumerate() {
            if apart.iter().all(|chosen| chosen.end <= hit.start || hit.end <= chosen.start) {
                apart.push(*hit);
            }
            if all[..index].iter().all(|other| other.start != hit.start && other.end != hit.end) {
                overlapping.push(*hit);
            }
        }
        assert_eq!(re.best(&text), all.first().copied(), "{round}: {expr:?} in {text:?}");
        for (mut expected, overlaps) in [(apart, false), (overlapping, true)] {
            expected.sort();
            spans += expected.len();
            let re = builder.clone().overlapping(overlaps).build_expr(&expr).unwrap();
            let found = Vec::from_iter(re.find_iter(&text));
            assert_eq!(found, expected, "{round}: {ties:?} {overlaps} {expr:?} in {text:?}");
        }
    }
    assert!(spans > 10_000, "{spans}");
}

/// An engine's general verifier, with no quick one before it.
fn general_verifier(re: &Approx) -> Arc<Verifier> {
    let own = &re.finder().verifier;
    let graphs = Graphs::new(own.model().clone(), own.graphs.expr.clone(), own.graphs.allowance);
    let (quick, lazy_ends) = (Vec::new(), [0, 0].map(LazyEnds::new));
    Arc::new(Verifier {
        graphs,
        quick,
        knows_starts: false,
        hamming: None,
        vectors: None,
        lazy_ends,
        lazy_sweep: None,
        plain: None,
        overhang: None,
        long_gaps: None,
        look_arounds: None,
        attempts: None,
        ..**own
    })
}

/// The spans that the general verifier gives.
fn swept(re: &Approx, text: &str) -> Vec<Match> {
    let (own, verifier) = (&re.finder().verifier, general_verifier(re));
    let groups = AlignedGroups::new(&Expr::empty(), &Default::default(), ANY_EDITS);
    let finder = Finder { verifier, overlaps: re.finder().overlaps, groups };
    let (mut batches, mut ends) = (Batches::default(), re.ends(text));
    batches.reset();
    let window = own.text(Window::whole(text.as_bytes()));
    Vec::from_iter(std::iter::from_fn(|| batches.next(&finder, window, &mut ends)))
}

#[test]
fn long_patterns_have_the_spans_that_a_sweep_gives() {
    let (mut rng, mut spans) = (Rng::with_seed(4), 0);
    for round in 0..600 {
        let (re, text) = if round % 2 == 0 { chain_case(&mut rng) } else { long_case(&mut rng) };
        let swept = swept(&re, &text);
        spans += swept.len();
        assert_eq!(Vec::from_iter(re.find_iter(&text)), swept, "{round}");
    }
    assert!(spans > 1000, "{spans}");
}

#[test]
fn a_whole_text_costs_what_an_anchored_scan_says() {
    let (mut rng, mut matches) = (Rng::with_seed(5), 0);
    for round in 0..6000 {
        let symbols =
            Vec::from_iter(["ab", "abcdefghij", "abcdeабвгдежзиклмн€𝐤"][round % 3].chars());
        let any = |rng: &mut Rng| symbols[rng.usize(..symbols.len())];
        let len = rng.usize(1..[20, 70, 200][round / 3 % 3]);
        let word = Vec::from_iter((0..len).map(|_| any(&mut rng)));
        let k = rng.u32(..[3, 8, 40][round / 9 % 3]);
        let builder = Approx::builder().max_cost(k).lines(rng.bool());
        let re = builder.build_expr(&Expr::literal(&String::from_iter(&word))).unwrap();
        let mut text = word;
        for _ in 0..rng.u32(..=k + 2) {
            // Half the edits are among the first few symbols.
            let last = if rng.bool() { text.len().min(6) } else { text.len() };
            let at = rng.usize(..=last);
            let new = rng.bool().then(|| if rng.u32(..40) == 0 { '\n' } else { any(&mut rng) });
            text.splice(at..text.len().min(at + rng.usize(..2)), new);
        }
        let text = String::from_iter(text);
        let mut ends = re.ends_in(crate::Input::new(&text).anchored(true));
        let expected = ends.find(|hit| hit.end == text.len()).map(|hit| hit.cost);
        assert_eq!(re.full_match(&text).map(|hit| hit.cost), expected, "{round}");
        matches += usize::from(expected.is_some());
    }
    assert!((2000..5500).contains(&matches), "{matches}");
}

#[test]
fn remembered_sweeps_have_the_spans_that_plain_ones_give() {
    let (mut rng, mut spans) = (Rng::with_seed(6), 0);
    for round in 0..600 {
        let ties = [Ties::Longest, Ties::Shortest, Ties::FewestGaps][round % 3];
        let ends = [tree(&mut rng, 2), gapped(&mut rng)];
        let expr =
            Expr::concat([ends[0].clone(), tree(&mut rng, 1).plus(), ends[rng.usize(..2)].clone()]);
        let builder = Approx::builder().max_cost(rng.u32(..4)).costs(costs(&mut rng)).ties(ties);
        let re = builder.lines(rng.bool()).overlapping(rng.bool()).build_expr(&expr).unwrap();
        let text = letters(&mut rng, 12).repeat(rng.usize(..60)) + &letters(&mut rng, 600);
        let swept = swept(&re, &text);
        spans += swept.len();
        assert_eq!(Vec::from_iter(re.find_iter(&text)), swept, "{round}: {expr:?}");
    }
    assert!(spans > 10_000, "{spans}");
}

/// Under `Kernel::Lanes` no step of a sweep or a traceback is remembered.
#[test]
fn remembered_tracebacks_give_the_alignments_of_plain_ones() {
    let (mut rng, mut aligned) = (Rng::with_seed(10), 0);
    tally::enable();
    for round in 0..300 {
        let part = tree(&mut rng, 2).part(Budget::edits(rng.u32(..3)));
        let expr =
            Expr::concat([tree(&mut rng, 1), if rng.bool() { part } else { gapped(&mut rng) }]);
        let swap = [1, Costs::FORBIDDEN, Costs::FORBIDDEN][rng.usize(..3)];
        let costs = costs(&mut rng).with_swap(swap).with_gap_open(rng.u32(..4) / 3);
        let ties = [Ties::Longest, Ties::FewestGaps][round % 2];
        let builder = Approx::builder().costs(costs).ties(ties).lines(rng.bool());
        let builder = if rng.bool() { builder.max_cost(rng.u32(..4)) } else { builder };
        let builder = if round % 5 == 0 { builder.overhang(0.5).ceiling(2) } else { builder };
        let [re, plain] = [Kernel::Auto, Kernel::Lanes]
            .map(|it| builder.clone().kernel(it).build_expr(&expr).unwrap());
        let text = letters(&mut rng, 400);
        for hit in re.find_iter(&text) {
            let hit = Match { end: hit.end + rng.usize(..8) / 7, ..hit };
            assert_eq!(re.align(&text, hit), plain.align(&text, hit), "{round}: {hit:?}");
            aligned += 1;
        }
    }
    assert!(aligned > 5000 && tally::take()[&("remembered traceback", None)] > 2000, "{aligned}");
}

#[test]
fn loops_for_long_gaps_change_no_end_or_span() {
    let (mut rng, mut spans) = (Rng::with_seed(11), 0);
    for round in 0..600 {
        let part = Expr::literal(&(letters(&mut rng, 3) + "c")).part(Budget::edits(1));
        let expr = Expr::concat([part, gapped(&mut rng)]);
        let ties = [Ties::Longest, Ties::Shortest, Ties::FewestGaps][round % 3];
        let builder = Approx::builder().costs(costs(&mut rng)).ties(ties).lines(rng.bool());
        let builder = if rng.bool() { builder.max_cost(rng.u32(..3)) } else { builder };
        let (re, text) =
            (builder.build_expr(&expr).unwrap(), letters(&mut rng, [12, 300][round % 2]));
        let kernel = Verified { verifier: general_verifier(&re), is_anchored: false };
        let mut ends = Vec::new();
        kernel.scan(&mut kernel.cold(), &mut (), Window::whole(text.as_bytes()), &mut ends);
        assert!(re.ends(&text).eq(ends), "{round}: {expr:?} in {text:?}");
        let swept = swept(&re, &text);
        spans += swept.len() * usize::from(re.finder().verifier.long_gaps.is_some());
        assert_eq!(Vec::from_iter(re.find_iter(&text)), swept, "{round}: {expr:?} in {text:?}");
    }
    assert!(spans > 300, "{spans}");
}

#[test]
fn a_text_can_be_cut_where_a_pattern_with_a_loop_has_no_match() {
    let re = Approx::from_expr(&Expr::concat([Expr::literal("bc"), Expr::literal("a").plus()]), 1)
        .unwrap();
    assert_eq!(re.cut("xy".repeat(5000).as_bytes(), 5000..6000), Some(5000));
}

impl crate::Approx {
    fn finder(&self) -> &crate::spans::Finder {
        let crate::api::Body::Pattern(plan) = &self.0.body else { panic!("it is a list") };
        &plan.finder
    }
}
