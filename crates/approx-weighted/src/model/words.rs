//! Many plain words in one array, with a *code* of two bytes for each of their classes.
//!
//! A word is *plain* if it is a row of classes with at most one assertion at each end, and each of
//! its classes has a code. No two classes with codes share a symbol, so a symbol of the text has at
//! most one code too. `(?i)\bcat\b` is plain, with three classes of two symbols each. Among words
//! of `ACGT`, the word `ACGN` with `N` for any base is not.

use automaton_core::kernel::{Alphabet, ClassId, Kind, Look, Pattern, Side, order_by};
use automaton_core::{Class, Expr, Options};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Codes are numbered from 1, the commonest first.
pub(crate) type Code = u16;
/// `NO_CODE` stands in a text for a symbol that has no code, and `LINE_BREAK` for a line break in a
/// search by lines.
pub(crate) const NO_CODE: Code = 0;
pub(crate) const LINE_BREAK: Code = Code::MAX;
/// So many codes are compared at once, and may be read past the end of a word or a text.
pub(crate) const AT_ONCE: usize = 4;

/// Four values stand before each word's codes: the two halves of its pattern's index, its shape and
/// its length.
const HEADER: usize = 4;
const ABSENT: u32 = u32::MAX;
const MOST_CLASSES: usize = LINE_BREAK as usize - 1;
/// The most distinct pairs of assertions among the words. Each pair is looked for in a pass of its
/// own.
const MOST_EDGE_PAIRS: usize = 8;

/// The offsets at which a word may start or end: a bit for each pair of [`Side`]s around one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge(u64);

impl Edge {
    pub const ANYWHERE: Self = Self(u64::MAX);

    fn of(look: Option<Look>) -> Self {
        let Some(look) = look else { return Self::ANYWHERE };
        let pairs = Side::ALL.iter().flat_map(|&before| Side::ALL.map(|after| (before, after)));
        let holding = pairs.filter(|&(before, after)| look.holds(before, after));
        Self(holding.fold(0, |bits, (before, after)| bits | 1 << (8 * before as u8 + after as u8)))
    }

    #[inline(always)]
    pub fn holds(self, before: Side, after: Side) -> bool {
        self.0 >> (8 * before as u8 + after as u8) & 1 == 1
    }

    /// Whether the edge holds only where the text starts, or after `\n`.
    fn starts_line(self) -> bool {
        self.0 >> (8 * (Side::LineFeed as u8 + 1)) == 0
    }

    /// Whether both edges can hold at one offset.
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// What many words have in common: their k and their assertions.
pub(crate) struct Shape {
    pub max_cost: Option<u32>,
    /// Where the word may start, and where it may end.
    pub edges: [Edge; 2],
    assertions: [Option<Expr>; 2],
}

/// One word of the array.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    /// The index of the word's header in the array.
    pub place: u32,
    pub pattern: usize,
    pub shape: usize,
    pub len: usize,
    /// The word's codes, and at least [`AT_ONCE`] more.
    pub padded: &'a [Code],
}

impl<'a> Word<'a> {
    #[inline]
    pub fn codes(&self) -> &'a [Code] {
        &self.padded[..self.len]
    }
}

/// A class, and how often it stands in a word.
type Leaf = (Expr, u64);

/// Words as they are collected. Until [`finish`](Self::finish), their classes are numbered as they
/// come, and may overlap.
#[derive(Default)]
pub(crate) struct WordList {
    array: Vec<Code>,
    /// By pattern, the place of its word, or [`ABSENT`].
    places: Vec<u32>,
    pub len: usize,
    pub shapes: Vec<Shape>,
    shape_numbers: FxHashMap<(Option<u32>, [Option<Look>; 2]), u16>,
    edge_pairs: Vec<[Option<Look>; 2]>,
    /// The word symbols of the Unicode word boundaries, on which all the words must agree.
    wide: Option<Class>,
    leaves: Vec<Leaf>,
    numbers: FxHashMap<Class, Code>,
    /// By [`Class::quick_hash`], the number of the class that was last seen with that hash. Most
    /// classes are found here, with no full hashing.
    recent: Vec<Code>,
    /// The array and the classes as they were read, if some code has several spellings: `(?i)Anna`
    /// has two of `a`.
    as_typed: Option<(Vec<Code>, Vec<Leaf>)>,
}

impl WordList {
    /// Adds a pattern that is `body` between `before` and `after`, if it may be a plain word.
    /// Indices must ascend.
    pub fn push(&mut self, pattern: usize, row: [&[Expr]; 3], max_cost: Option<u32>) -> bool {
        let place = self.array.len();
        let is_added = self.append(pattern, row, max_cost).is_some();
        if is_added {
            self.places.resize(pattern, ABSENT);
            self.places.push(place as u32);
            self.len += 1;
        } else {
            self.array.truncate(place);
        }
        is_added
    }

