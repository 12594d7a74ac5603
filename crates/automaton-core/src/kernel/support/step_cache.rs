//! Steps of an automaton, remembered: the tables of a lazy DFA.
//!
//! A kernel with a slow step often meets few distinct states in real text. It spells each state as
//! a *key* of words, and the cache gives that key a [`Row`] with one step for each kind of symbol.
//! With three kinds, the first state has the steps 0 to 2, the second has 3 to 5, and following a
//! step is one addition and one load.
//!
//! What a step holds is the kernel's affair. The memory is bounded: once the cache [is
//! full](StepCache::is_full), the kernel [clears](StepCache::clear) it and goes on.

use hashbrown::HashTable;

/// A state of a [`StepCache`]: the index of its first step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row(pub u32);

/// States, each with a row of steps `S`.
#[derive(Debug)]
pub struct StepCache<S> {
    /// The steps in a row.
    width: usize,
    /// What a step is until it has been worked out.
    unknown: S,
    steps: Vec<S>,
    /// All the keys, and where each starts; the last entry is where the next will.
    words: Vec<u64>,
    starts: Vec<u32>,
    /// The states' numbers, by their keys.
    numbers: HashTable<u32>,
    /// Half the memory allowed. The steps may take this many bytes, and so may the keys.
    half: usize,
}

/// This bounds the hash table, where rows and keys are short.
const MOST_STATES: usize = 1 << 14;

fn hash(key: &[u64]) -> u64 {
    let mix = |hash: u64, word: &u64| {
        (hash.rotate_left(23) ^ word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    let hash = key.iter().fold(1, mix);
    hash ^ hash >> 32
}

impl<S: Copy> StepCache<S> {
    /// An empty cache that is full at about `bytes`.
    pub fn new(width: usize, unknown: S, bytes: usize) -> Self {
        let (steps, words, numbers) = (Vec::new(), Vec::new(), HashTable::new());
        Self { width, unknown, steps, words, starts: vec![0], numbers, half: bytes / 2 }
    }

    /// Takes all its memory now, so that no search allocates. No key is to be longer than
    /// `longest`.
    pub fn reserved(mut self, longest: usize) -> Self {
        let states = self.most_states() + 1;
        self.steps.reserve_exact(states * self.width);
        self.words.reserve_exact(self.half / 8 + longest);
        self.starts.reserve_exact(states);
        self.numbers = HashTable::with_capacity(states);
        self
    }

    /// Roughly the bytes that it has taken so far. They never fall.
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of::<S>() * self.steps.capacity()
            + 8 * self.words.capacity()
            + 12 * self.starts.capacity()
    }

    /// How many states fill it, if their keys are short.
    pub fn most_states(&self) -> usize {
        (self.half / size_of::<S>() / self.width).clamp(1, MOST_STATES)
    }

    /// Whether it must be cleared before more states are added.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.numbers.len() > self.most_states() || 8 * self.words.len() > self.half
    }

    /// Forgets every state. Their rows mean nothing from here on.
    pub fn clear(&mut self) {
        self.steps.clear();
        self.words.clear();
        self.starts.truncate(1);
        self.numbers.clear();
    }

    /// The row of the state with this key. A new state has only unknown steps.
    pub fn row_of(&mut self, key: &[u64]) -> Row {
        let Self { words, starts, numbers, .. } = self;
        let key_of =
            |&n: &u32| &words[starts[n as usize] as usize..starts[n as usize + 1] as usize];
        let next = numbers.len() as u32;
        let entry = numbers.entry(hash(key), |n| key_of(n) == key, |n| hash(key_of(n)));
        let number = *entry.or_insert(next).get();
        if number == next {
            words.extend_from_slice(key);
            starts.push(words.len() as u32);
            self.steps.resize(self.steps.len() + self.width, self.unknown);
        }
        Row(number * self.width as u32)
    }

    /// States are numbered from 0, in the order in which they came.
    #[inline]
    pub fn number(&self, row: Row) -> usize {
        row.0 as usize / self.width
    }

    /// The key of a state.
    pub fn key(&self, row: Row) -> &[u64] {
        let number = self.number(row);
        &self.words[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    /// The step out of a state, for the `kind`th kind of symbol.
    #[inline(always)]
    pub fn step(&self, row: Row, kind: usize) -> S {
        self.steps[row.0 as usize + kind]
    }

    /// As [`step`](Self::step), but `None` if the index is beyond all the rows. A kernel can give a
    /// huge `kind` to the symbols that it takes more slowly, so that the bounds check tests for
    /// them at no further cost.
    #[inline(always)]
    pub fn get(&self, row: Row, kind: usize) -> Option<S> {
        self.steps.get(kind.saturating_add(row.0 as usize)).copied()
    }

    /// All the steps out of a state, to change.
    #[inline]
    pub fn steps_mut(&mut self, row: Row) -> &mut [S] {
        &mut self.steps[row.0 as usize..][..self.width]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};
    use std::collections::HashMap;

    #[test]
    fn it_remembers_what_a_map_does() {
        fn property(keys: Vec<Vec<bool>>) -> bool {
            let (mut cache, mut plain) = (StepCache::new(3, 0usize, 400), HashMap::new());
            keys.iter().zip(1..).all(|(key, mark)| {
                if cache.is_full() {
                    cache.clear();
                    plain.clear();
                }
                let key: Vec<u64> = key.iter().take(3).map(|&bit| bit.into()).collect();
                let row = cache.row_of(&key);
                let known = std::mem::replace(&mut cache.steps_mut(row)[2], mark);
                cache.key(row) == key && known == plain.insert(key, mark).unwrap_or(0)
            })
        }
        QuickCheck::new().rng(Gen::from_size_and_seed(60, 1)).quickcheck(property as fn(_) -> _);
    }
}
