//! How a pattern's author spelt the members of a class.
//!
//! Where case or accents are ignored, the parser widens a typed `é` to `[Eeéè…]`. A search needs
//! only the members, but an alignment must give `é` back. So the class notes what was typed for
//! each member that the widening added.

use crate::kernel::sort_by_key;
use crate::{Class, Expr};
use std::sync::Arc;

/// A member of a class that was typed as another symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Respelling {
    /// The symbol that the widening added.
    pub member: char,
    /// The symbol that it was added for.
    pub typed: char,
    /// Whether `typed` stands in the pattern as a literal character, as in `é` or `[eé]`, and not
    /// just within a range or a named class.
    pub is_literal: bool,
}

impl Expr {
    /// Whether some class has a member that was typed as another symbol.
    #[doc(hidden)]
    pub fn has_respellings(&self) -> bool {
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            if expr.as_class().is_some_and(|class| class.respellings.is_some()) {
                return true;
            }
            pending.extend(expr.children());
        }
        false
    }
}

#[doc(hidden)]
impl Class {
    /// The class with these respellings in place of its own. If two are for one member, the first
    /// is kept.
    pub fn respelt(mut self, mut respellings: Vec<Respelling>) -> Self {
        respellings.retain(|each| each.member != each.typed);
        sort_by_key(&mut respellings, |each| each.member);
        respellings.dedup_by_key(|each| each.member);
        self.respellings = (!respellings.is_empty()).then(|| Arc::new(respellings));
        self
    }

    /// The class with no respellings. Two such classes are equal if their members are.
    pub fn unspelt(&self) -> Self {
        self.clone().respelt(Vec::new())
    }

    /// The respellings, by ascending member.
    #[inline]
    pub fn respellings(&self) -> &[Respelling] {
        self.respellings.as_deref().map_or(&[], Vec::as_slice)
    }

    #[inline]
    fn respelling_of(&self, member: char) -> Option<&Respelling> {
        let all = self.respellings();
        all.binary_search_by_key(&member, |each| each.member).ok().map(|index| &all[index])
    }

    /// What the pattern's word has where the text has `member`: the character that was typed as a
    /// literal, or else `member` itself.
    #[inline]
    pub fn spell_matched(&self, member: char) -> char {
        self.respelling_of(member).filter(|each| each.is_literal).map_or(member, |each| each.typed)
    }

    /// What the pattern's word has where an edit supplies `member`.
    pub fn spell_edited(&self, member: char) -> char {
        self.respelling_of(member).map_or(member, |each| each.typed)
    }

    /// Whether the pattern's word can have `symbol` at a position of this class. It need not be a
    /// member: where the text's U is read as T, a typed U holds only T.
    pub fn can_spell(&self, symbol: u32) -> bool {
        self.contains(symbol)
            || self.respellings().iter().any(|each| u32::from(each.typed) == symbol)
    }

    /// A hash that takes no time. It tells the letters of one alphabet apart, also where they
    /// differ only in spelling.
    #[inline]
    pub fn quick_hash(&self) -> u8 {
        match self.respellings().first() {
            Some(first) => first.typed as u8,
            None => self.pairs().first().map_or(0, |pair| pair.0 as u8),
        }
    }

    /// One class for a choice among ASCII `classes`. A member gets no respelling if one of the
    /// classes holds it as it was typed.
    pub(crate) fn choice(classes: &[Class]) -> Self {
        let is_typed = |member: char| {
            classes.iter().any(|one| one.contains(member) && one.respelling_of(member).is_none())
        };
        let all = classes.iter().flat_map(Class::respellings);
        Self::joined(classes.iter())
            .respelt(all.filter(|each| !is_typed(each.member)).copied().collect())
    }
}
