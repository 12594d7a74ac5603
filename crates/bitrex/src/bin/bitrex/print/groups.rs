//! A hit's groups: in a template, and as columns.

use super::hit::Hit;
use super::output::Output;
use super::style::Style;
use super::template::{Names, PATTERN, WORD, has_group};
use approx_weighted::{Captures, Match};
use automaton_core::kernel::Piece;

/// The heading of each group's column: its name, if all the patterns agree on one.
pub fn headings(names: &Names) -> Vec<String> {
    let heading = |number: usize| {
        let mut own = names.iter().filter_map(|own| own.get(number));
        let agreed = own
            .next()
            .cloned()
            .flatten()
            .filter(|first| own.all(|other| other.as_ref() == Some(first)));
        agreed.map_or_else(|| format!("group{number}"), |name| name.to_string())
    };
    (1..names.iter().map(Vec::len).max().unwrap_or(0)).map(heading).collect()
}

impl Style<'_> {
    pub(super) fn captures(&self, hit: &Hit) -> Option<Captures<Match>> {
        self.engine.captures(hit.searched(), hit.span)
    }

    /// Writes what is shown for a match: the template if there is one, or else its text.
    pub(super) fn replaced(&self, output: &mut Output, hit: &Hit) {
        let Some(template) = &self.settings.template else {
            return self.highlighted(output, hit.matched());
        };
        let captures = std::cell::LazyCell::new(|| self.captures(hit));
        let text = |group: Option<Match>| group.map_or(&[][..], |group| &hit.text[group.range()]);
        self.highlighting(output, |output| {
            for piece in template.pieces() {
                let is_group = |name| {
                    has_group(self.names, name)
                        && captures.as_ref().is_some_and(|all| all.has_name(name))
                };
                match piece {
                    Piece::Text(text) => output.write(text),
                    Piece::Number(0) => output.write(hit.matched()),
                    Piece::Number(number) => {
                        output.write(text(captures.as_ref().and_then(|all| all.get(*number))))
                    }
                    Piece::Name(name) if name == PATTERN && !is_group(name) => {
                        output.write(self.engine.name_of(&hit.span).unwrap_or_default())
                    }
                    Piece::Name(name) if name == WORD && !is_group(name) => {
                        let alignment = self.engine.align(hit.searched(), hit.span);
                        output.write(alignment.as_ref().map_or(hit.matched(), |found| found.word()))
                    }
                    Piece::Name(name) => {
                        output.write(text(captures.as_ref().and_then(|all| all.name(name))))
                    }
                };
            }
        });
    }

    pub(super) fn group_columns(&self, output: &mut Output, hit: &Hit) {
        let captures = (!self.headings.is_empty()).then(|| self.captures(hit)).flatten();
        for number in 1..=self.headings.len() {
            let group = captures.as_ref().and_then(|all| all.get(number));
            output.write("\t").write(group.map_or(&[][..], |group| &hit.text[group.range()]));
        }
    }
}
