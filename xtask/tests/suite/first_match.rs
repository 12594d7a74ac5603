//! The first match: its examples and refusals, its time, and Python's form of it beside a recursive
//! backtracker.

use approx_weighted::{Approx, Costs, Ties};
use automaton_core::{ErrorKind, Input, Kernel, MatchKind, Search};
use fastrand::Rng;
use glushkov_bitpar::Glushkov;
use std::ops::Range;
use xtask::case::{Query, Rule, Set, Tree};
use xtask::generate::{Batch, with_look_around};

fn spans(kind: MatchKind, pattern: &str, text: &str) -> Vec<(usize, usize)> {
    let engine = Glushkov::builder().match_kind(kind).build(pattern).unwrap();
    engine.find_iter(text).map(|span| (span.start, span.end)).collect()
}

#[test]
fn each_kind_of_match_has_its_own_spans() {
    let each = |pattern, text| {
        [MatchKind::Longest, MatchKind::First, MatchKind::Python]
            .map(|kind| spans(kind, pattern, text))
    };
    assert_eq!(each("a|ab", "ab"), [[(0, 2)], [(0, 1)], [(0, 1)]]);
    assert_eq!(each("<.*?>", "<a><b>"), [&[(0, 6)][..], &[(0, 3), (3, 6)], &[(0, 3), (3, 6)]]);
    assert_eq!(
        each("a*", "ab"),
        [&[(0, 1), (2, 2)][..], &[(0, 1), (2, 2)], &[(0, 1), (1, 1), (2, 2)]]
    );
    assert_eq!(each("|a", "a"), [&[(0, 1)][..], &[(0, 0), (1, 1)], &[(0, 0), (0, 1), (1, 1)]]);
}

#[test]
fn a_long_list_prefers_its_earlier_word() {
    // Past a long run of near misses, the trie's failure links take over.
    let words = (0..70)
        .map(|index| format!("w{index}x"))
        .chain(["ab", "abc", "cde", "cd"].map(String::from));
    let pattern = format!("{}|{}z", Vec::from_iter(words).join("|"), "q".repeat(200));
    let query = Query { rule: Rule::First, ..Query::parse(&pattern, false).unwrap() };
    crate::assert_all_agree(query, ["abcde abc cd".to_owned(), "q".repeat(900) + "abcde abc"]);
}

#[test]
fn the_first_match_is_refused_beside_any_edit() {
    let builder = || Approx::builder().match_kind(MatchKind::First);
    let free = Costs::default().with_extra('-', 0);
    let all = [
        builder().max_cost(1).build("ab").err(),
        builder().build("(ab){~1}").err(),
        builder().costs(free).build("ab").err(),
        builder().overhang(0.5).build("ab").err(),
        builder().overlapping(true).build("ab").err(),
        builder().ties(Ties::Shortest).build("ab").err(),
        builder().build_set([("ab", 0), ("cd", 1)]).err(),
        shortest_substring::Shortest::builder().match_kind(MatchKind::First).build("ab").err(),
    ];
    for error in all.map(Option::unwrap) {
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains("the first match"),
            "{error}"
        );
    }
    assert!(builder().max_cost(1).costs(Costs::uniform(2, 2, 2)).build("(ab){~0}").is_ok());
}

/// Quadratic time would take many minutes.
#[test]
fn a_preferred_choice_that_fails_late_takes_linear_time() {
    let text = "a".repeat(500_000);
    for kernel in [Kernel::Auto, Kernel::Paper] {
        let engine = Glushkov::builder()
            .kernel(kernel)
            .match_kind(MatchKind::First)
            .build("a.*b|a")
            .unwrap();
        assert_eq!(engine.find_iter(&text).count(), text.len());
    }
    let set = Approx::builder()
        .match_kind(MatchKind::First)
        .build_set([("aa.*b|aa", 0), ("ab", 0)])
        .unwrap();
    assert_eq!(set.find_iter(&text).count(), text.len() / 2);
}

type Groups = Vec<Option<Range<usize>>>;
/// What is left to match, from an offset and with the groups so far.
type Rest<'a> = &'a dyn Fn(usize, &Groups) -> Option<Groups>;

/// Python's way to match a tree in an ASCII text. It reads backwards within a look-behind.
#[derive(Clone, Copy)]
struct Backtracker<'a> {
    text: &'a [u8],
    is_backward: bool,
}

