//! The groups of a match of a pattern with look-around.
//!
//! A search tries the ways through the pattern in order of preference, and never tries a fork twice
//! at one offset. It notes each edge of a group that it crosses, and each look-around. Then the
//! body of each positive look-around that has groups is searched likewise from where it was
//! crossed. As in Python's `regex`, a look-behind is read from right to left: after `1053`,
//! `(?<=(\d+)(\d+))` has `1` and `053`.

use super::LookArounds;
use crate::Span;
use crate::kernel::pattern::{Program, Reading, Step};
use crate::kernel::scan::Window;
use crate::kernel::support::Pace;
use rustc_hash::FxHashSet;

/// A step that a way has crossed, and the offset at which it did.
pub type Crossed = (Step, usize);

const UNSET: usize = usize::MAX;

impl LookArounds {
    /// The start and the end of each of `groups` groups, and the group that closes last, if a span
    /// of a whole text matches exactly. `program` is the program of the whole pattern.
    pub(crate) fn edges_of(
        &self,
        program: &Program,
        text: &Window<'_>,
        span: Span,
        groups: usize,
    ) -> Option<(Vec<usize>, usize)> {
        let encoding = program.pattern.alphabet().encoding();
        text.bytes.get(span.range())?;
        [span.start, span.end]
            .iter()
            .all(|&at| encoding.floor(text.bytes, at) == at)
            .then_some(())?;
        let (mut crossed, mut edges) = (Vec::new(), vec![UNSET; 2 * groups]);
        self.first_way((program, false), text, (span.start, Some(span.end)), &mut crossed)?;
        edges[..2].copy_from_slice(&[span.start, span.end]);
        let last_closed = self.set_edges(text, crossed, &mut edges);
        Some((edges, last_closed))
    }

    /// Sets the edges of groups that are `usize::MAX` so far, from the steps that a way through a
    /// whole text has crossed. A group has the last round in which it took part. Returns the group
    /// that closes last, or 0.
    pub fn set_edges(
        &self,
        text: &Window<'_>,
        mut crossed: Vec<Crossed>,
        edges: &mut [usize],
    ) -> usize {
        let mut last_closed = None;
        while let Some((step, at)) = crossed.pop() {
            let own = match step {
                Step::Save(edge) if edges[edge as usize] == UNSET => {
                    edges[edge as usize] = at;
                    last_closed.get_or_insert(edge as usize / 2);
                    None
                }
                Step::Look(look) => look.look_around().map(|number| &self.all[number]),
                _ => None,
            };
            let Some(own) = own.filter(|own| !own.body.around.is_negated) else { continue };
            let (around, first) = (&own.body.around, 2 * own.body.numbers.group as usize);
            if edges[first..][..2 * around.body.marks().groups as usize].contains(&UNSET) {
                let reading = Reading { is_backward: around.is_behind, saves: true };
                let program = own.with_groups.get_or_init(|| self.program(&own.body, reading));
                self.first_way((program, around.is_behind), text, (at, None), &mut crossed);
            }
        }
        last_closed.unwrap_or(0)
    }

    /// Appends to `crossed` the steps that the preferred way from the offset `from` crosses, or
    /// returns `None` if there is no way. If `to` is given, the way must end at that offset.
    fn first_way(
        &self,
        (program, is_backward): (&Program, bool),
        text: &Window<'_>,
        (from, to): (usize, Option<usize>),
        crossed: &mut Vec<Crossed>,
    ) -> Option<()> {
        let (pattern, alphabet, known) =
            (&*program.pattern, program.pattern.alphabet(), crossed.len());
        // The branches still to try: a step, an offset, and how much had been crossed by then.
        let (mut branches, mut tried) = (vec![(0, from, known)], FxHashSet::default());
        let mut pace = Pace::default();
        while let Some((mut number, mut at, kept)) = branches.pop() {
            crossed.truncate(kept);
            loop {
                pace.step();
                let step = program.steps[number as usize];
                number = match step {
                    Step::Accept if to.is_none_or(|to| to == at) => return Some(()),
                    Step::Symbol(set) if to != Some(at) => {
                        let (class, len) = if is_backward {
                            text.read_before(alphabet, at)
                        } else {
                            alphabet.read(text.bytes, at)
                        };
                        if !pattern.holds(set, class) {
                            break;
                        }
                        at = if is_backward { at - len } else { at + len };
                        number + 1
                    }
                    Step::Fork([only, same]) if only == same => only,
                    Step::Fork([first, second]) if tried.insert((number, at)) => {
                        branches.push((second, at, crossed.len()));
                        first
                    }
                    Step::Look(look) => {
                        let holds = match look.look_around() {
                            Some(own) => self.holds(text, own, at),
                            None => {
                                pattern.contexts().looks(text.context(pattern, at)).contains(look)
                            }
                        };
                        if !holds {
                            break;
                        }
                        crossed.push((step, at));
                        number + 1
                    }
                    Step::Save(_) | Step::Enter(_) | Step::Leave => {
                        crossed.push((step, at));
                        number + 1
                    }
                    _ => break,
                };
            }
        }
        crossed.truncate(known);
        None
    }
}
