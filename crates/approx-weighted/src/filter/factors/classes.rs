//! The classes of a set's patterns: counting them, giving their symbols codes, and working out what
//! each class is to a factor.
//!
//! For the patterns `cat` and `[bc]ow`, the letters `a`, `b`, `c`, `o`, `t` and `w` each get a
//! code, and all other symbols share code 0. The class `[bc]` becomes a [`FactorPosition`] with the
//! bits of two codes.

use super::codes::{CodeMap, ERASED, PADDED_LINE_BREAK};
use super::{FactorReach, MOST_ROWS, Symbols};
use crate::model::Settings;
use automaton_core::kernel::vector::ReducedAlphabet;
use automaton_core::kernel::{Alphabet, ClassId, Kind, Look, Pattern, Side, share_of};
use automaton_core::{Class, Expr, Options};
use rustc_hash::FxHashMap;

/// A deeper pattern has no factors, which bounds the recursion.
const MOST_DEPTH: usize = 48;
/// The symbols of a class are erased if one pattern with edits in so many has a loop of that class
/// inside it, and if they fill no more than this share of all the positions. `John\s+Smith` then
/// has the one factor `JohnSmith`.
const PATTERNS_PER_LOOP: u64 = 8;
const MOST_ERASED: f64 = 0.2;

/// The distinct classes and assertions of some patterns.
#[derive(Default)]
pub(super) struct ClassCounts<'a> {
    is_bytes: bool,
    /// The number of each class, by its address. Patterns share their leaves, so most classes are
    /// found here without hashing their members.
    by_address: FxHashMap<*const Class, usize>,
    by_value: FxHashMap<&'a Class, usize>,
    classes: Vec<CountedClass<'a>>,
    assertions: Vec<&'a Expr>,
    /// The word symbols of the Unicode word boundaries, on which all the patterns must agree.
    words: Option<&'a Class>,
    patterns_with_edits: u64,
}

struct CountedClass<'a> {
    class: &'a Class,
    positions: u64,
    /// How often the class is a loop in the middle of a pattern with edits.
    inner_loops: u64,
}

impl<'a> ClassCounts<'a> {
    pub fn new(is_bytes: bool) -> Self {
        Self { is_bytes, ..Self::default() }
    }

    /// Counts the classes of a pattern, and returns its number of nodes before expansion. `None` if
    /// the pattern is too deep, or if only its own engine can tell whether it is valid.
    pub fn add(&mut self, tree: &'a Expr, has_edits: bool) -> Option<usize> {
        let size = (tree.depth() <= MOST_DEPTH).then(|| self.count(tree))??;
        self.patterns_with_edits += u64::from(has_edits);
        if let (true, [_, inner @ .., _]) = (has_edits, tree.sequence()) {
            let loops =
                inner.iter().filter(|item| matches!(item.kind(), Kind::Repeat { max: None, .. }));
            for class in loops.filter_map(|item| item.children()[0].as_class()) {
                self.entry(class).inner_loops += 1;
            }
        }
        Some(size)
    }

    fn count(&mut self, expr: &'a Expr) -> Option<usize> {
        match expr.kind() {
            Kind::Class(class) => self.entry(class).positions += 1,
            Kind::Assertion(assertion, words) => {
                if let Some(words) = words {
                    (*self.words.get_or_insert(words) == words && !self.is_bytes).then_some(())?;
                }
                let is_same = |known: &&Expr| matches!(known.kind(), Kind::Assertion(own, wide) if own == assertion && wide.is_some() == words.is_some());
                if !self.assertions.iter().any(is_same) {
                    self.assertions.push(expr);
                }
            }
            _ => {}
        }
        expr.children().iter().try_fold(1, |size, child| Some(size + self.count(child)?))
    }

