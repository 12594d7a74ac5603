//! The plain words of a set, for matching all of a text: the core of a fuzzy join.
//!
//! A whole text can only be near words of about its own length, so the words are kept in a *bucket*
//! for each length. A bucket has an index of [keys] that names the words within a few edits of a
//! text, and [lanes] that count the edits of all its words at once. For `Berlen` and no limit on
//! the cost, the indexes of lengths 4 to 8 are asked first. If they give `Bergen` and `Berlin` at
//! one edit each, and two words are wanted, nothing is scanned.

mod codes;
mod distance;
mod keys;
mod lanes;
mod search;

pub(crate) use search::TEXTS_AT_ONCE;

use crate::list::PatternList;
use crate::options::Options;
use automaton_core::Kernel;
use automaton_core::kernel::vector::{self, Level};
use automaton_core::kernel::{Pace, Pool};
use codes::{Code, Codebook, WordReader};
use distance::Prices;
use keys::{Keys, Tolerance};
use lanes::Lanes;
use std::sync::OnceLock;

/// Where k allows so many edits that no piece of a word would be telling, the index is for this
/// many.
const NEAR_EDITS: usize = 2;
/// The fewest symbols for each edit at which pieces are telling.
const SYMBOLS_PER_EDIT: usize = 4;
/// Roughly the processor cycles for one step of Myers' bit vectors, on a vector or a machine word.
const STEP_CYCLES: f64 = 4.0;

/// What is known of a set whose patterns are all plain words.
pub(crate) struct Survey {
    /// The index of the pattern that has most symbols.
    pub longest: usize,
    /// About the least memory in which an engine can search a text for the words.
    pub engine_bytes: usize,
    /// Whether some word stands between assertions.
    pub has_anchors: bool,
}

impl Survey {
    /// `None` unless every pattern is a plain word, and the options let an engine take them as
    /// such.
    pub fn of(options: &Options, list: &PatternList) -> Option<Self> {
        takes_words(options).then_some(())?;
        let (mut reader, mut pace) = (WordReader::new(options), Pace::default());
        let (mut survey, mut longest) =
            (Self { longest: 0, engine_bytes: 0, has_anchors: false }, 0);
        let (extra, missing, wrong) = options.costs.defaults();
        let least = extra.min(missing).min(wrong);
        for (index, entry) in list.iter().enumerate() {
            pace.step();
            let (word, len) = (reader.read(entry)?, reader.word.len());
            let edits = (word.max_cost / least) as usize;
            // An engine keeps each symbol twice at most, and a key for each piece that the edits
            // call for.
            survey.engine_bytes += 4 * len + 16 * if edits < len { edits + 2 } else { 2 };
            survey.has_anchors |= word.has_anchors;
            if len > longest {
                (survey.longest, longest) = (index, len);
            }
        }
        Some(survey)
    }
}

fn takes_words(options: &Options) -> bool {
    options.shared.kernel == Kernel::Auto
        && options.tables.is_none()
        && options.overhang.is_none()
        && !options.costs.has_free_edit()
}

pub(crate) struct Lexicon {
    codes: Codebook,
    /// By code, its row in the lanes' tables.
    rows: Vec<u8>,
    /// By ascending length.
    buckets: Vec<Bucket>,
    prices: Prices,
    /// The greatest k, and the most gaps that any index allows.
    max_cost: u32,
    most_indexed_gaps: usize,
    /// A text that is longer than this is near no word.
    longest_text: usize,
    /// The keys that the memory limit allows each word.
    most_keys: usize,
    by_lines: bool,
    level: Level,
    scratch: Pool<search::Scratch>,
}

/// The words of one length. Its index and its lanes are each built when a text first needs them.
struct Bucket {
    len: usize,
    /// The codes of all the bucket's words, one word after the other.
    codes: Vec<Code>,
    /// By word, its index in the set and its k; and the greatest k.
    patterns: Vec<u32>,
    max_costs: Vec<u32>,
    max_cost: u32,
    has_one_max_cost: bool,
    /// The edits within which the bucket's index finds every word.
    indexed: Tolerance,
    keys: OnceLock<Option<Keys>>,
    lanes: OnceLock<Lanes>,
}

