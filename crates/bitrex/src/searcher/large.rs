//! Searching much text: in chunks, in shares, and for the least cost in many texts.

use super::{Ceilings, Searcher};
use crate::backend::Backend;
use crate::ceilings::doubled;
use crate::error::{Error, Setting};
use crate::input::Input;
use crate::stream::Stream;
use std::ops::Range;

impl Searcher {
    /// A search in a text that comes in chunks.
    ///
    /// # Errors
    ///
    /// Under [`both_strands`](crate::Options::both_strands), [`circular`](crate::Options::circular)
    /// or [`best_only`](crate::Options::best_only), which need the whole text before they can
    /// report anything.
    pub fn stream(&self) -> Result<Stream, Error> {
        let (setting, what) = match (self.0.reading.both_strands, self.is_best_only()) {
            (true, _) => (Setting::BothStrands, "its reverse strand"),
            _ if self.0.reading.is_circular => (Setting::Circular, "what crosses its origin"),
            (_, true) => (Setting::BestOnly, "its least cost"),
            _ => return Ok(Stream::new(self.backend(), &self.0.reading, self.0.notes.folding)),
        };
        Err(Error::conflict(setting, format!("a stream must end before {what} is known")))
    }

    /// What finds places at which a program can cut `text`, to share it among threads of its own.
    /// `None` if this search can't tell such places; only one pattern with edits, on one strand,
    /// can.
    ///
    /// The function returns an offset within a range that no match crosses, if it soon finds one.
    /// The matches in the text are then those in the [ranges](Input::range) on the offset's two
    /// sides.
    pub fn cutter<'a>(
        &'a self,
        text: &'a [u8],
    ) -> Option<impl Fn(Range<usize>) -> Option<usize> + Send + Sync> {
        let Backend::Approx(engine) = self.direct_for_spans(&Input::new(text))? else {
            return None;
        };
        Some(move |near| engine.cut(text, near))
    }

    /// Roughly the fewest bytes that are worth a call of their own, where a long text is searched
    /// in parts.
    pub fn least_share(&self) -> usize {
        if let Backend::Approx(engine) = self.backend() { engine.least_share() } else { 0 }
    }

    /// The search whose [`ceiling`](crate::Options::ceiling) is the least cost in many texts, so
    /// that it finds only what is cheapest in them all.
    ///
    /// `least_cost` searches all the texts with the searcher that it is given, and returns the
    /// least cost that it meets. It is called with this searcher, and then under a ceiling that
    /// doubles, until it meets one or the ceiling leaves out nothing. A searcher that was built
    /// with no ceiling is returned as it is.
    ///
    /// ```
    /// let pages = ["an arbor", "the old harbor"];
    /// let re = bitrex::Options::new().ceiling(0).build("harbour")?;
    /// let re = re.raise_ceiling(|re| {
    ///     Ok::<_, bitrex::Error>(pages.iter().filter_map(|page| Some(re.best(page)?.cost)).min())
    /// })?;
    /// assert_eq!(pages.map(|page| re.is_match(page)), [false, true]);
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Any error of `least_cost`; and an error if the search passes a limit under a higher ceiling.
    pub fn raise_ceiling<E: From<Error>>(
        &self,
        mut least_cost: impl FnMut(&Self) -> Result<Option<u32>, E>,
    ) -> Result<Self, E> {
        let Some(Ceilings { recipe, own, .. }) = self.0.ceilings.as_deref() else {
            return Ok(self.clone());
        };
        let under = |ceiling| Self::under(recipe.clone(), Some(ceiling));
        let (mut searcher, mut ceiling, highest) = (self.clone(), *own, recipe.highest());
        loop {
            match least_cost(&searcher)? {
                Some(least) if least < ceiling => return Ok(under(least)?),
                None if ceiling < highest => {
                    ceiling = doubled(ceiling).min(highest);
                    searcher = under(ceiling)?;
                }
                _ => return Ok(searcher),
            }
        }
    }
}
