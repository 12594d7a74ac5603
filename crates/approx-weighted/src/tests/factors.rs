//! The analysis by itself: every match holds one of its pattern's factors, and lies within reach of
//! it.

use super::set::{drawn_costs, drawn_pattern, drawn_text, word};
use crate::filter::factors::{Analysis, Factor, SpeltText};
use crate::model::{Settings, Spec};
use crate::plan::verify_cycles;
use crate::{Approx, Budget, Expr, Match, Options};
use fastrand::Rng;

/// The numbers of codes after which a factor ends within its budget, by the table of distances. A
/// swap is one edit.
fn ends_of(factor: &Factor, codes: &[u8], has_swaps: bool) -> Vec<usize> {
    let (rows, holds) = (&factor.rows, |row: u32, at: usize| row >> codes[at] & 1 == 1);
    let mut table = vec![Vec::from_iter(0..=rows.len())];
    for at in 0..codes.len() {
        let mut column = vec![0];
        for (index, &row) in rows.iter().enumerate() {
            let mut least =
                (table[at][index] + usize::from(!holds(row, at))).min(table[at][index + 1] + 1);
            if has_swaps && at > 0 && index > 0 && holds(row, at - 1) && holds(rows[index - 1], at)
            {
                least = least.min(table[at - 1][index - 1] + 1);
            }
            column.push(least.min(column[index] + 1));
        }
        table.push(column);
    }
    let has_tail =
        |end: usize| (end..).zip(&factor.tail).all(|(at, &row)| at < codes.len() && holds(row, at));
    (0..table.len())
        .filter(|&end| table[end][rows.len()] <= factor.edits && has_tail(end))
        .collect()
}

#[test]
fn every_match_holds_a_factor_and_lies_within_its_reach() {
    let (mut rng, mut matches, mut ruled_out) = (Rng::with_seed(21), 0, 0);
    for case in 0..2500 {
        let letters = [&['a', 'c', 'g', 't'][..], &['a', 'b', 'B', 'é', '語', ' ', '-', 'x', 'y']]
            [rng.usize(..2)];
        let len = rng.usize(2..[8, 16, 50][case % 3]);
        let word = word(&mut rng, letters, len);
        let expr = drawn_pattern(&mut rng, letters, &word, [3, 10][case % 2]);
        let max_cost = (!expr.allows_edits() || rng.bool()).then(|| rng.u32(..=len as u32 / 4));
        let overhang = (rng.u32(..6) == 0).then(|| [0.5, 1.0, 0.3][rng.usize(..3)]);
        let settings =
            Settings { costs: drawn_costs(&mut rng, letters), overhang, ..Settings::default() };
        let mut options = Options::default();
        options.lines = rng.bool();
        let spec = Spec { expr: &expr, max_cost, options, settings: &settings };
        let Some(Analysis { codes: map, each, .. }) = Analysis::new(&[spec], verify_cycles) else {
            continue;
        };
        let [Some(factors)] = &each[..] else { continue };

        let mut builder = Approx::builder().costs(settings.costs.clone()).lines(options.lines);
        builder = overhang.into_iter().fold(builder, |builder, rate| builder.overhang(rate));
        let re = max_cost
            .into_iter()
            .fold(builder, |builder, k| builder.max_cost(k))
            .build_expr(&expr)
            .unwrap();
        let text = drawn_text(&mut rng, letters, &[word], 40, 12);
        let (bytes, mut spelt) = (text.as_bytes(), SpeltText::default());
        map.spell(bytes, [true; 2], &mut spelt);
        let starts = factors.any_of.iter().flat_map(|factor| {
            let ends = ends_of(factor, spelt.codes(), settings.has_swaps()).into_iter();
            ends.map(|end| {
                (end + usize::from(factor.has_context)).saturating_sub(factor.rows.len())
            })
        });
        let within = Vec::from_iter(starts.map(|start| spelt.offset(start)).map(|hit| {
            let encoding = options.encoding();
            (
                factors.before.back(bytes, 0, hit, encoding),
                hit,
                factors.after.on(bytes, hit, bytes.len(), encoding),
            )
        }));
        ruled_out += usize::from(within.is_empty());
        for end in re.ends(&text).map(|hit| hit.end) {
            let is_match = |&start: &usize| {
                re.align(&text, Match { start, end, cost: u32::MAX }).cost().is_some()
            };
            for start in (0..=end).filter(|&start| text.is_char_boundary(start)).filter(is_match) {
                let holds = |&(from, hit, to): &(usize, usize, usize)| {
                    from <= start && end <= to && (!factors.is_exact || start <= hit)
                };
                assert!(
                    start < end && within.iter().any(holds),
                    "{case}: {expr:?} at {start}..{end} of {text:?}"
                );
                assert!(
                    factors.longest.is_none_or(|most| text[start..end].chars().count() <= most),
                    "{case}"
                );
                matches += 1;
            }
        }
    }
    assert!(matches > 5000 && ruled_out > 200, "{matches} {ruled_out}");
}

/// A piece that has no word has a cover at every budget, so only a bound ends the raising of its
/// budget.
#[test]
fn the_analysis_ends_on_a_part_with_no_limit_and_no_word() {
    let items = [Expr::literal("ab").plus(), Expr::nothing(), Expr::literal("cd")];
    let expr = Expr::concat(items).part(Budget::default());
    let spec = Spec {
        expr: &expr,
        max_cost: None,
        options: Options::default(),
        settings: &Settings::default(),
    };
    let [factors] = &Analysis::new(&[spec], verify_cycles).unwrap().each[..] else {
        panic!("there is one pattern")
    };
    assert!(factors.as_ref().is_none_or(|factors| factors.any_of.is_empty()));
}

/// A stream holds back as much text as the longest match of a pattern that has a bound.
#[test]
fn a_part_with_no_limit_leaves_a_match_with_no_bound() {
    let expr =
        Expr::concat([Expr::literal("Stockholm"), Expr::literal("ab").part(Budget::default())]);
    let spec = Spec {
        expr: &expr,
        max_cost: None,
        options: Options::default(),
        settings: &Settings::default(),
    };
    let [Some(factors)] = &Analysis::new(&[spec], verify_cycles).unwrap().each[..] else {
        panic!("the name is a factor")
    };
    assert_eq!(factors.longest, None);
}
