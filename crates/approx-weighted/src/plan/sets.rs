//! Which plain words go in a dictionary: those of a set, and those of one long list.
//!
//! A dictionary compiles no word, so it suits 100,000 names at k = 2. The index of factors has a
//! quicker scan for a few hundred barcodes. [`keys`] estimates both.

use super::factors::members;
use super::{is_as_written, keys};
use crate::costs::{Costs, WITH_SWAPS};
use crate::dictionary::{Dictionary, ShapeLimits, WordScratch};
use crate::filter::factors::{MOST_EDITS, MOST_ROWS};
use crate::model::words::{Edge, Word, WordList, Words};
use crate::model::{Settings, Spec, Ties, widened};
use crate::tuning::{
    BuildCycles, CHEAP_COSTS_TRIED, FACTORS_OVER_WORDS, FEWEST_EXACT_BRANCHES, FEWEST_IN_LIST,
    FEWEST_SHARED, MOST_IN_GAPS, MOST_WORDS_KEPT, PLAN_CYCLES, WAVE_CELL_CYCLES,
};
use crate::verify::Waves;
use automaton_core::kernel::{Kind, LONGEST_WINDOW, Pattern, Pool, listed_words};
use automaton_core::{Error, Expr, Kernel, MatchKind, Options};

/// Whether plain words are worth setting apart for a [`dictionary`]. `Kernel::Lanes` asks for one.
pub(crate) fn takes_words(options: &Options, settings: &Settings) -> bool {
    matches!(options.kernel, Kernel::Auto | Kernel::Lanes)
        && !is_as_written(options, settings)
        && settings.allows_only(WITH_SWAPS)
        && settings.costs.least().is_some()
}

