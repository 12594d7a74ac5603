//! The cheapest match in each of many short texts, such as the cells of a column.
//!
//! An engine's vector kernels need a long text. So the texts are joined as lines, and a second
//! engine that searches by lines scans them all at once.

use super::Searcher;
use crate::backend::Backend;
use crate::choice;
use crate::hit::Match;
use crate::input::{Input, Scope};
use crate::options::Options;
use approx_weighted::Ties;
use automaton_core::kernel::Pace;
use automaton_core::{Expr, Kernel};
use std::sync::OnceLock;

/// Fewer texts don't pay for a second engine, and a longer text is scanned as quickly by itself.
const FEWEST_TEXTS: usize = 256;
const LONGEST_TEXT: usize = 1 << 10;
/// A search by lines finds every span, and `best` only one. With a higher k than this share of the
/// pattern's shortest word, spans are too common for that to pay.
const HIGHEST_RATE: f64 = 0.25;

/// A second engine for the pattern, which searches by lines. It is built when it is first needed.
pub(super) struct ByLines {
    options: Options,
    expr: Expr,
    backend: OnceLock<Option<Backend>>,
}

impl ByLines {
    /// `None` unless the best match of a line is the first of its cheapest spans, and the engine's
    /// own call is slower.
    pub fn new(options: &Options, expr: &Expr, backend: &Backend) -> Option<Self> {
        let suits = backend.allows_edits()
            && options.shared.kernel == Kernel::Auto
            && !(options.both_strands || options.is_circular)
            && (options.ties, options.overlapping) == (Ties::Longest, false)
            && options.max_cost.is_none_or(|k| k.of(expr) <= expr.cost_at(HIGHEST_RATE));
        suits.then(|| Self {
            options: options.clone().lines(true),
            expr: expr.clone(),
            backend: OnceLock::new(),
        })
    }

    fn backend(&self) -> Option<&Backend> {
        let build = || choice::one(&self.options, &self.expr).ok().filter(Backend::allows_edits);
        self.backend.get_or_init(build).as_ref()
    }
}

impl Searcher {
    /// The [`best`](Self::best) match of each text that has one, with the text's index, in order.
    /// For one pattern with edits, some hundreds of short texts take a fraction of the time that a
    /// loop would.
    ///
    /// ```
    /// let re = bitrex::Options::new().max_cost(1).build(r"Total: \d+")?;
    /// let hits = re.best_each(&["no sum", "Totl: 12"]);
    /// assert_eq!(Vec::from_iter(hits.iter().map(|(row, hit)| (*row, hit.range()))), [(1, 0..8)]);
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn best_each<T: AsRef<[u8]>>(&self, texts: &[T]) -> Vec<(usize, Match)> {
        let by_lines = self.0.by_lines.as_ref().filter(|_| texts.len() >= FEWEST_TEXTS);
        let by_lines = by_lines.and_then(|by_lines| by_lines.backend());
        let mut pace = Pace::default();
        // Each line comes with the index of its text, and where it starts and ends.
        let (mut hits, mut joined, mut lines) = (Vec::new(), Vec::new(), Vec::new());
        for (index, text) in texts.iter().map(T::as_ref).enumerate() {
            pace.step();
            if by_lines.is_some()
                && text.len() <= LONGEST_TEXT
                && self.direct(&Input::new(text)).is_some()
                && memchr::memchr(b'\n', text).is_none()
            {
                lines.push((index, joined.len()..joined.len() + text.len()));
                joined.extend_from_slice(text);
                joined.push(b'\n');
            } else if let Some(hit) = self.best(text) {
                hits.push((index, hit));
            }
        }
        let Some(backend) = by_lines else { return hits };
        let mut line = 0;
        for hit in backend.spans(Scope::whole(&joined)) {
            while lines[line].1.end < hit.end {
                line += 1;
            }
            let (index, hit) = (lines[line].0, hit.relative_to(lines[line].1.start));
            match hits.last_mut().filter(|last| last.0 == index) {
                Some(last) => last.1 = std::cmp::min_by_key(last.1, hit, |hit| hit.cost),
                None => hits.push((index, hit)),
            }
        }
        hits.sort_by_key(|hit| hit.0);
        hits
    }
}
