//! The groups of an exact match, in one pass, for a pattern that is a row of classes and their
//! repetitions.
//!
//! Most patterns for fields are such a row, as `(\w+)@(\w+)\.org` is. The way that `regex` prefers
//! lets each repetition take all that it can, and only gives symbols back if that fails. So if
//! taking all ends just where the match does, it has found the groups. Otherwise they are left to
//! the engine.

use crate::hit::Match;
use automaton_core::kernel::{Encoding, Groups, Kind, Mark};
use automaton_core::{Captures, Class, Expr, Options};
use smallvec::SmallVec;
use std::sync::OnceLock;

/// A longer row is left to the engine, whose tables are shared among equal classes.
const MOST_STEPS: usize = 256;
/// The symbols below this value, which take one or two bytes, have a bit each in a class's table.
const NARROW: u32 = 0x800;

pub(crate) struct GreedyGroups {
    expr: Expr,
    encoding: Encoding,
    pub groups: Groups,
    /// Built at the first call. `None` if the pattern is no row.
    steps: OnceLock<Option<Vec<Step>>>,
}

enum Step {
    /// Notes the offset: 2g is the start of group g, and 2g + 1 its end.
    Save(usize),
    /// From `min` to `max` symbols of a class.
    Run { members: Box<Members>, min: u32, max: u32 },
}

struct Members {
    narrow: [u64; NARROW as usize / 64],
    class: Class,
}

impl Members {
    fn new(class: &Class) -> Self {
        let mut narrow = [0; _];
        for symbol in class.ranges().flatten().take_while(|&symbol| symbol < NARROW) {
            narrow[symbol as usize / 64] |= 1 << (symbol % 64);
        }
        Self { narrow, class: class.clone() }
    }

    #[inline(always)]
    fn hold(&self, symbol: u32) -> bool {
        match self.narrow.get(symbol as usize / 64) {
            Some(bits) => bits >> (symbol % 64) & 1 == 1,
            None => self.class.contains(symbol),
        }
    }
}

impl GreedyGroups {
    pub fn new(options: &Options, expr: &Expr) -> Self {
        let (encoding, groups) = (options.encoding(), Groups::new(expr, options));
        Self { expr: expr.clone(), encoding, groups, steps: OnceLock::new() }
    }

    fn steps(&self) -> Option<Vec<Step>> {
        let marked = self.expr.marked();
        // A stack of what is still to be read: expressions, and the ends of groups.
        let (mut pending, mut steps, mut groups) = (vec![Ok(&marked)], Vec::new(), 0);
        while let Some(next) = pending.pop() {
            let Ok(expr) = next.map_err(|edge| steps.push(Step::Save(edge))) else { continue };
            let mut run = |class: &Class, min, max| {
                steps.push(Step::Run { members: Members::new(class).into(), min, max })
            };
            match (expr.kind(), expr.children()) {
                (Kind::Class(class), _) => run(class, 1, 1),
                (&Kind::Repeat { min, max }, [only]) => {
                    run(only.as_class()?, min, max.unwrap_or(u32::MAX))
                }
                (Kind::Marked(Mark::Group(_)), [only]) => {
                    groups += 1;
                    steps.push(Step::Save(2 * groups));
                    pending.extend([Err(2 * groups + 1), Ok(only)]);
                }
                (Kind::Concat | Kind::Marked(Mark::Part(_)), all) => {
                    pending.extend(all.iter().rev().map(Ok))
                }
                _ => return None,
            }
            (steps.len() <= MOST_STEPS).then_some(())?;
        }
        Some(steps)
    }

    /// The groups of a hit that costs nothing, if one pass finds them.
    #[inline]
    pub fn find(&self, text: &[u8], hit: Match) -> Option<Captures<Match>> {
        let (steps, text) =
            (self.steps.get_or_init(|| self.steps()).as_ref()?, text.get(..hit.end)?);
        let (mut edges, mut at) =
            (SmallVec::<[usize; 16]>::from_elem(hit.start, 2 * self.groups.count()), hit.start);
        for step in steps {
            match *step {
                Step::Save(edge) => edges[edge] = at,
                Step::Run { ref members, min, max } => {
                    let (first, mut count) = (at, 0);
                    let is_ascii_member = |&byte: &u8| byte.is_ascii() && members.hold(byte.into());
                    while at - first < max as usize && text.get(at).is_some_and(is_ascii_member) {
                        (at, count) = (at + 1, count + 1);
                    }
                    while count < max
                        && text
                            .get(at)
                            .is_some_and(|byte| !byte.is_ascii() || is_ascii_member(byte))
                        && let Some((symbol, len)) = self.encoding.first(&text[at..])
                        && members.hold(symbol.0)
                    {
                        (at, count) = (at + len, count + 1);
                    }
                    (count >= min).then_some(())?;
                }
            }
        }
        edges[1] = hit.end;
        (at == hit.end)
            .then(|| self.groups.from_edges(&edges, |start, end| hit.with_range(start..end)))
    }
}