    #[inline]
    fn entry(&mut self, class: &'a Class) -> &mut CountedClass<'a> {
        let number = *self.by_address.entry(class).or_insert_with(|| {
            *self.by_value.entry(class).or_insert_with(|| {
                self.classes.push(CountedClass { class, positions: 0, inner_loops: 0 });
                self.classes.len() - 1
            })
        });
        &mut self.classes[number]
    }
}

/// What a position of some class is to a factor.
#[derive(Clone, Copy, Default)]
pub(super) struct FactorPosition {
    /// A bit for each code that can stand there for nothing.
    pub codes: u32,
    /// Whether the position may also stand for no code at all, for nothing: its symbol is erased,
    /// or is free to miss.
    pub may_vanish: bool,
    /// A bit for each [`Side`] that assertions may see in its symbols.
    pub sides: u8,
    symbols: Symbols,
}

/// The [`FactorPosition`] of every class that was counted.
pub(super) struct Positions {
    by_address: FxHashMap<*const Class, usize>,
    each: Vec<FactorPosition>,
    /// By side, the codes of the symbols in which assertions see it.
    by_side: [u32; Side::ALL.len()],
    /// By code, how many positions hold it. A position of several codes is shared among them.
    pub weights: Vec<f64>,
    /// The code of the padding that every position holds, as a bit; or 0 if there is no overhang.
    pub wildcard: u32,
    pub erased: Symbols,
    pub has_free_extras: bool,
}

impl Positions {
    /// Deals the codes, and works out each class's position. No pattern has a match that costs more
    /// than `most_cost`. `None` if some class is invalid in the mode, such as `é` in byte mode.
    pub fn new(
        counts: ClassCounts<'_>,
        options: &Options,
        settings: &Settings,
        most_cost: u32,
    ) -> Option<(Self, CodeMap)> {
        let (costs, mut loose) = (&settings.costs, *options);
        (loose.limits.positions, loose.limits.depth, loose.limits.memory) =
            (usize::MAX, 1, usize::MAX);
        let leaves = counts.classes.iter().map(|counted| Expr::class(counted.class.clone()));
        let leaves = Expr::concat(leaves.chain(counts.assertions.iter().map(|&leaf| leaf.clone())));
        let pattern = Pattern::compile(&leaves, &loose, &costs.text_classes(), Ok).ok()?;
        let alphabet = pattern.alphabet();

        // By counted class, the alphabet's classes that can stand at its positions for nothing.
        let held = Vec::from_iter(counts.classes.iter().map(|counted| {
            let free = costs.free_stand_ins(counted.class).map(|symbol| alphabet.class_of(symbol));
            Vec::from_iter(alphabet.classes_of(counted.class).into_iter().chain(free))
        }));
        let mut weights = vec![0.0; alphabet.count()];
        for (held, counted) in held.iter().zip(&counts.classes) {
            let share = counted.positions as f64 / held.len() as f64;
            held.iter().for_each(|class| weights[class.index()] += share);
        }

        let free = costs.free_extras().map(|symbol| alphabet.class_of(symbol));
        let mut erased_classes = Vec::from_iter(free.filter(|&class| class > ClassId::INVALID));
        let mut erased = costs
            .free_extras()
            .fold(Symbols::default(), |all, one| all | Symbols::between(one.0, one.0));
        let has_free_extras = !erased_classes.is_empty();
        let mut room = MOST_ERASED * weights.iter().sum::<f64>();
        for counted in &counts.classes {
            if counted.inner_loops * PATTERNS_PER_LOOP >= counts.patterns_with_edits.max(1) {
                let classes = alphabet.classes_of(counted.class);
                let weight: f64 = classes.iter().map(|class| weights[class.index()]).sum();
                if weight <= room {
                    (room, erased) = (room - weight, erased | Symbols::of(counted.class));
                    erased_classes.extend(classes);
                }
            }
        }
        erased_classes.iter().for_each(|class| weights[class.index()] = 0.0);

        let mut of_class = deal_codes(alphabet, &weights, settings.overhang.is_some());
        let count = of_class.iter().max().map_or(1, |&last| usize::from(last) + 1);
        let (mut by_side, mut by_code) = ([0; _], vec![0.0; count]);
        for class in alphabet.classes() {
            by_side[alphabet.side(class) as usize] |= 1 << of_class[class.index()];
            by_code[usize::from(of_class[class.index()])] += weights[class.index()];
        }
        erased_classes.iter().for_each(|class| of_class[class.index()] = ERASED);
        let within_lines =
            |symbols: Symbols| if options.lines { symbols.without_line_feed() } else { symbols };
        let position = |(held, counted): (&Vec<ClassId>, &CountedClass<'_>)| {
            let stand_ins =
                costs.free_stand_ins(counted.class).map(|one| Symbols::between(one.0, one.0));
            let mut position = FactorPosition {
                may_vanish: costs
                    .cheapest_missing(counted.class)
                    .is_some_and(|(cost, _)| cost == 0),
                symbols: within_lines(
                    stand_ins.fold(Symbols::of(counted.class), |all, one| all | one),
                ),
                ..FactorPosition::default()
            };
            for &class in held {
                position.sides |= 1 << alphabet.side(class) as u8;
                match of_class[class.index()] {
                    ERASED => position.may_vanish = true,
                    code => position.codes |= 1 << code,
                }
            }
            position
        };
        let each = held.iter().zip(&counts.classes).map(position).collect();

        let padding = padding(settings, most_cost, count as u8);
        if !padding.is_empty() {
            of_class[ClassId::EDGE.index()] = PADDED_LINE_BREAK;
        }
        let positions = Self {
            by_address: counts.by_address,
            each,
            by_side,
            weights: by_code,
            wildcard: if padding.is_empty() { 0 } else { 1 << count },
            erased: within_lines(erased),
            has_free_extras,
        };
        let codes = CodeMap {
            codes: ReducedAlphabet::new(alphabet, of_class, options.simd),
            count: count + usize::from(!padding.is_empty()),
            erased,
            padding,
        };
        Some((positions, codes))
    }

