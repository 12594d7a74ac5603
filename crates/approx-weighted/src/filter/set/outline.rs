//! What a filter can know of a pattern: the classes that every word of it has in a row.
//!
//! The outline of `\bcolou?r` is `c`, `o`, `l`, `o`, up to one symbol of any kind, and `r`.

use automaton_core::kernel::{Census, Kind};
use automaton_core::{Class, Expr};

/// A deeper pattern has no outline, which bounds the recursion.
const MOST_DEPTH: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    /// One symbol of the class with this number in the census.
    One(u32),
    /// Up to so many symbols.
    Any(u32),
}

impl Item {
    pub fn longest(&self) -> usize {
        if let Self::Any(symbols) = *self { symbols as usize } else { 1 }
    }
}

/// `None` if the pattern's words have no bound, or only its own engine can tell whether it is valid.
/// It must be within the limits. Every class of it is counted in `census`.
pub(super) fn outline<'a>(
    expr: &'a Expr,
    census: &mut Census<'a>,
    is_bytes: bool,
) -> Option<Vec<Item>> {
    let mut tracer =
        Tracer { census, words: None, is_bytes, items: Vec::with_capacity(expr.sequence().len()) };
    (expr.depth() <= MOST_DEPTH).then(|| tracer.append(expr))??;
    Some(tracer.items)
}

struct Tracer<'a, 'c> {
    census: &'c mut Census<'a>,
    /// The word symbols of its assertions.
    words: Option<&'a Class>,
    is_bytes: bool,
    items: Vec<Item>,
}

impl<'a> Tracer<'a, '_> {
    fn append(&mut self, expr: &'a Expr) -> Option<()> {
        let children = expr.children();
        match expr.kind() {
            Kind::Class(class) => self.items.push(Item::One(self.census.count(class) as u32)),
            Kind::Assertion(_, None) => {}
            Kind::Assertion(_, Some(words)) => {
                (*self.words.get_or_insert(words) == words && !self.is_bytes).then_some(())?;
            }
            Kind::Concat | Kind::Marked(_) => {
                children.iter().try_for_each(|child| self.append(child))?
            }
            Kind::Union => {
                let longest = children
                    .iter()
                    .try_fold(0, |most, child| Some(self.longest(child)?.max(most)))?;
                self.items.push(Item::Any(longest));
            }
            &Kind::Repeat { min, max } => {
                (0..min).try_for_each(|_| self.append(&children[0]))?;
                if let more @ 1.. = max? - min {
                    let longest = self.longest(&children[0])?;
                    self.items.push(Item::Any(longest.checked_mul(more)?));
                }
            }
        }
        Some(())
    }

    fn longest(&mut self, expr: &'a Expr) -> Option<u32> {
        let first = self.items.len();
        self.append(expr)?;
        self.items.drain(first..).map(|item| item.longest()).sum::<usize>().try_into().ok()
    }
}
