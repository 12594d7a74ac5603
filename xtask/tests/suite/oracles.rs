//! The oracles against worked examples, each other and `regex-automata`.

use fastrand::Rng;
use xtask::case::{Prices, Query, Tree, escape, unescape};
use xtask::difftest::Plan;
use xtask::engines::REFEREES;
use xtask::generate::{self, Length};
use xtask::oracle::{BruteForce, Hit, Job, Linear, Role, Step};

fn query(pattern: &str, costs: &str) -> Query {
    Query { prices: costs.parse().ok(), ..Query::parse(pattern, false).unwrap() }
}

#[test]
fn both_oracles_give_the_worked_examples() {
    let examples = [
        (Job::Shortest, "ab(a|b)*ba", "", "aababaaaabaaaba", "1..6:0 3..11:0 8..15:0"),
        (Job::Approximate, "^cat$", "1,1,1,1", "cats", "0..4:1"),
        (Job::Approximate, "^cat$", "1,1,1,1", "scat", "0..4:1"),
        // The cheapest is taken first, and what is left of a dearer one may still match.
        (Job::Approximate, "aab", "1,1,1,1", "aaaab", "0..2:1 2..5:0"),
        // Each symbol is edited once: a cheap a for b and b for c make no cheap a for c.
        (Job::Approximate, "c", "5,9,9,9,61/62=1,62/63=1", "ab", "1..2:1"),
        // A class pays for its cheapest member.
        (Job::Approximate, "x[ab]", "2,9,9,9,-/62=2", "x", "0..1:2"),
        (Job::Approximate, "ab", "0,0,-,-", "xaxbx", "0..5:0"),
        (Job::Approximate, "(a|bc)d", "1,-,-,-,swap=1", "bdc da", "0..3:1 4..6:1"),
        // Neither symbol of a swap is edited again, and no assertion stands between them.
        (Job::Approximate, "^abc$", "2,1,1,1,swap=1", "ca", ""),
        (Job::Approximate, r"a\Bb", "1,-,-,-,swap=1", "ba", ""),
        (Job::Approximate, "^ma$", "1,3,3,3,72+6E:6D=1", "rna", "0..3:1"),
        (Job::Approximate, "a(r|x)n+", "1,3,3,3,6D:72+6E=1", "amn", "0..3:1"),
        // No symbol of a pair is edited again, and no assertion stands within it.
        (Job::Approximate, "^m$", "2,1,-,-,72+6E:6D=1", "rxn", ""),
        (Job::Approximate, r"r\Bn", "1,-,-,-,6D:72+6E=1", "m", ""),
        // A run of gaps goes on past an assertion, and each kind of gap has runs of its own.
        (Job::Approximate, r"^a\bb$", "9,1,-,-,open=3", "ax-b", "0..4:5"),
        (Job::Approximate, "^abcd$", "20,1,1,-,open=3", "axd", "0..3:9"),
        (Job::Approximate, "abcdef", "1,-,-,-,hang=50", "defxabc", "0..3:1 4..7:1"),
        (Job::Approximate, "^abcd$", "0,-,-,-,hang=99", "bc", "0..2:0"),
    ];
    for (job, pattern, costs, text, written) in examples {
        let query = query(pattern, costs);
        let truth = Linear::new(&query).search(job, text.as_bytes());
        assert_eq!(truth, BruteForce::new(&query).search(job, text.as_bytes()));
        let spans = truth.spans.iter().map(|s| format!("{}..{}:{}", s.start, s.end, s.cost));
        assert_eq!(Vec::from_iter(spans).join(" "), written, "{pattern} in {text}");
    }
}

#[test]
fn the_referees_agree_with_the_linear_oracle() {
    let plan = Plan { cases: Some(20_000), length: Some(Length::Short), ..Plan::default() };
    let (coverage, found) = plan.run(&Vec::from_iter(REFEREES), |_, _| {});
    assert_eq!(found.map(|found| found.to_string()), None);
    assert_eq!(coverage.never_ran(), [""; 0]);
}

#[test]
fn a_wrong_alignment_is_rejected() {
    let oracle = Linear::new(&query(r"a\bb?", "2,1,1,1"));
    let check = |text: &str, cost, steps: &[(usize, usize, &str, u32)]| {
        let step = |&(start, end, word, cost): &(_, _, &str, _)| Step {
            text: start..end,
            word: word.into(),
            cost,
            role: Role::Alone,
        };
        let span = Hit { start: 0, end: text.len(), cost };
        oracle.check_alignments(text.as_bytes(), &[(span, steps.iter().map(step).collect())])
    };
    assert_eq!(check("a-", 1, &[(0, 1, "a", 0), (1, 2, "b", 1)]), Ok(()));
    for (outcome, fault) in [
        (check("a-", 1, &[(0, 1, "a", 0), (1, 2, "c", 1)]), "not one of the pattern's"),
        (check("ab", 0, &[(0, 1, "a", 0), (1, 2, "b", 0)]), "not one of the pattern's"),
        (check("a-", 0, &[(0, 1, "a", 0), (1, 2, "b", 0)]), "wrong cost"),
        (check("a-", 2, &[(0, 1, "a", 0), (1, 2, "b", 1)]), "do not add up"),
        (check("a-", 0, &[(0, 1, "a", 0)]), "do not cover"),
        (check("a-", 1, &[(1, 2, "a", 1)]), "not at the text's next symbol"),
    ] {
        assert!(outcome.as_ref().is_err_and(|found| found.contains(fault)), "{outcome:?}");
    }
}

#[test]
fn a_case_reads_back_as_it_is_written() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let batch = generate::random(&mut rng, Length::Medium, true);
        let batch = if rng.bool() { generate::with_more_edits(&mut rng, batch) } else { batch };
        let (query, text) = (batch.query, &batch.texts[0].bytes);
        assert_eq!(&unescape(&escape(text)).unwrap(), text);
        let prices: Prices = query.prices.as_ref().unwrap().to_string().parse().unwrap();
        assert_eq!(Some(prices), query.prices);
        let read =
            Query { tree: Tree::parse(&query.pattern, query.bytes).unwrap(), ..query.clone() };
        let search =
            |query| Linear::new(query).search(Job::Approximate, &text[..text.len().min(60)]);
        assert_eq!(search(&read), search(&query), "{}", query.pattern);
    }
}
