//! Circles, beside a match of each arc by itself, and cut at each place in turn.

use crate::drawn;
use crate::every_span::{Case, Fact, fact};
use bitrex::{Anchor, Engine, Input, Match, Options, Searcher, Setting, Template, Ties};
use fastrand::Rng;

/// The matches of a circle: those that start in the middle of five turns, and are no longer than
/// one.
fn matches_on(case: &Case, circle: &str) -> Vec<Fact> {
    let len = circle.len();
    let arcs = (2 * len..3 * len).flat_map(|start| (1..=len).map(move |own| start..start + own));
    let all = case.matches(&circle.repeat(5), false, &Vec::from_iter(arcs));
    all.into_iter().map(|it| (it.0 - 2 * len, it.1 - 2 * len, it.2, it.3, it.4)).collect()
}

/// The hits when the circle is cut at `cut`, with the offsets of the circle as it was.
fn cut_at(cut: usize, circle: &str, search: impl Fn(&str) -> Vec<Match>) -> Vec<Fact> {
    let moved = |it: Fact| {
        let start = (it.0 + cut) % circle.len();
        (start, start + it.1 - it.0, it.2, it.3, it.4)
    };
    let hits = search(&format!("{}{}", &circle[cut..], &circle[..cut]));
    assert!(hits.is_sorted());
    let mut all = Vec::from_iter(hits.into_iter().map(fact).map(moved));
    all.sort();
    all
}

fn overlap(a: &Fact, b: &Fact, len: usize) -> bool {
    [(0, 0), (len, 0), (0, len)].iter().any(|(i, j)| a.0 + i < b.1 + j && b.0 + j < a.1 + i)
}

#[test]
fn the_spans_are_the_cheapest_matches_wherever_the_circle_is_cut() {
    let (mut rng, mut crossing, mut covered) = (Rng::with_seed(1), 0, 0);
    for _ in 0..500 {
        let (case, ties) = (
            Case::draw(&mut rng),
            [Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)],
        );
        let circle = drawn(&mut rng, case.alphabet, 1..16);
        let (len, all) = (circle.len(), matches_on(&case, &circle));
        let searcher = case.build(|it| it.circular(true).ties(ties));
        let spans = |cut| cut_at(cut, &circle, |text| searcher.find_iter(text).collect());
        // Where no match crosses some place, even a tie can't depend on the cut. One that is too
        // long crosses them all.
        let longer = case.matches(
            &circle.repeat(5),
            false,
            &Vec::from_iter(
                (len..2 * len)
                    .flat_map(|start| (len + 1..3 * len).map(move |own| start..start + own)),
            ),
        );
        let has_gap = longer.is_empty()
            && (0..len).any(|at| {
                all.iter().all(|it| [at, at + len].iter().all(|at| !(it.0 + 1..it.1).contains(at)))
            });
        for cut in circle.char_indices().map(|it| it.0) {
            let (hits, what) = (spans(cut), format!("{circle:?} cut at {cut}, {ties:?}, {case:?}"));
            for own in &all {
                let mut rivals = hits
                    .iter()
                    .filter(|it| (it.2, it.3) == (own.2, own.3) && overlap(it, own, len));
                match hits.contains(own) {
                    true => assert_eq!(rivals.count(), 1, "{what}"),
                    false => assert!(rivals.any(|it| it.4 <= own.4), "{own:?} in {what}"),
                }
            }
            assert!(hits.iter().all(|hit| all.contains(hit)), "{what}");
            assert!(!has_gap || hits == spans(0), "{what}");
        }
        assert_eq!(searcher.is_match(&circle), !all.is_empty());
        assert_eq!(searcher.best(&circle).map(|hit| hit.cost), all.iter().map(|it| it.4).min());
        crossing += usize::from(has_gap && spans(0).iter().any(|it| it.1 > len));
        covered += usize::from(!has_gap);
    }
    assert!(crossing > 20 && covered > 50, "{crossing}, {covered}");
}

