//! How many patterns are searched for together: those of a set, and the words of one long list.

use super::{
    BuildCycles, Compiled, FILTER_CYCLES, KERNELS_CYCLES, PLAN_CYCLES, Plan, add_plain, compile,
    counters_cycles, is_as_written, keys,
};
use crate::bank::{Bank, Listed, Member, MemberKernel, Members};
use crate::costs::{Costs, WITH_SWAPS};
use crate::dictionary::{Dictionary, Leeway, WordScratch};
use crate::ends::{Counters, Myers, Scalar, Verified};
use crate::filter::set::{MOST_EDITS, SetFilter, Skeleton, Skeletons, Slices};
use crate::model::words::{Edge, Word, WordList, Words};
use crate::model::{Settings, Spec, Ties};
use crate::verify::Waves;
use automaton_core::kernel::{LONGEST_WINDOW, ListedWord, Pattern, Pool, listed_words};
use automaton_core::{Error, Expr, Kernel, Limits, Options};
use std::sync::Arc;

/// Fewer patterns than this are searched sooner in turn than through one filter.
const FEWEST_IN_BANK: usize = 4;
/// The same, for the words of one alternation, which the stream machine can take together.
const FEWEST_IN_LIST: usize = 24;
/// The most bytes of remembered steps for each of the many members of a bank.
const MEMBER_MEMO_BYTES: usize = 16 << 10;
/// With more words than this, a bank spends its time on compiling them, and has no room to keep them.
const MOST_WORDS_KEPT: usize = if cfg!(test) { 24 } else { 1 << 11 };
/// A bank may take so many times the bytes of its words.
const BANK_OVER_WORDS: usize = 256;
/// Roughly the processor cycles for one cell of a wave.
const CELL_CYCLES: usize = 12;

/// Whether plain words are worth setting apart for a [`dictionary`]. `Kernel::Lanes` asks for one.
pub(crate) fn takes_words(options: &Options, settings: &Settings) -> bool {
    matches!(options.kernel, Kernel::Auto | Kernel::Lanes)
        && !is_as_written(options, settings)
        && settings.allows_only(WITH_SWAPS)
        && settings.costs.least().is_some()
}