/// A dictionary of a set's plain words within `memory`, if it beats the index of factors. `others`
/// is the number of the set's other patterns. The words that the dictionary doesn't take are handed
/// to `rest`.
pub(crate) fn set_words(
    options: Options,
    settings: &Settings,
    mut list: WordList,
    (others, memory): (usize, usize),
    rest: &mut dyn FnMut(&WordList, Word<'_>),
) -> Option<Dictionary> {
    // If the set has other patterns, their pass over the text finds a few exact words at no further
    // cost.
    let are_exact = settings.ceiling.is_none()
        && list.shapes.iter().all(|shape| shape.max_cost.unwrap_or(0) == 0);
    let go_along = options.kernel == Kernel::Auto
        && are_exact
        && others > 0
        && list.len < MOST_WORDS_KEPT.max(others);
    if list.len < FEWEST_SHARED || go_along {
        list.retain(&|_| false, rest);
        return None;
    }
    let words = list.finish(&options, rest)?;
    let count = words.list.iter().last().map_or(0, |word| word.pattern + 1);
    match dictionary(options, settings, words, memory, false) {
        Ok(mut dictionary) => {
            // The index of factors may take half of what is left, and engines of their own seldom
            // take all the rest.
            let spare = memory.saturating_sub(dictionary.bytes()) / 4;
            dictionary.members = Some(members(options, settings, count, spare));
            Some(dictionary)
        }
        Err(mut words) => {
            words.list.retain(&|_| false, rest);
            None
        }
    }
}

/// A dictionary for an alternation of plain words, if it beats the index of factors. All the words
/// are then one pattern, so the waves must be able to list every word's matches.
pub(crate) fn list_words(spec: Spec<'_>) -> Result<Option<Dictionary>, Error> {
    let Spec { expr, max_cost, options, settings } = spec;
    let suits =
        options.kernel == Kernel::Auto && takes_words(&options, settings) && !spec.needs_marks();
    let list = listed_words(expr, &options.limits);
    let len = list.clone().map_or(0, Iterator::count);
    let suits = suits
        && options.match_kind == MatchKind::Longest
        && len >= FEWEST_IN_LIST
        && settings.costs.by_kind().is_some();
    let Some(list) = list.filter(|_| suits) else {
        return Ok(None);
    };
    spec.check_cost()?;
    Pattern::check_shape(expr, &options.limits)?;
    let mut words = WordList::default();
    if !list.enumerate().all(|(index, word)| words.push(index, word, max_cost)) {
        return Ok(None);
    }
    let words = words.finish(&options, &mut |_, _| {}).filter(|words| words.list.len == len);
    let dictionary = words.and_then(|words| {
        let memory = options.limits.memory;
        dictionary(options, settings, words, memory, true).ok()
    });
    Ok(dictionary.filter(|dictionary| dictionary.bytes() <= options.limits.memory))
}

/// Whether a pattern, if it is a long alternation, can be searched for as a set of its branches.
/// The rule for ties must depend only on where a match lies.
pub(crate) fn may_split(spec: Spec<'_>) -> bool {
    let Spec { options, settings, .. } = spec;
    options.kernel == Kernel::Auto
        && !is_as_written(&options, settings)
        && !spec.needs_marks()
        && options.match_kind == MatchKind::Longest
        && settings.ties == Ties::Longest
        && !settings.overlaps
        && settings.overhang.is_none()
}

/// Whether an exact pattern is searched sooner as a set of its branches than by one automaton: it
/// is one choice, perhaps between assertions, with many branches or with long gaps in them.
pub(crate) fn is_long_alternation(expr: &Expr) -> bool {
    let mut items = expr.sequence().iter().filter(|it| !matches!(it.kind(), Kind::Assertion(..)));
    let (Some(choice), None) = (items.next(), items.next()) else { return false };
    let branches = if *choice.kind() == Kind::Union { choice.children() } else { &[] };
    let gaps = branches.iter().flat_map(Expr::sequence).filter_map(widened::optional_in_gap);
    let in_gaps = || gaps.filter(|&optional| optional > 1).map(u64::from).sum::<u64>();
    branches.len() >= FEWEST_EXACT_BRANCHES
        || branches.len() >= FEWEST_IN_LIST && in_gaps() >= MOST_IN_GAPS
}

/// Builds a dictionary. It gives the words back if the index of factors would be quicker, or if
/// they are one list and the waves can't list their matches.
fn dictionary(
    options: Options,
    settings: &Settings,
    words: Words,
    memory: usize,
    is_list: bool,
) -> Result<Dictionary, Box<Words>> {
    let (shapes, costs) = (&words.list.shapes, settings.costs.by_kind());
    let (least, least_gap) = (settings.costs.least().unwrap_or(1), settings.costs.least_gap());
    let caps = shapes.iter().map(|shape| shape.max_cost.into_iter().chain(settings.ceiling).min());
    let caps = Vec::from_iter(caps.map(Option::unwrap_or_default));
    let edits = Vec::from_iter(caps.iter().map(|cap| (cap / least) as usize));
    let gaps = Vec::from_iter(caps.iter().map(|cap| (cap / least_gap) as usize));
    // Under a matrix, the waves only count edits, each at a cost of 1.
    let wave_cap = |shape: usize| if costs.is_some() { caps[shape] } else { edits[shape] as u32 };
    let counts_gaps = costs.is_some() && settings.ties == Ties::FewestGaps;
    let most = (0..shapes.len()).map(wave_cap).max().unwrap_or(0);
    let each_one = [1, 1, 1, if settings.has_swaps() { 1 } else { Costs::FORBIDDEN }];
    let waves = Waves::new(costs.unwrap_or(each_one), counts_gaps, most);
    let plain_waves =
        costs.filter(|_| settings.has_swaps() && !counts_gaps).map(|[extra, missing, wrong, _]| {
            Waves::new([extra, missing, wrong, Costs::FORBIDDEN], false, most)
        });

    let mut lengths = vec![[usize::MAX, 0]; shapes.len()];
    for Word { shape, len, .. } in words.list.iter() {
        lengths[shape] = [lengths[shape][0].min(len), lengths[shape][1].max(len)];
    }
    let used = || (0..shapes.len()).filter(|&shape| lengths[shape][1] > 0);
    // Waves are used if their cells, from all the starts of a candidate, take less time than
    // building an engine for the word would.
    let limit = |shape: usize| {
        let count = waves.count(wave_cap(shape));
        let starts = if shapes[shape].edges[0] == Edge::ANYWHERE { 2 * gaps[shape] + 1 } else { 1 };
        let BuildCycles { fixed, each } = PLAN_CYCLES;
        let is_quick = |count| {
            WAVE_CELL_CYCLES * waves.cells(count) * starts < fixed + each * lengths[shape][1]
        };
        let rules_out = count.is_some_and(is_quick);
        let lists = rules_out && costs.is_some();
        ShapeLimits { cap: caps[shape], gaps: gaps[shape], waves: count, lists, rules_out }
    };
    let limits = Vec::from_iter((0..shapes.len()).map(limit));
    if is_list && !used().all(|shape| limits[shape].lists) {
        return Err(Box::new(words));
    }
    // The factors may take a matrix's cheapest pairs as free, and then allow fewer edits.
    let (_, least_left) = settings.costs.cheap_wrongs(CHEAP_COSTS_TRIED);
    let in_factors = Vec::from_iter(caps.iter().map(|cap| (cap / least_left) as usize));
    // A long word can share its edits among several factors.
    let most_edits = |shape: usize| MOST_EDITS * lengths[shape][0].div_ceil(MOST_ROWS);
    let has_factors = used().all(|shape| in_factors[shape] <= most_edits(shape));
    let rival = match words.list.len {
        // The index of factors must not refuse what a dictionary has room for.
        _ if words.list.bytes().saturating_mul(FACTORS_OVER_WORDS) > memory => None,
        _ if options.kernel == Kernel::Lanes || !has_factors => None,
        len => {
            Some(keys::Rival { keeps_words: len < MOST_WORDS_KEPT && !is_list, edits: &in_factors })
        }
    };
    let spare = memory.saturating_sub(words.list.bytes()) / 2;
    let Some(keys::Chosen { index, candidates }) =
        keys::index(&words, &edits, &gaps, spare, settings.has_swaps(), rival)
    else {
        return Err(Box::new(words));
    };
    let missing = costs.map_or(least, |costs| costs[1]);
    let may_be_empty = |shape: usize| {
        let [opening, closing] = shapes[shape].edges;
        lengths[shape][0] <= (caps[shape] / missing) as usize && opening.meets(closing)
    };
    Ok(Dictionary {
        longest: used().map(|shape| lengths[shape][1] + gaps[shape]).max().unwrap_or(0),
        longest_window: ((LONGEST_WINDOW as f64 / candidates) as usize)
            .clamp(1 << 8, LONGEST_WINDOW),
        can_match_empty: used().any(may_be_empty),
        ties: settings.ties,
        overlaps: settings.overlaps,
        members: None,
        work: Pool::new(WordScratch::default),
        words,
        index,
        waves,
        plain_waves,
        costs,
        limits,
    })
}