impl Backtracker<'_> {
    /// `number` is that of the tree's first group.
    fn tree(
        self,
        (tree, number): (&Tree, usize),
        at: usize,
        groups: &Groups,
        rest: Rest<'_>,
    ) -> Option<Groups> {
        let numbered = tree.children().iter().scan(number, |next, child| {
            Some((child, std::mem::replace(next, *next + child.groups())))
        });
        let mut children = Vec::from_iter(numbered);
        match tree {
            Tree::Set(set) => {
                let to = if self.is_backward { at.checked_sub(1)? } else { at + 1 };
                set.contains(char::from(*self.text.get(at.min(to))?)).then(|| rest(to, groups))?
            }
            Tree::Concat(_) => {
                if self.is_backward {
                    children.reverse();
                }
                self.row(&children, at, groups, rest)
            }
            Tree::Union(_) => {
                children.iter().find_map(|&choice| self.tree(choice, at, groups, rest))
            }
            Tree::Group(body) => self.tree((body, number + 1), at, groups, &|to, inner| {
                let mut groups = inner.clone();
                groups[number] = Some(at.min(to)..at.max(to));
                rest(to, &groups)
            }),
            Tree::Repeat(..) => self.rounds((tree, number, false), (0, None), at, groups, rest),
            Tree::Lazy(repeat) => self.rounds((repeat, number, true), (0, None), at, groups, rest),
            Tree::Around(_, facing) => {
                let own = Self { is_backward: facing.is_behind, ..self };
                match (
                    own.tree(children[0], at, groups, &|_, inner| Some(inner.clone())),
                    facing.is_negated,
                ) {
                    (Some(inner), false) => rest(at, &inner),
                    (None, true) => rest(at, groups),
                    _ => None,
                }
            }
            Tree::Look(_) | Tree::Part(..) => unreachable!("the test draws neither"),
        }
    }

    fn row(
        self,
        items: &[(&Tree, usize)],
        at: usize,
        groups: &Groups,
        rest: Rest<'_>,
    ) -> Option<Groups> {
        let Some((&first, others)) = items.split_first() else { return rest(at, groups) };
        self.tree(first, at, groups, &|to, groups| self.row(others, to, groups, rest))
    }

    /// Goes on after so many rounds. `began` is where the last began, if that was optional.
    fn rounds(
        self,
        own @ (repeat, number, is_lazy): (&Tree, usize, bool),
        (done, began): (u32, Option<usize>),
        at: usize,
        groups: &Groups,
        rest: Rest<'_>,
    ) -> Option<Groups> {
        let Tree::Repeat(body, min, max) = repeat else {
            unreachable!("only a repetition is lazy")
        };
        let round = |began| {
            self.tree((body, number), at, groups, &|to, groups| {
                self.rounds(own, (done + 1, began), to, groups, rest)
            })
        };
        let optional = || (*max != Some(done) && began != Some(at)).then(|| round(Some(at)))?;
        match is_lazy {
            _ if done < *min => round(None),
            true => rest(at, groups).or_else(optional),
            false => optional().or_else(|| rest(at, groups)),
        }
    }

    /// The groups of each match of `re.finditer`.
    fn all(self, tree: &Tree) -> Vec<Groups> {
        let (mut all, mut start, mut must_advance) = (Vec::new(), 0, false);
        while start <= self.text.len() {
            let accept = |end, groups: &Groups| {
                (end > start || !must_advance).then(|| [&[Some(start..end)], &groups[1..]].concat())
            };
            let found = self.tree((tree, 1), start, &vec![None; 1 + tree.groups()], &accept);
            let span = found.as_ref().and_then(|groups| groups[0].clone());
            (start, must_advance) =
                span.map_or((start + 1, false), |span| (span.end, span.is_empty()));
            all.extend(found);
        }
        all
    }
}

/// A small pattern in which much can match the empty string.
fn pattern(rng: &mut Rng, depth: u32) -> Tree {
    let two = |rng: &mut Rng| vec![pattern(rng, depth - 1), pattern(rng, depth - 1)];
    match rng.u32(if depth == 0 { 0..4 } else { 3..12 }) {
        0 => Tree::EMPTY,
        1..4 => Tree::Set(Set::of(["a", "b", "ab"][rng.usize(..3)].chars())),
        4 | 5 => Tree::Concat(two(rng)),
        6 | 7 => Tree::Union(two(rng)),
        8 => pattern(rng, depth - 1).group(),
        _ => {
            let (min, max) =
                [(0, None), (0, None), (1, None), (0, Some(1)), (0, Some(2)), (1, Some(3))]
                    [rng.usize(..6)];
            let repeat = pattern(rng, depth - 1).repeat(min, max);
            if rng.u32(..3) == 0 { Tree::Lazy(Box::new(repeat)) } else { repeat }
        }
    }
}

#[test]
fn pythons_spans_and_groups_are_those_of_a_backtracker() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let mut text = |_| {
            xtask::case::Text::new(Vec::from_iter(
                (0..rng.usize(..6)).map(|_| b"aabc"[rng.usize(..4)]),
            ))
        };
        let texts = (0..6).map(&mut text).collect();
        let batch = Batch { query: Query::new(pattern(rng, 4), false), texts };
        let Batch { query, texts } =
            if seed % 3 == 0 { with_look_around(rng, batch) } else { batch };
        let engine =
            Glushkov::builder().match_kind(MatchKind::Python).build(&query.pattern).unwrap();
        for text in texts.iter().map(|text| &text.bytes) {
            let groups = |all: automaton_core::Captures| {
                Groups::from_iter(all.iter().map(|(_, span)| Some(span?.range())))
            };
            let right = Backtracker { text, is_backward: false }.all(&query.tree);
            let case = format!("{} on {:?}", query.pattern, String::from_utf8_lossy(text));
            assert_eq!(Vec::from_iter(engine.captures_iter(text).map(groups)), right, "{case}");
            let anchored = engine
                .find_iter_in(Input::new(text).anchored(true))
                .next()
                .map(|span| span.range());
            assert_eq!(
                anchored,
                right.first().and_then(|all| all[0].clone()).filter(|span| span.start == 0),
                "{case}"
            );
        }
    }
}
