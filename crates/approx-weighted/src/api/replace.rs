//! Hits as a [`Replacer`](automaton_core::Replacer) sees them.

use super::ApproxSet;
use crate::model::SetMatch;
use automaton_core::Captures;
use automaton_core::kernel::Replaced;
use std::ops::Range;

pub(super) struct Winner<'a> {
    pub set: &'a ApproxSet,
    pub text: &'a [u8],
    pub hit: SetMatch,
}

impl Replaced<SetMatch> for Winner<'_> {
    fn text(&self) -> &[u8] {
        self.text
    }

    fn range(&self) -> Range<usize> {
        self.hit.range()
    }

    fn range_of(&self, group: SetMatch) -> Range<usize> {
        group.range()
    }

    fn captures(&self) -> Option<Captures<SetMatch>> {
        let groups = self.set.captures(self.text, self.hit)?;
        Some(groups.map(|group| SetMatch::new(self.hit.pattern, group)))
    }

    fn write_other(&self, name: &str, out: &mut Vec<u8>) {
        match name {
            "pattern" => out.extend(self.hit.pattern.to_string().bytes()),
            "word" => out.extend(self.set.align(self.text, self.hit).word()),
            _ => {}
        }
    }
}
