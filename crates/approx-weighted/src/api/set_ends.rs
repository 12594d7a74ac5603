//! The ends of a whole set in a stream, from those of its dictionary, its filtered patterns and its
//! other patterns.

use super::Approx;
use super::set::SetShared;
use crate::dictionary::WordEnds;
use crate::filtered::BoundedEnds;
use crate::model::{End, SetEnd};
use automaton_core::kernel::{Cursor, LONGEST_WINDOW, Overlapped, Scan, Scanner, Window};

pub(super) struct Merged {
    shared: Vec<Scanner<SetEnd>>,
    alone: Vec<(usize, Approx)>,
}

impl Merged {
    /// A prefilter must see the whole of a match, so the patterns whose matches have no bound get
    /// engines of their own.
    pub fn new(set: &SetShared) -> Self {
        let (encoding, mut shared, mut alone) = (set.encoding, Vec::new(), set.alone.clone());
        if let Some((words, _)) = &set.words {
            shared.push(Scanner::new(Overlapped(WordEnds(words.clone()), encoding), encoding));
        }
        if let Some(set) = &set.filtered {
            shared.push(Scanner::new(
                Overlapped(BoundedEnds(set.filtered.clone()), encoding),
                encoding,
            ));
            let engines = set.filtered.unbounded().map(|member| set.engine(member));
            alone.extend(engines.map(|(pattern, engine)| (pattern, engine.clone())));
        }
        Self { shared, alone }
    }
}

pub(super) struct Cursors {
    shared: Vec<Box<dyn Cursor<SetEnd>>>,
    alone: Vec<Box<dyn Cursor<End>>>,
    ends: Vec<End>,
}

impl Scan for Merged {
    type Hit = SetEnd;
    /// Whether the scan has begun. The true state is in the cursors, which can't be cloned, so this
    /// scan can't be shared among threads.
    type State = bool;
    type Scratch = Cursors;

    fn cold(&self) -> bool {
        false
    }

    fn scratch(&self) -> Cursors {
        let alone = self.alone.iter().map(|(_, engine)| engine.scanner().cursor()).collect();
        Cursors {
            shared: self.shared.iter().map(Scanner::cursor).collect(),
            alone,
            ends: Vec::new(),
        }
    }

    /// Each pattern that is searched alone may have an end at every offset.
    fn longest_window(&self) -> usize {
        let wanted =
            self.shared.iter().map(Scanner::longest_window).fold(LONGEST_WINDOW, usize::min);
        wanted.min((16 * LONGEST_WINDOW / (1 + self.alone.len())).max(1 << 13))
    }

    fn scan(
        &self,
        has_begun: &mut bool,
        cursors: &mut Cursors,
        window: Window<'_>,
        hits: &mut Vec<SetEnd>,
    ) {
        let (Cursors { shared, alone, ends }, first) = (cursors, hits.len());
        if !std::mem::replace(has_begun, true) {
            shared.iter_mut().for_each(|cursor| cursor.reset());
            alone.iter_mut().for_each(|cursor| cursor.reset());
        }
        shared.iter_mut().for_each(|cursor| cursor.scan(window, hits));
        for (cursor, &(pattern, _)) in alone.iter_mut().zip(&self.alone) {
            cursor.scan(window, ends);
            hits.extend(ends.drain(..).map(|end| SetEnd::new(pattern, end)));
        }
        hits[first..].sort_unstable();
    }
}
