//! Spans that lie close together, in one pass that takes no branch at their edges.
//!
//! When the attempt from one offset dies, the same entry of the table begins the next. In `to be`,
//! the entry of `\w+` for the space says "a span ended, and an attempt began", and that for `b`
//! says "an attempt began". The pass stops where it would have to go back: to an earlier end, as
//! `ab(cd)?` must in `abce`, or to an earlier start, as `abc|bd` must in `abd`.

use super::{Begin, Dfa, EMPTY, MATCHED, Table, UNKNOWN};
use crate::kernel::scan::{Pass, Queue, Window};
use crate::kernel::support::Row;

/// The mark of an entry whose symbol is the first of an attempt. Here [`MATCHED`] says that a span
/// ended before the symbol, and [`EMPTY`] that the pass must stop.
pub(super) const BEGAN: u32 = 1 << 29;

/// The pass ends after the first stretch of this many bytes in which no span ends.
const STRETCH: usize = Queue::ROOM;

impl Dfa {
    /// Fills `queue` with the spans from `from` on, as offsets of the window. The pattern
    /// must not match the empty string.
    #[inline(never)]
    pub(crate) fn successive(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        from: usize,
        queue: &mut Queue,
    ) -> Pass {
        let (alphabet, bytes) = (self.program.pattern.alphabet(), window.bytes);
        let mut row = self.first(table, Begin::Successive, || window.side_before(alphabet, from));
        let (mut start, mut at, mut count) = (from, from, 0);
        let is_stuck = 'pass: loop {
            let (stop, known) = (bytes.len().min(at + STRETCH), count);
            while at < stop {
                let (class, len) = alphabet.read(bytes, at);
                let mut entry = table.entries.step(Row(row), class.index());
                if entry & EMPTY != 0 {
                    entry = if entry == UNKNOWN {
                        self.learn_successive(table, row, class)
                    } else {
                        entry
                    };
                    if entry & EMPTY != 0 {
                        break 'pass true;
                    }
                }
                queue.set(2 * count, start);
                queue.set(2 * count + 1, at);
                count += usize::from(entry & MATCHED != 0);
                start = std::hint::select_unpredictable(entry & BEGAN != 0, at, start);
                (row, at) = (entry & !(MATCHED | BEGAN), at + len);
            }
            if count == known || count >= Queue::ROOM {
                break count == known;
            }
        };
        queue.hold(count);
        Pass { unfinished: start, stopped: at, is_stuck }
    }
}
