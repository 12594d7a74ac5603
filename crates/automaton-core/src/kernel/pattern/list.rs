//! Lists of words: `ant|bee|cat`, perhaps between assertions.
//!
//! Dictionaries come as alternations of many thousands of plain words. Engines keep such a list as
//! a trie or an index rather than as an automaton, so this module recognises one, and the limit on
//! positions applies to each word rather than to their sum.

use crate::expr::Kind;
use crate::{Class, Expr, Limits};
use std::collections::HashMap;

/// An alternation of words, each a sequence of one class or more.
#[derive(Clone, Copy, Debug)]
pub struct List<'a> {
    /// The assertions before the alternation.
    pub before: &'a [Expr],
    /// The alternatives.
    pub words: &'a [Expr],
    /// The assertions after the alternation.
    pub after: &'a [Expr],
}

impl<'a> List<'a> {
    /// `None` if the expression is of another kind, or has more positions than memory has bytes.
    pub fn of(expr: &'a Expr, limits: &Limits) -> Option<Self> {
        let items = expr.sequence();
        let is_look = |item: &Expr| matches!(item.kind(), Kind::Assertion(..));
        let (before, rest) = items.split_at(items.iter().position(|item| !is_look(item))?);
        let (choices, after) = rest.split_first()?;
        let fits = *choices.kind() == Kind::Union
            && after.iter().all(is_look)
            && choices.positions() <= limits.memory as u64
            && choices.children().iter().all(Expr::is_word);
        fits.then_some(Self { before, words: choices.children(), after })
    }

    /// `middle` between the list's assertions.
    pub fn around(&self, middle: &Expr) -> Expr {
        Expr::concat(self.before.iter().chain([middle]).chain(self.after).cloned())
    }
}

/// One word of a list: the assertions before it, its classes, and the assertions after it.
pub type ListedWord<'a> = [&'a [Expr]; 3];

/// The words of a [`List`], or of an alternation of lists and words that each have their own
/// assertions, as `\<(?:ant|bee)\>|#cat\>` is. `None` for any other expression.
pub fn listed_words<'a>(
    expr: &'a Expr,
    limits: &Limits,
) -> Option<impl Iterator<Item = ListedWord<'a>> + Clone + use<'a>> {
    let lone_word = |branch: &'a Expr| {
        let (items, is_look) =
            (branch.sequence(), |item: &Expr| matches!(item.kind(), Kind::Assertion(..)));
        let (before, rest) = items.split_at(items.iter().position(|item| !is_look(item))?);
        let (word, after) = rest.split_at(rest.iter().map_while(Expr::as_class).count());
        (!word.is_empty() && after.iter().all(is_look)).then_some([before, word, after])
    };
    let branch = |branch: &'a Expr| match List::of(branch, limits) {
        Some(list) => Some((Some(list), None)),
        None => Some((None, Some(lone_word(branch)?))),
    };
    let branches = match List::of(expr, limits) {
        Some(list) => vec![(Some(list), None)],
        None if *expr.kind() == Kind::Union && expr.positions() <= limits.memory as u64 => {
            expr.children().iter().map(branch).collect::<Option<_>>()?
        }
        None => return None,
    };
    Some(branches.into_iter().flat_map(|(list, lone)| {
        let words = |list: List<'a>| {
            list.words.iter().map(move |word| [list.before, word.sequence(), list.after])
        };
        list.into_iter().flat_map(words).chain(lone)
    }))
}

/// What counts against [`Limits::positions`]. In a list it applies to each word.
pub fn counted_positions(expr: &Expr, limits: &Limits) -> u64 {
    let words = (expr.positions() > limits.positions as u64).then(|| listed_words(expr, limits));
    let longest = words.flatten().and_then(|words| words.map(|[_, word, _]| word.len()).max());
    longest.map_or(expr.positions(), |longest| longest as u64)
}

/// The distinct classes of many patterns, numbered from 0 and counted.
#[derive(Debug)]
pub struct ClassCounts<'a> {
    /// By number, each class and how often it was seen.
    pub seen: Vec<(&'a Class, u64)>,
    numbers: HashMap<&'a Class, usize>,
    /// A cache: for each [`Class::quick_hash`], the number of the last class that had it. A hit
    /// here spares hashing the whole class.
    recent: [usize; 256],
}

impl Default for ClassCounts<'_> {
    fn default() -> Self {
        Self { seen: Vec::new(), numbers: HashMap::new(), recent: [usize::MAX; 256] }
    }
}

impl<'a> ClassCounts<'a> {
    /// Counts a class once more, and returns its number.
    #[inline]
    pub fn count(&mut self, class: &'a Class) -> usize {
        let recent = &mut self.recent[usize::from(class.quick_hash())];
        if self.seen.get(*recent).is_none_or(|seen| !std::ptr::eq(seen.0, class) && seen.0 != class)
        {
            *recent = *self.numbers.entry(class).or_insert_with(|| {
                self.seen.push((class, 0));
                self.seen.len() - 1
            });
        }
        self.seen[*recent].1 += 1;
        *recent
    }

    /// Ends the counting, and merges the classes that have equal members and differ only in their
    /// respellings. Returns the new number for each old number.
    pub fn merge_spellings(&mut self) -> Vec<usize> {
        let (old, mut numbers) = (std::mem::take(&mut self.seen), HashMap::new());
        let renumber = |(class, count): (&'a Class, u64)| {
            let number = *numbers.entry(class.unspelt()).or_insert(self.seen.len());
            match self.seen.get_mut(number) {
                Some(seen) => seen.1 += count,
                None => self.seen.push((class, count)),
            }
            number
        };
        old.into_iter().map(renumber).collect()
    }

    /// An expression whose positions are the classes, in the order of their numbers.
    pub fn choices(&self) -> Expr {
        Expr::union(self.seen.iter().map(|seen| Expr::class(seen.0.clone())))
    }
}
