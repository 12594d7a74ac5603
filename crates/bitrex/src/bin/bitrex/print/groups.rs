//! A hit's groups: in a template, and as columns.

use super::hit::Hit;
use super::style::Style;
use super::template::group_names;
use crate::engine::Engine;
use crate::output::Output;

/// The heading of each group's column: its name, if all the patterns agree on one.
pub fn headings(engine: &Engine) -> Vec<String> {
    let names = group_names(engine);
    let heading = |number: usize| {
        let mut own = names.iter().filter_map(|own| own.get(number).copied());
        let agreed = own.next().flatten().filter(|&first| own.all(|other| other == Some(first)));
        agreed.map_or_else(|| format!("group{number}"), str::to_owned)
    };
    (1..names.iter().map(Vec::len).max().unwrap_or(0)).map(heading).collect()
}

impl Style<'_> {
    /// Writes what is shown for a match: the template if there is one, or else its text.
    pub(super) fn replaced(&self, output: &mut Output, hit: &Hit) {
        let Some(template) = &self.settings.template else {
            return self.highlighted(output, &self.engine.matched(hit.text, hit.span));
        };
        let name = self.engine.name_of(&hit.span).map(str::as_bytes);
        // A group that only other patterns have stands for nothing.
        self.highlighting(output, |output| {
            self.engine.expand(template, hit.text, hit.span, name, output.buffer());
        });
    }

    pub(super) fn group_columns(&self, output: &mut Output, hit: &Hit) {
        let captures = || self.engine.captures_of(hit.text, hit.span);
        let captures = (!self.headings.is_empty()).then(captures).flatten();
        for number in 1..=self.headings.len() {
            let group = captures.as_ref().and_then(|all| all.get(number));
            let text = group.map(|group| self.engine.matched(hit.text, group));
            output.write("\t").write(text.unwrap_or_default());
        }
    }
}