#[test]
fn sites_that_overlap_and_all_spans_are_as_they_are_defined() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..400 {
        let (case, is_short) = (Case::draw(&mut rng), rng.bool());
        let circle = drawn(&mut rng, case.alphabet, 1..24);
        let (len, all) = (circle.len(), matches_on(&case, &circle));
        let order = |it: &Fact| (it.4, if is_short { it.1 - it.0 } else { len + it.0 - it.1 });
        let beats = |it: &Fact, own: &Fact| {
            (it.2, it.3) == (own.2, own.3)
                && (it.0 == own.0 || it.1 % len == own.1 % len)
                && order(it) < order(own)
        };
        let sites =
            Vec::from_iter(all.iter().filter(|own| !all.iter().any(|it| beats(it, own))).copied());
        let ties = if is_short { Ties::Shortest } else { Ties::Longest };
        let by_sites = case.build(|it| it.circular(true).overlapping(true).ties(ties));
        let by_all = case.build(|it| it.circular(true).all_spans(true));
        for cut in circle.char_indices().map(|it| it.0).step_by(5) {
            let hits = |searcher: &Searcher| {
                cut_at(cut, &circle, |text| searcher.find_iter(text).collect())
            };
            assert_eq!(hits(&by_sites), sites, "{circle:?} cut at {cut}, {ties:?}, {case:?}");
            assert_eq!(hits(&by_all), all, "{circle:?} cut at {cut}, {case:?}");
        }
    }
}

/// The circle is far longer than the margins, and each hit has the same details wherever the cut
/// is.
#[test]
fn a_plasmid_has_the_same_hits_and_winners_from_any_origin() {
    let mut rng = Rng::with_seed(3);
    let plasmid = drawn(&mut rng, "ACGT", 6000..6001);
    let at = |start: usize, len: usize| &plasmid[start..start + len];
    let patterns = [
        format!("({})T({})", at(100, 12), at(112, 12)),
        at(105, 30).to_owned(),
        format!("({}).*({})", at(3000, 20), at(2000, 20)),
    ];
    let set =
        Options::new().circular(true).both_strands(true).max_cost(1).build_set(&patterns).unwrap();
    let details = |text: &str| {
        let mut all = Vec::from_iter(set.find_iter(text).map(|hit| {
            let (mut filled, alignment) = (Vec::new(), set.align(text, hit));
            set.expand(
                &Template::new("$0 $1 $2 $word").along_strand(true),
                text.as_bytes(),
                hit,
                None,
                &mut filled,
            );
            assert!(
                alignment
                    .edits()
                    .all(|edit| hit.start <= edit.text.start && edit.text.end <= hit.end)
            );
            (
                set.matched(text, hit).to_vec(),
                filled,
                alignment.to_string(),
                set.group_words(text, hit),
            )
        }));
        all.sort();
        all
    };
    let complement = |base| ['T', 'G', 'C', 'A']["ACGT".find(base).unwrap()];
    let (spans, winners) =
        (|text: &str| set.find_iter(text).collect(), |text: &str| set.winners(text).collect());
    assert_eq!((cut_at(0, &plasmid, spans).len(), cut_at(0, &plasmid, winners).len()), (3, 1));
    for cut in [100, 101, 112, 120, 134, 2010, 2500, 3010, 5999] {
        assert_eq!(cut_at(cut, &plasmid, spans), cut_at(0, &plasmid, spans));
        assert_eq!(cut_at(cut, &plasmid, winners), cut_at(0, &plasmid, winners));
        let text = format!("{}{}", &plasmid[cut..], &plasmid[..cut]);
        assert_eq!(details(&text), details(&plasmid));
        assert_eq!(
            details(&String::from_iter(text.chars().rev().map(complement))),
            details(&plasmid)
        );
    }
}

#[test]
fn a_range_is_an_arc_and_the_origin_is_no_edge() {
    let circular = || Options::new().circular(true);
    let ranges = |re: &Searcher, input: Input<'_>| {
        Vec::from_iter(re.find_iter(input).map(|hit| (hit.start, hit.end)))
    };
    assert_eq!(ranges(&circular().build("A+").unwrap(), "AACAA".into()), [(3, 7)]);
    assert_eq!(ranges(&circular().build("A+").unwrap(), "AAA".into()), [(0, 3)]);
    assert_eq!(
        ranges(&circular().build("A+").unwrap(), Input::new("AACAA").range(1..)),
        [(1, 2), (3, 5)]
    );
    assert_eq!(ranges(&circular().build(r"^A|A$|\bC").unwrap(), "ACA".into()), []);
    assert_eq!(ranges(&circular().build("A*").unwrap(), "".into()), []);
    assert_eq!(
        ranges(&circular().engine(Engine::Shortest).build("A.*C").unwrap(), "GCAGA".into()),
        [(4, 7)]
    );
    assert_eq!(circular().build("CA").unwrap().replace_all("ACAC", "_"), "A_C");
    for refused in
        [circular().anchor(Anchor::Start), circular().overhang(0.5), circular().lines(true)]
    {
        assert_eq!(refused.build("A").unwrap_err().setting(), Some(Setting::Circular));
    }
    assert_eq!(
        circular().build("A").unwrap().stream().unwrap_err().setting(),
        Some(Setting::Circular)
    );
}