    #[inline]
    pub fn of(&self, class: &Class) -> &FactorPosition {
        &self.each[self.by_address[&std::ptr::from_ref(class)]]
    }

    /// The codes that may stand beside a match where an assertion holds. `sides` has the sides of
    /// the match's own symbol there, which is its first symbol if `is_start` is set, and otherwise
    /// its last.
    pub fn context(&self, look: Look, sides: u8, is_start: bool) -> u32 {
        let allows = |&outer: &Side| {
            let mut inner = Side::ALL.into_iter().filter(|&side| sides >> side as u8 & 1 == 1);
            inner.any(
                |inner| if is_start { look.holds(outer, inner) } else { look.holds(inner, outer) },
            )
        };
        // Code 0 is always allowed, because it stands at both ends of each block of text, even
        // where the haystack goes on.
        Side::ALL
            .into_iter()
            .filter(allows)
            .fold(1, |codes, side| codes | self.by_side[side as usize])
    }

    /// A bound on the text that an expression matches with no edit that costs anything.
    pub fn extent(&self, expr: &Expr) -> FactorReach {
        FactorReach::of(expr, &|class| self.of(class).symbols)
    }

    /// The fewest codes in a word of an expression.
    pub fn shortest(&self, expr: &Expr) -> usize {
        let children = expr.children().iter().map(|child| self.shortest(child));
        match *expr.kind() {
            Kind::Class(ref class) => usize::from(!self.of(class).may_vanish),
            Kind::Union => children.min().unwrap_or(0),
            Kind::Repeat { min, .. } => min as usize * children.sum::<usize>(),
            _ => children.sum(),
        }
    }
}

/// A code for each class of the alphabet. The cases of one letter share theirs, so that `(?i)cat`
/// is one string of codes and not eight. With `spares_one`, the last code is left unused.
fn deal_codes(alphabet: &Alphabet, weights: &[f64], spares_one: bool) -> Vec<u8> {
    let (mut groups, mut group_weights) = (FxHashMap::default(), vec![0.0; weights.len()]);
    let group_of = Vec::from_iter(alphabet.classes().zip(weights).map(|(class, &weight)| {
        let member = char::from_u32(alphabet.member(class).0).filter(|_| weight > 0.0);
        let folded = member.and_then(|member| member.to_uppercase().next()?.to_lowercase().next());
        let group = folded.map_or(class.index(), |key| *groups.entry(key).or_insert(class.index()));
        group_weights[group] += weight;
        group
    }));
    let (codes, last) = (
        ReducedAlphabet::assign_codes(&group_weights),
        (1 << ReducedAlphabet::BITS) - 1 - u8::from(spares_one),
    );
    group_of.iter().map(|&group| codes[group].min(last)).collect()
}

/// The [padding](super::codes) of an edge, from the text outwards. It has `wildcard` for each
/// symbol that hangs over at no further cost, and 0 for each that costs one more edit.
fn padding(settings: &Settings, most_cost: u32, wildcard: u8) -> Vec<u8> {
    let (Some(rate), Some(least)) = (settings.overhang, settings.costs.least_above_zero()) else {
        return Vec::new();
    };
    let costs = (1..=MOST_ROWS as u64).map(|hung| share_of(rate, hung));
    let code = |edits: &mut u32, cost: u32| {
        let is_edit = cost / least > *edits;
        *edits += u32::from(is_edit);
        Some(if is_edit { 0 } else { wildcard })
    };
    costs.take_while(|&cost| cost <= most_cost).scan(0, code).collect()
}
