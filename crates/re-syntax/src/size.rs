//! The size of a regex, found before its classes are made, so that a refusal is quick.
//!
//! One walk over the syntax tree multiplies out the repetitions. `(\w{500}){500}` has 250,000
//! positions, and is refused before `\w` has been translated.

use crate::Parser;
use crate::leaf::class_bytes;
use crate::tree::{bounds, bytes_of, is_class};
use automaton_core::Error;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use std::collections::{HashMap, HashSet};

/// Refuses a tree with too many positions, or whose distinct classes would take too much memory.
pub(crate) fn check(parser: &Parser, pattern: &str, tree: &Ast) -> Result<(), Error> {
    let mut estimate = SizeEstimate { pattern, classes: Vec::new(), named: HashMap::new() };
    parser.check_positions(estimate.positions(tree), parser.bytes)?;
    let mut seen = HashSet::new();
    let mut memory = 0;
    for class in std::mem::take(&mut estimate.classes) {
        if !parser.bytes && seen.insert(&pattern[bytes_of(&class.span)]) {
            memory += estimate.set_bytes(&class.kind);
        }
    }
    parser.limits.check_memory("the pattern's classes", memory)
}

/// The state of one walk over a regex's tree.
struct SizeEstimate<'a> {
    pattern: &'a str,
    classes: Vec<&'a ast::ClassBracketed>,
    /// The memory of each class such as `\w` or `\p{Greek}`.
    named: HashMap<&'a str, usize>,
}

impl<'a> SizeEstimate<'a> {
    fn positions(&mut self, tree: &'a Ast) -> u64 {
        let mut sum =
            |trees: &'a [Ast]| trees.iter().map(|t| self.positions(t)).fold(0, u64::saturating_add);
        match tree {
            Ast::Empty(_) | Ast::Flags(_) | Ast::Assertion(_) => 0,
            Ast::Concat(parts) => sum(&parts.asts),
            Ast::Alternation(choices) if !is_class(choices) => sum(&choices.asts),
            Ast::Group(group) => self.positions(&group.ast),
            Ast::Repetition(repetition) => {
                let (min, max) = bounds(repetition);
                self.positions(&repetition.ast).saturating_mul(max.unwrap_or(min.max(1)).into())
            }
            Ast::ClassBracketed(class) => {
                self.classes.push(class);
                1
            }
            _ => 1,
        }
    }

    /// The memory of the named classes in `set`. Its other members are no larger than their text.
    fn set_bytes(&mut self, set: &ClassSet) -> usize {
        match set {
            ClassSet::Item(item) => self.item_bytes(item),
            ClassSet::BinaryOp(op) => self.set_bytes(&op.lhs) + self.set_bytes(&op.rhs),
        }
    }

    fn item_bytes(&mut self, item: &ClassSetItem) -> usize {
        match item {
            ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => {
                let name = &self.pattern[bytes_of(item.span())];
                let measure = || regex_syntax::parse(name).map_or(0, |hir| class_bytes(&hir));
                *self.named.entry(name).or_insert_with(measure)
            }
            ClassSetItem::Bracketed(class) => self.set_bytes(&class.kind),
            ClassSetItem::Union(all) => all.items.iter().map(|item| self.item_bytes(item)).sum(),
            _ => 0,
        }
    }
}