impl Lexicon {
    /// The plain words of a set, unless it has none; and the indices of its other patterns.
    pub fn new(options: &Options, list: &PatternList) -> (Option<Self>, Vec<usize>) {
        let suits =
            takes_words(options) && !options.whole_words && u32::try_from(list.len()).is_ok();
        let Some(prices) = Prices::of(&options.costs).filter(|_| suits) else {
            return (None, Vec::from_iter(0..list.len()));
        };
        let (mut reader, mut pace) = (WordReader::new(options), Pace::default());
        let (mut by_len, mut others) = (Vec::<(Vec<Code>, Vec<u32>, Vec<u32>)>::new(), Vec::new());
        for (index, entry) in list.iter().enumerate() {
            pace.step();
            let Some(word) = reader.read(entry) else {
                others.push(index);
                continue;
            };
            by_len.resize_with(by_len.len().max(reader.word.len() + 1), Default::default);
            let (codes, patterns, max_costs) = &mut by_len[reader.word.len()];
            codes.extend_from_slice(&reader.word);
            patterns.push(index as u32);
            max_costs.push(word.max_cost);
        }
        let filled = by_len.into_iter().filter(|words| !words.1.is_empty());
        let buckets = Vec::from_iter(filled.map(|words| Bucket::new(words, &prices)));
        let Some(max_cost) = buckets.iter().map(|bucket| bucket.max_cost).max() else {
            return (None, others);
        };
        // A sample tells the common codes from the rare ones.
        let mut uses = vec![1; reader.codes.len()];
        let sample = buckets.iter().flat_map(|bucket| bucket.codes.iter().step_by(7));
        sample.for_each(|&code| uses[usize::from(code)] += 1);
        let longest = buckets[buckets.len() - 1].len + (max_cost / prices.least_gap) as usize;
        let lexicon = Self {
            codes: reader.codes,
            rows: lanes::rows_of(&uses),
            prices,
            max_cost,
            most_indexed_gaps: buckets.iter().map(|bucket| bucket.indexed.gaps).max().unwrap_or(0),
            longest_text: longest.saturating_mul(options.shared.encoding().widest()),
            most_keys: options.shared.limits.memory / Keys::BYTES_PER_KEY / list.len(),
            by_lines: options.shared.lines,
            level: vector::level(options.shared.simd),
            scratch: Pool::new(Default::default),
            buckets,
        };
        (Some(lexicon), others)
    }
}

impl Bucket {
    fn new((codes, patterns, max_costs): (Vec<Code>, Vec<u32>, Vec<u32>), prices: &Prices) -> Self {
        let (len, max_cost) = (codes.len() / patterns.len(), *max_costs.iter().max().unwrap_or(&0));
        let edits = match (max_cost / prices.least) as usize {
            all if all * SYMBOLS_PER_EDIT <= len + SYMBOLS_PER_EDIT => all,
            all => all.min(NEAR_EDITS),
        };
        let gaps = edits.min((max_cost / prices.least_gap) as usize);
        Self {
            has_one_max_cost: max_costs.iter().all(|&own| own == max_cost),
            indexed: Tolerance { edits, gaps, has_swaps: prices.has_swaps },
            keys: OnceLock::new(),
            lanes: OnceLock::new(),
            len,
            codes,
            patterns,
            max_costs,
            max_cost,
        }
    }

    #[inline(always)]
    fn word(&self, number: usize) -> &[Code] {
        &self.codes[number * self.len..][..self.len]
    }

    /// The cost and the pattern of a word, if that cost is within the word's own k.
    #[inline(always)]
    fn offer(&self, word: usize, cost: u32) -> Option<(u32, usize)> {
        (self.has_one_max_cost || cost <= self.max_costs[word])
            .then(|| (cost, self.patterns[word] as usize))
    }

    /// Whether k allows more edits than the index is for.
    #[inline]
    fn is_partly_indexed(&self, lexicon: &Lexicon) -> bool {
        (self.indexed.edits as u64 + 1) * u64::from(lexicon.prices.least) <= self.max_cost.into()
    }

    /// The index, unless scanning the bucket is quicker.
    #[inline(always)]
    fn keys(&self, lexicon: &Lexicon) -> Option<&Keys> {
        let build = || {
            let count = self.patterns.len();
            let steps = match Lanes::width(self.len) {
                Some(width) => (count * width).div_ceil(vector::width(lexicon.level)),
                None => count * self.len.div_ceil(64),
            };
            // Texts of each length that the gaps allow come to this bucket.
            let scan = (steps * self.len * (2 * self.indexed.gaps + 1)) as f64 * STEP_CYCLES;
            Keys::new(&self.codes, self.len, self.indexed, lexicon.most_keys, scan)
        };
        self.keys.get_or_init(build).as_ref()
    }
}