    /// The assertions at the start of an expression, what follows, and the assertions at its end.
    pub fn row_of(expr: &Expr) -> [&[Expr]; 3] {
        let (items, is_look) =
            (expr.sequence(), |item: &&Expr| matches!(item.kind(), Kind::Assertion(..)));
        let (before, rest) = items.split_at(items.iter().take_while(is_look).count());
        let (body, after) =
            rest.split_at(rest.len() - rest.iter().rev().take_while(is_look).count());
        [before, body, after]
    }

    fn append(
        &mut self,
        pattern: usize,
        [before, body, after]: [&[Expr]; 3],
        max_cost: Option<u32>,
    ) -> Option<()> {
        let len = Code::try_from(body.len()).ok().filter(|&len| len > 0)?;
        let pattern = u32::try_from(pattern).ok()?;
        u32::try_from(self.array.len() + HEADER + body.len()).ok()?;
        body.iter().all(|item| item.as_class().is_some()).then_some(())?;
        let shape = self.shape(before, after, max_cost)?;
        self.array.extend([pattern as u16, (pattern >> 16) as u16, shape, len]);
        for leaf in body {
            let number = self.number(leaf)?;
            self.array.push(number);
        }
        Some(())
    }

    fn shape(&mut self, before: &[Expr], after: &[Expr], max_cost: Option<u32>) -> Option<u16> {
        let mut look = |side: &[Expr]| match side {
            [] => Some(None),
            [only] => {
                let Kind::Assertion(assertion, words) = only.kind() else { return None };
                let agrees =
                    |words: &Class| self.wide.get_or_insert_with(|| words.clone()) == words;
                words
                    .as_ref()
                    .is_none_or(agrees)
                    .then(|| Some(Look::new(*assertion, words.is_some())))
            }
            _ => None,
        };
        let looks = [look(before)?, look(after)?];
        if let Some(&number) = self.shape_numbers.get(&(max_cost, looks)) {
            return Some(number);
        }
        if !self.edge_pairs.contains(&looks) {
            (self.edge_pairs.len() < MOST_EDGE_PAIRS).then(|| self.edge_pairs.push(looks))?;
        }
        let number = u16::try_from(self.shapes.len()).ok()?;
        let assertions = [before, after].map(|side| side.first().cloned());
        self.shapes.push(Shape { max_cost, edges: looks.map(Edge::of), assertions });
        self.shape_numbers.insert((max_cost, looks), number);
        Some(number)
    }