/// A dictionary of a set's plain words within `memory`, if it beats a bank. The words that it leaves go to `rest`.
pub(crate) fn set_words(
    options: Options,
    settings: &Settings,
    mut list: WordList,
    memory: usize,
    rest: &mut dyn FnMut(&WordList, Word<'_>),
) -> Option<Dictionary> {
    if list.len < FEWEST_IN_BANK {
        list.retain(&|_| false, rest);
        return None;
    }
    let words = list.finish(&options, rest)?;
    let count = words.list.iter().last().map_or(0, |word| word.pattern + 1);
    match dictionary(options, settings, words, memory, false) {
        Ok(mut dictionary) => {
            // A bank may take half of what is left, and engines of their own seldom take all the rest.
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

/// The same for an alternation of plain words. Only waves can list the matches of all its words as one pattern's.
pub(crate) fn list_words(spec: Spec<'_>) -> Result<Option<Dictionary>, Error> {
    let Spec { expr, max_cost, options, settings } = spec;
    let suits =
        options.kernel == Kernel::Auto && takes_words(&options, settings) && !spec.has_parts();
    let list = listed_words(expr, &options.limits);
    let len = list.clone().map_or(0, Iterator::count);
    let suits = suits && len >= FEWEST_IN_LIST && settings.costs.by_kind().is_some();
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

/// Gives the words back if a bank would be quicker, or if they are a list that waves can't take.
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
    // Under a matrix, waves count edits.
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
    // From each start, waves take their cells. An engine takes its building, and then little.
    let limit = |shape: usize| {
        let count = waves.count(wave_cap(shape));
        let starts = if shapes[shape].edges[0] == Edge::ANYWHERE { 2 * gaps[shape] + 1 } else { 1 };
        let BuildCycles { fixed, each } = PLAN_CYCLES;
        let is_quick =
            |count| CELL_CYCLES * waves.cells(count) * starts < fixed + each * lengths[shape][1];
        let rules_out = count.is_some_and(is_quick);
        let lists = rules_out && costs.is_some();
        Leeway { cap: caps[shape], gaps: gaps[shape], waves: count, lists, rules_out }
    };
    let limits = Vec::from_iter((0..shapes.len()).map(limit));
    if is_list && !used().all(|shape| limits[shape].lists) {
        return Err(Box::new(words));
    }
    let has_skeletons = !settings.has_swaps() && used().all(|shape| edits[shape] <= MOST_EDITS);
    let rival = match words.list.len {
        // A bank must not refuse what a dictionary has room for.
        _ if words.list.bytes().saturating_mul(BANK_OVER_WORDS) > memory => None,
        _ if options.kernel == Kernel::Lanes || !has_skeletons => None,
        ..MOST_WORDS_KEPT if !is_list => Some(keys::Rival::Bank),
        _ => Some(keys::Rival::LargeBank),
    };
    let spare = memory.saturating_sub(words.list.bytes()) / 2;
    let Some(keys::Chosen { index, leads }) =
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
        longest_window: ((LONGEST_WINDOW as f64 / leads) as usize).clamp(1 << 8, LONGEST_WINDOW),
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

/// The other kernels take time for each word of a long alternation, and a bank hardly does. It pays if all the
/// words can join it, and most offsets are the end of none.
pub(super) fn list(spec: Spec<'_>, memory: usize) -> Option<Bank> {
    let list = listed_words(spec.expr, &spec.options.limits)?;
    let len = list.clone().count();
    if spec.options.kernel != Kernel::Auto || len < FEWEST_IN_LIST {
        return None;
    }
    let entry = |(pattern, word): (_, ListedWord<'_>)| Listed {
        pattern,
        expr: Expr::concat(word.concat()),
        max_cost: spec.max_cost,
        bytes: 0,
    };
    let entries = list.enumerate().map(entry).collect();
    let (bank, _) = bank(spec.options, spec.settings, entries, (true, len), memory);
    bank.filter(|bank| bank.filter.is_sparse())
}

/// Which patterns of a set share a bank within `memory`, and which need engines of their own. A pattern joins
/// if its skeleton lets little through; or, where a vector kernel is asked for by name, if it has one.
pub(crate) fn set(
    options: Options,
    settings: &Settings,
    entries: Vec<Listed>,
    memory: usize,
) -> (Option<Bank>, Vec<Listed>) {
    let wanted = if options.kernel == Kernel::Auto { (false, FEWEST_IN_BANK) } else { (true, 1) };
    bank(options, settings, entries, wanted, memory)
}

/// A bank, if `fewest` patterns join it, and the patterns that don't.
fn bank(
    options: Options,
    settings: &Settings,
    entries: Vec<Listed>,
    (takes_any, fewest): (bool, usize),
    memory: usize,
) -> (Option<Bank>, Vec<Listed>) {
    let specs = Vec::from_iter(entries.iter().map(|entry| entry.spec(options, settings)));
    let drawn = (!is_as_written(&options, settings)).then(|| Skeletons::new(&specs));
    let Some(Skeletons { letters, odds, mut each }) = drawn.flatten() else {
        return (None, entries);
    };
    for (skeleton, entry) in each.iter_mut().zip(&entries) {
        skeleton.take_if(|skeleton| {
            !takes_any && !skeleton.pays(&odds, entry.expr.positions() as usize)
        });
    }
    if each.iter().flatten().count() < fewest {
        return (None, entries);
    }
    let (mut inside, mut rest) = (Vec::new(), Vec::new());
    for (entry, skeleton) in entries.into_iter().zip(&each) {
        if skeleton.is_some() { &mut inside } else { &mut rest }.push(entry);
    }
    // `Kernel::Streams` asks for slices whatever the window, and `Kernel::Lanes` for seeds wherever they can
    // be made and otherwise for patterns abreast.
    let (level, always_slices) = (
        letters.level(),
        (options.kernel != Kernel::Auto).then_some(options.kernel == Kernel::Streams),
    );
    let rival = |skeleton: &Skeleton| match always_slices {
        Some(true) => 0.0,
        Some(false) => 1e6,
        // Short windows are much dearer to slice, and no dearer to seed.
        None => 1.5 * Slices::cycles_for(skeleton, &odds, level),
    };
    let skeletons = each.into_iter().flatten().collect();
    let filter = SetFilter::new(letters, &odds, skeletons, &rival, always_slices, memory / 2);
    let members = members(options, settings, inside.len(), memory.saturating_sub(filter.bytes()));
    (Some(Bank::new(inside, filter, options.encoding(), members)), rest)
}

fn members(options: Options, settings: &Settings, count: usize, memory: usize) -> Members {
    let settings = Arc::new(settings.clone());
    Members::new(count, Box::new(move |entry| member(entry, options, &settings)), memory)
}

/// A member mostly searches short stretches, so it gets a kernel that takes no time to build. Its pattern
/// has a skeleton or is a plain word, so all that could be refused has been checked.
fn member(entry: &Listed, options: Options, settings: &Arc<Settings>) -> Member {
    let (expr, max_cost, own) = (entry.expr.clone(), entry.max_cost, settings.clone());
    let alone = Box::new(move || {
        Some(Plan::new(Spec { expr: &expr, max_cost, options, settings: &own }).ok()?.scanner())
    });
    let mut spec = entry.spec(options, settings);
    let memory = &mut spec.options.limits.memory;
    *memory = (*memory).max(Limits::default().memory).saturating_mul(2);
    let built =
        compile(spec, MEMBER_MEMO_BYTES, false, |Compiled { mut finder, chain, .. }| {
            add_plain(&mut finder, spec);
            let verifier = finder.verifier.clone();
            let long_stretch = match &chain {
                Some(chain) => {
                    let [plan, filter] =
                        [PLAN_CYCLES, FILTER_CYCLES].map(|cycles| cycles.of(&chain.model));
                    2 * (plan + filter) / Myers(chain.clone()).cycles()
                }
                None => 2 * KERNELS_CYCLES.of(verifier.model()) / counters_cycles(verifier.model()),
            };
            let kernel = match chain {
                _ if spec.needs_graph() => {
                    MemberKernel::Verified(Verified { verifier, is_anchored: false })
                }
                Some(chain) => MemberKernel::Scalar(Scalar::Chain(Myers(chain))),
                None => {
                    MemberKernel::Scalar(Scalar::Plain(Counters::new(verifier.model().clone())))
                }
            };
            Ok(Member { finder, kernel, long_stretch, alone })
        });
    built.expect("the pattern was checked when its set was built")
}
