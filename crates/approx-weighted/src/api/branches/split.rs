//! Taking an alternation apart: `\b(?:ant|bee|colou?r)\b` into the list `\b(?:ant|bee)\b` and the
//! branch `\bcolou?r\b`.

use crate::tuning::{FEWEST_IN_LIST, FEWEST_WORDS_APART};
use automaton_core::Expr;
use automaton_core::kernel::{ClassCounts, Kind, sort_by_key};
use std::collections::BTreeMap;

/// Some choices, between assertions that they share.
struct Framed<'a> {
    before: &'a [Expr],
    choices: &'a [Expr],
    after: &'a [Expr],
}

impl<'a> Framed<'a> {
    /// Takes an expression apart into its assertions and its choices. An expression of any other
    /// form is its own only choice.
    fn of(expr: &'a Expr) -> Self {
        let (items, is_look) =
            (expr.sequence(), |item: &&Expr| matches!(item.kind(), Kind::Assertion(..)));
        let (before, rest) = items.split_at(items.iter().take_while(is_look).count());
        match rest.split_first() {
            Some((choice, after))
                if *choice.kind() == Kind::Union && after.iter().all(|it| is_look(&it)) =>
            {
                Self { before, choices: choice.children(), after }
            }
            _ => Self { before: &[], choices: std::slice::from_ref(expr), after: &[] },
        }
    }

    fn around(&self, middle: Expr) -> Expr {
        if self.before.is_empty() && self.after.is_empty() {
            return middle;
        }
        Expr::concat(self.before.iter().cloned().chain([middle]).chain(self.after.iter().cloned()))
    }
}

/// The list of an alternation's plain words, if they are many; and its other branches. `None` if it
/// has few branches, or none but those words.
pub(super) fn split(expr: &Expr) -> Option<(Option<Expr>, Vec<Expr>)> {
    let plain = expr.plain();
    let outer = Framed::of(&plain);
    // Whole words with different edges come as a few lists, each with its own assertions.
    let groups = match outer.choices.len() {
        2..FEWEST_IN_LIST if outer.before.is_empty() && outer.after.is_empty() => {
            outer.choices.iter().map(Framed::of).collect()
        }
        _ => vec![outer],
    };
    (groups.iter().map(|group| group.choices.len()).sum::<usize>() >= FEWEST_IN_LIST)
        .then_some(())?;

    // If word assertions differ in their word symbols, the pattern is left whole, so that it gets
    // the usual error.
    let (mut pending, mut words) = (vec![&plain], None);
    while let Some(item) = pending.pop() {
        if let Kind::Assertion(_, Some(own)) = item.kind() {
            (*words.get_or_insert(own) == own).then_some(())?;
        }
        pending.extend(item.children().iter().filter(|child| !child.is_word()));
    }

    let choices = || groups.iter().flat_map(|group| group.choices);
    let mut classes = ClassCounts::default();
    let positions = choices().filter(|choice| choice.is_word()).flat_map(Expr::sequence);
    let numbers =
        Vec::from_iter(positions.filter_map(Expr::as_class).map(|class| classes.count(class)));
    let has_code = have_codes(&mut classes);
    let mut numbers = numbers.iter();
    let mut is_plain = Vec::from_iter(choices().map(|choice| {
        let len = if choice.is_word() { choice.sequence().len() } else { 0 };
        len > 0 && numbers.by_ref().take(len).filter(|&&number| has_code[number]).count() == len
    }));
    if is_plain.iter().filter(|&&is_plain| is_plain).count() < FEWEST_WORDS_APART {
        is_plain.fill(false);
    }

    let (mut lists, mut others, mut is_plain) = (Vec::new(), Vec::new(), is_plain.into_iter());
    for group in &groups {
        let (words, rest): (Vec<_>, Vec<_>) =
            group.choices.iter().cloned().partition(|_| is_plain.next() == Some(true));
        lists.extend((!words.is_empty()).then(|| group.around(Expr::union(words))));
        others.extend(rest.into_iter().map(|branch| group.around(branch)));
    }
    (!others.is_empty()).then(|| ((!lists.is_empty()).then(|| Expr::union(lists)), others))
}

/// By its number, whether a class would get a code in a list. A class gets one if it shares no
/// symbol with a commoner class that has one. A list only takes words whose classes all have codes,
/// so `gr[ae]y` is no plain word among words that have `a` and `e`.
fn have_codes(classes: &mut ClassCounts<'_>) -> Vec<bool> {
    let merged = classes.merge_spellings();
    let mut order = Vec::from_iter(0..classes.seen.len());
    sort_by_key(&mut order, |&number| std::cmp::Reverse(classes.seen[number].1));
    // By its first symbol, the last symbol of each range of a class that has a code.
    let (mut taken, mut has_code) = (BTreeMap::<u32, u32>::new(), vec![false; order.len()]);
    for number in order {
        let ranges = || classes.seen[number].0.ranges().map(|range| range.into_inner());
        has_code[number] = ranges()
            .all(|(first, last)| taken.range(..=last).next_back().is_none_or(|it| *it.1 < first));
        taken.extend(ranges().filter(|_| has_code[number]));
    }
    merged.into_iter().map(|number| has_code[number]).collect()
}