    #[inline]
    fn number(&mut self, leaf: &Expr) -> Option<Code> {
        let class = leaf.as_class().filter(|class| class.ranges().len() > 0)?;
        self.recent.resize(256, LINE_BREAK);
        let recent = &mut self.recent[usize::from(class.quick_hash())];
        let known = self.leaves.get(usize::from(*recent)).and_then(|known| known.0.as_class());
        if known.is_none_or(|known| !std::ptr::eq(known, class) && known != class) {
            *recent = match self.numbers.get(class) {
                Some(&number) => number,
                None if self.leaves.len() == MOST_CLASSES => return None,
                None => {
                    self.numbers.insert(class.clone(), self.leaves.len() as Code);
                    self.leaves.push((leaf.clone(), 0));
                    self.leaves.len() as Code - 1
                }
            };
        }
        self.leaves[usize::from(*recent)].1 += 1;
        Some(*recent)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.array[..]) * (1 + usize::from(self.as_typed.is_some()))
            + size_of_val(&self.places[..])
    }

    #[inline(always)]
    pub fn at(&self, place: u32) -> Word<'_> {
        let (header, padded) = self.array[place as usize..].split_at(HEADER);
        let pattern = usize::from(header[0]) | usize::from(header[1]) << 16;
        Word { place, pattern, shape: header[2].into(), len: header[3].into(), padded }
    }

    #[inline]
    pub fn of_pattern(&self, pattern: usize) -> Option<Word<'_>> {
        self.places.get(pattern).filter(|&&place| place != ABSENT).map(|&place| self.at(place))
    }

    /// By ascending index.
    pub fn iter(&self) -> impl Iterator<Item = Word<'_>> {
        self.places.iter().filter(|&&place| place != ABSENT).map(|&place| self.at(place))
    }

    /// The classes of a word, each with the spelling that it has there.
    pub fn typed(&self, word: Word<'_>) -> impl Iterator<Item = &Expr> {
        let (array, leaves) =
            self.as_typed.as_ref().map_or((&self.array, &self.leaves), |(a, l)| (a, l));
        let numbers = &array[word.place as usize + HEADER..][..word.len];
        numbers.iter().map(|&number| &leaves[usize::from(number)].0)
    }

    /// A word as the pattern that it was.
    pub fn expr(&self, word: Word<'_>) -> Expr {
        let [before, after] = &self.shapes[word.shape].assertions;
        Expr::concat(before.iter().chain(self.typed(word)).chain(after).cloned())
    }

    /// Takes out the words that are not `wanted`, and hands each to `dropped` first.
    pub fn retain(
        &mut self,
        wanted: &dyn Fn(Word<'_>) -> bool,
        dropped: &mut dyn FnMut(&Self, Word<'_>),
    ) {
        for pattern in 0..self.places.len() {
            if let Some(word) = self.of_pattern(pattern).filter(|&word| !wanted(word)) {
                dropped(self, word);
                (self.places[pattern], self.len) = (ABSENT, self.len - 1);
            }
        }
    }

    /// Gives codes to the commonest classes that don't overlap. Each word that has some other class
    /// is handed to `dropped`. If some class is invalid in the mode, such as `é` in byte mode,
    /// every word is dropped.
    pub fn finish(
        mut self,
        options: &Options,
        dropped: &mut dyn FnMut(&Self, Word<'_>),
    ) -> Option<Words> {
        let mut loose = *options;
        (loose.limits.positions, loose.limits.depth) = (usize::MAX, 2);
        loose.limits.memory = usize::MAX;
        let looks = self.shapes.iter().flat_map(|shape| shape.assertions.iter().flatten());
        let leaves = self.leaves.iter().map(|leaf| &leaf.0);
        let all = Expr::concat(looks.chain(leaves).cloned());
        let Ok(pattern) = Pattern::compile(&all, &loose, &[], Ok) else {
            self.retain(&|_| false, dropped);
            return None;
        };
        let alphabet = pattern.alphabet();
        let mut of_class = vec![NO_CODE; alphabet.count()];
        let mut of_number = vec![NO_CODE; self.leaves.len()];
        let mut codes = vec![(Expr::nothing(), 0)];
        let mut uses = FxHashMap::<Class, u64>::default();
        let sets = Vec::from_iter(
            self.leaves.iter().filter_map(|leaf| Some(leaf.0.as_class()?.unspelt())),
        );
        sets.iter()
            .zip(&self.leaves)
            .for_each(|(set, leaf)| *uses.entry(set.clone()).or_default() += leaf.1);
        self.as_typed =
            (uses.len() < sets.len()).then(|| (self.array.clone(), self.leaves.clone()));
        let mut of_set = FxHashMap::default();
        for number in order_by(sets.len(), &|number| !(uses[&sets[number]] as f32).to_bits()) {
            let (set, code) = (&sets[number], codes.len() as Code);
            let held = alphabet.classes_of(set);
            if held.iter().all(|class| of_class[class.index()] == NO_CODE) {
                held.iter().for_each(|class| of_class[class.index()] = code);
                of_set.insert(set, code);
                codes.push((self.leaves[number].0.clone(), uses[set]));
            }
            of_number[number] = of_set.get(set).copied().unwrap_or(NO_CODE);
        }
        of_class[ClassId::EDGE.index()] = LINE_BREAK;
        if of_number.contains(&NO_CODE) {
            let is_code = |&number: &Code| of_number[usize::from(number)] != NO_CODE;
            self.retain(&|word| word.codes().iter().all(is_code), dropped);
        }
        for &place in self.places.iter().filter(|&&place| place != ABSENT) {
            let (header, rest) = self.array[place as usize..].split_at_mut(HEADER);
            let word = &mut rest[..header[3].into()];
            word.iter_mut().for_each(|number| *number = of_number[usize::from(*number)]);
        }
        self.array.extend([NO_CODE; AT_ONCE]);
        self.array.shrink_to_fit();
        (self.leaves, self.numbers) = (codes, FxHashMap::default());
        let of_byte = std::array::from_fn(|byte| {
            let class = alphabet.read(&[byte as u8], 0).0;
            (of_class[class.index()], alphabet.side(class))
        });
        let start_lines = self.shapes.iter().all(|shape| shape.edges[0].starts_line());
        (self.len > 0).then_some(Words { list: self, pattern, of_class, of_byte, start_lines })
    }
}

/// Plain words, with the code of each symbol of a text.
pub(crate) struct Words {
    /// The words. Each number in them is now a code.
    pub list: WordList,
    /// A pattern that has each class and assertion once. It supplies the alphabet.
    pattern: Arc<Pattern>,
    pub of_class: Vec<Code>,
    /// The code and the side of each byte that is a symbol by itself.
    pub of_byte: [(Code, Side); 256],
    /// Whether every word must start a line.
    pub start_lines: bool,
}

impl Words {
    #[inline]
    pub fn alphabet(&self) -> &Alphabet {
        self.pattern.alphabet()
    }

    pub fn has_assertions(&self) -> bool {
        !self.pattern.looks().is_empty()
    }

    /// How often each code stands in the words, from code 1.
    pub fn counts(&self) -> impl ExactSizeIterator<Item = u64> {
        self.list.leaves[1..].iter().map(|leaf| leaf.1)
    }
}
