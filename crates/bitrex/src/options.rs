//! What a search means, and which code runs it.

use crate::spellings::Spellings;
use approx_weighted::{Costs, Ties};
use automaton_core::{Expr, Kernel, Limits, MatchKind, Simd};
use re_syntax::Syntax;

/// The settings of a search. They [`build`](Self::build) a pattern, or [a set](Self::build_set).
///
/// By default the search is exact, for a pattern in the syntax of the `regex` crate.
///
/// ```
/// use bitrex::{Costs, Options};
///
/// // In a scan, a 0 is a cheap stand-in for an O.
/// let costs = Costs::uniform(3, 3, 3).with_wrong('0', 'O', 1);
/// let re = Options::new().costs(costs).max_cost(2).case_insensitive(true).build("oslo")?;
/// assert_eq!(["0SL0", "USLO"].map(|text| re.is_match(text)), [true, false]);
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    /// The settings that every engine has.
    pub(crate) shared: automaton_core::Options,
    pub(crate) syntax: Syntax,
    pub(crate) case_insensitive: bool,
    pub(crate) ignores_accents: bool,
    pub(crate) folds: [bool; 3],
    pub(crate) spellings: Spellings,
    pub(crate) multi_line: bool,
    pub(crate) dot_matches_new_line: bool,
    pub(crate) composes: bool,
    pub(crate) whole_words: bool,
    pub(crate) whole_lines: bool,
    pub(crate) anchor: Option<Anchor>,
    pub(crate) both_strands: bool,
    pub(crate) is_circular: bool,
    pub(crate) max_cost: Option<MaxCost>,
    pub(crate) best_only: bool,
    pub(crate) ceiling: Option<u32>,
    pub(crate) costs: Costs,
    pub(crate) overhang: Option<f64>,
    pub(crate) ties: Ties,
    pub(crate) overlapping: bool,
    pub(crate) all_spans: bool,
    pub(crate) engine: Engine,
    pub(crate) tables: Option<usize>,
    pub(crate) group_size: Option<usize>,
    pub(crate) cluster_size: Option<usize>,
}

/// k, the greatest cost of a match.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MaxCost {
    /// This cost.
    Cost(u32),
    /// This share of the symbols in the pattern's shortest word, rounded down. It is from 0 to
    /// below 1, and is taken as the decimal that was typed: 0.29 of 100 is 29.
    Rate(f64),
}

impl From<u32> for MaxCost {
    fn from(k: u32) -> Self {
        Self::Cost(k)
    }
}

impl MaxCost {
    pub(crate) fn of(self, expr: &Expr) -> u32 {
        match self {
            Self::Cost(k) => k,
            Self::Rate(rate) => expr.cost_at(rate),
        }
    }
}

/// The edge of the text at which a match must lie. In a search by lines it is the edge of a line,
/// and on the reverse strand that of the strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// As if the pattern began with `\A`.
    Start,
    /// As if it ended with `\z`.
    End,
    /// Both, so that a match is all of the text.
    Both,
}

/// A kind of difference that [`Options::fold`] removes from the text and the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fold {
    /// Compatibility forms such as `ﬁ` and `Ａ`, diacritics whether composed or not, the strokes of
    /// `Đ`, `ø` and `ł`, the dotless `ı`, and `ß`, which becomes `ss`.
    Letters,
    /// Each run of white space becomes one space. Soft hyphens and spaces of no width go. In a
    /// search by [lines](Options::lines), newlines stay.
    Space,
    /// Curly quotes become `'` and `"`, and dashes `-`.
    Punctuation,
}

/// Which algorithm searches. All but `Shortest` give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// `Approx` for all that only it takes, and otherwise `Glushkov` if the pattern fits its
    /// tables.
    #[default]
    Auto,
    /// Thompson's state-set simulation, for exact search.
    Thompson,
    /// The bit-parallel Glushkov automaton, for exact search.
    Glushkov,
    /// Yamamoto's dual position automaton, for exact search.
    DualPa,
    /// Bille's word-parallel simulation, for exact search.
    Bille,
    /// Approximate search, which also takes sets. It reports no empty match.
    Approx,
    /// Finds all the exact matches that have no other inside them. They may overlap. The pattern
    /// must not match the empty string.
    Shortest,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets k, the greatest cost of a match: a number, or a [`MaxCost`].
    ///
    /// Without it, k is 0; or, in a pattern with parts such as `(GATTACA){~1}GG`, edits fall only
    /// inside the parts.
    pub fn max_cost(self, k: impl Into<MaxCost>) -> Self {
        Self { max_cost: Some(k.into()), ..self }
    }

    /// Sets k to a [share](MaxCost::Rate) of the pattern's shortest word. In a set, each pattern
    /// gets its own k.
    pub fn error_rate(self, rate: f64) -> Self {
        self.max_cost(MaxCost::Rate(rate))
    }

    /// Makes each search report only what costs least in its text, ties included. With no
    /// [`max_cost`](Self::max_cost), that is the closest match, at any cost up to
    /// [`Limits::max_cost`]. The time follows the cost that is found.
    ///
    /// ```
    /// let re = bitrex::Options::new().best_only(true).build("harbour")?;
    /// let hits: Vec<_> = re.find_iter("a harbor, an arbor").map(|hit| (hit.range(), hit.cost)).collect();
    /// assert_eq!(hits, [(2..8, 1)]);
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn best_only(self, yes: bool) -> Self {
        Self { best_only: yes, ..self }
    }

    /// Leaves out the matches that cost more than this, whatever k and the parts allow. In a
    /// pattern with no k and no part it stands for k.
    /// [`raise_ceiling`](crate::Searcher::raise_ceiling) starts from it.
    pub fn ceiling(self, cost: u32) -> Self {
        Self { ceiling: Some(cost), ..self }
    }

    /// Sets what each edit costs. By default each costs 1, and swaps are forbidden. Where the
    /// pattern ignores letter case or accents, so do the costs.
    pub fn costs(self, costs: Costs) -> Self {
        Self { costs, ..self }
    }

    /// Lets the pattern's word run off an edge of the text. The n symbols that hang over one edge
    /// cost ⌊`rate` × n⌋.
    pub fn overhang(self, rate: impl Into<Option<f64>>) -> Self {
        Self { overhang: rate.into(), ..self }
    }

    /// Sets which of two matches of equal cost comes first.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Sets which of the exact matches that start leftmost is reported: the longest, or the first
    /// as in Perl and the `regex` crate. The first match goes with no edit.
    ///
    /// ```
    /// let quoted = bitrex::Options::new().match_kind(bitrex::MatchKind::First).build("'(.*?)'")?;
    /// assert_eq!(quoted.replace_all("'north', 'south'", "<$1>"), "<north>, <south>");
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn match_kind(mut self, kind: MatchKind) -> Self {
        self.shared.match_kind = kind;
        self
    }

    /// Lets the matches of one pattern overlap, unless they share a start or an end.
    pub fn overlapping(self, yes: bool) -> Self {
        Self { overlapping: yes, ..self }
    }

    /// Makes every non-empty substring within k a match of
    /// [`find_iter`](crate::Searcher::find_iter), with its own cost. They come by start and then
    /// end, and are found as they are asked for: a text may have very many.
    ///
    /// ```
    /// let products = bitrex::Options::new().all_spans(true).build("GGC.{1,9}TTC")?;
    /// assert_eq!(Vec::from_iter(products.find_iter("GGCAATTCAATTC").map(|hit| hit.range())), [0..8, 0..13]);
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn all_spans(self, yes: bool) -> Self {
        Self { all_spans: yes, ..self }
    }

    /// Sets the notation. Under [`Syntax::Iupac`], U is read as T, in the pattern and in the text.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Ignores letter case, as `(?i)` does.
    pub fn case_insensitive(self, yes: bool) -> Self {
        Self { case_insensitive: yes, ..self }
    }

    /// Ignores accents: a letter matches all that have its base letter under canonical
    /// decomposition. Diacritics that stand as marks of their own are skipped, but on [both
    /// strands](Self::both_strands) or a [circle](Self::circular).
    pub fn ignore_accents(self, yes: bool) -> Self {
        Self { ignores_accents: yes, ..self }
    }

    /// Rewrites the text and the pattern's letters before the search, so that these kinds of
    /// difference cost nothing.
    ///
    /// Spans and groups are those of the original text. A span takes all of each symbol that it has
    /// a part of, and the marks on its last letter. Costs and CIGARs count folded symbols.
    ///
    /// ```
    /// use bitrex::{Fold, Options};
    ///
    /// let re = Options::new().fold([Fold::Letters, Fold::Space]).build("the office")?;
    /// let text = "in the\n   ofﬁce";
    /// assert_eq!(&text[re.find(text).unwrap().range()], "the\n   ofﬁce");
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn fold(mut self, kinds: impl IntoIterator<Item = Fold>) -> Self {
        self.folds = Default::default();
        kinds.into_iter().for_each(|kind| self.folds[kind as usize] = true);
        self
    }

    /// Lets `^` and `$` hold at each line, as `(?m)` does.
    pub fn multi_line(self, yes: bool) -> Self {
        Self { multi_line: yes, ..self }
    }

    /// Lets `.` match a newline, as `(?s)` does.
    pub fn dot_matches_new_line(self, yes: bool) -> Self {
        Self { dot_matches_new_line: yes, ..self }
    }

    /// Composes the accents of the pattern's literal symbols, for a search of text that is in
    /// Unicode's form NFC. The pattern's loops and ranges stay as they were written.
    pub fn compose(self, yes: bool) -> Self {
        Self { composes: yes, ..self }
    }

    /// Makes a symbol a byte rather than a character, and reads the pattern as under `(?-u)`.
    pub fn bytes(mut self, yes: bool) -> Self {
        self.shared.bytes = yes;
        self
    }

    /// Searches each line as if it were the whole text, in one pass: no match or edit crosses a
    /// `\n`, and `^` and `$` hold beside one.
    pub fn lines(mut self, yes: bool) -> Self {
        self.shared.lines = yes;
        self
    }

    /// Lets no word character stand directly before or after a match. Where the pattern starts or
    /// ends with a word character, so does the match: no edit takes in the space beside a word.
    pub fn whole_words(self, yes: bool) -> Self {
        Self { whole_words: yes, ..self }
    }

    /// Makes a match start where a line does, and end where one does. Lines end with LF, CRLF or
    /// CR.
    pub fn whole_lines(self, yes: bool) -> Self {
        Self { whole_lines: yes, ..self }
    }

    /// Makes a match lie at an edge of the text.
    pub fn anchor(self, anchor: impl Into<Option<Anchor>>) -> Self {
        Self { anchor: anchor.into(), ..self }
    }

    /// Also searches the reverse complement of the text, and ignores letter case. A site that reads
    /// the same on both strands is found on each. In a text or line that has U and no T, the
    /// partner of A is U.
    ///
    /// Each call then reads all of its [`Input`](crate::Input), even to give the first match.
    pub fn both_strands(self, yes: bool) -> Self {
        Self { both_strands: yes, ..self }
    }

    /// Takes the text for a circle, such as a plasmid. A match that is no longer than the text may
    /// cross its origin, and then ends above its length:
    /// [`Match::bytes_in`](crate::Match::bytes_in) gives its text. No match is empty.
    ///
    /// Assertions see round the origin, so `^` and `$` don't hold there, and look-around must have
    /// a bound. An [`Input`](crate::Input) that is anchored or is not all of the text is an arc,
    /// and no match leaves it.
    ///
    /// ```
    /// let (site, plasmid) = (bitrex::Options::new().circular(true).build("GAATTC")?, "TTCAAAAAAAGAA");
    /// let hit = site.find(plasmid).unwrap();
    /// assert_eq!((hit.range(), &*hit.bytes_in(plasmid)), (10..16, &b"GAATTC"[..]));
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn circular(self, yes: bool) -> Self {
        Self { is_circular: yes, ..self }
    }

    /// Sets what building may take.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.shared.limits = limits;
        self
    }

    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Chooses the code that scans the text, such as the published algorithm alone.
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.shared.kernel = kernel;
        self
    }

    /// Sets the widest vectors to use.
    pub fn simd(mut self, simd: Simd) -> Self {
        self.shared.simd = simd;
        self
    }

    /// Sets t, the number of tables of [`Engine::Glushkov`] or [`Engine::Approx`].
    pub fn tables(self, t: impl Into<Option<usize>>) -> Self {
        Self { tables: t.into(), ..self }
    }

    /// Sets K, the states in a group of [`Engine::DualPa`].
    pub fn group_size(self, k: impl Into<Option<usize>>) -> Self {
        Self { group_size: k.into(), ..self }
    }

    /// Sets x, the size of a cluster of [`Engine::Bille`].
    pub fn cluster_size(self, x: impl Into<Option<usize>>) -> Self {
        Self { cluster_size: x.into(), ..self }
    }

    pub(crate) fn ignores_case(&self) -> bool {
        self.case_insensitive || self.both_strands
    }

    pub(crate) fn folds(&self, kind: Fold) -> bool {
        self.folds[kind as usize]
    }

    pub(crate) fn has_folds(&self) -> bool {
        self.folds.contains(&true)
    }

    /// Whether ignoring accents takes the marks out of the text.
    pub(crate) fn skips_marks(&self) -> bool {
        self.ignores_accents && !(self.both_strands || self.is_circular || self.shared.bytes)
    }

    /// Whether each class is widened to the accented forms of its letters. Folded letters have no
    /// such forms.
    pub(crate) fn widens_to_accents(&self) -> bool {
        self.ignores_accents && !self.folds(Fold::Letters)
    }

    pub(crate) fn has_ceiling(&self) -> bool {
        self.best_only || self.ceiling.is_some()
    }

    /// Whether the search must know how long a match can be.
    pub(crate) fn needs_reach(&self) -> bool {
        self.is_circular || self.all_spans
    }

    pub(crate) fn reads_u_as_t(&self) -> bool {
        self.syntax == Syntax::Iupac
    }
}
