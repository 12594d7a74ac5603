//! Literals that every match must hold near its start.

use super::strands::{ByteSet, strands};
use crate::Expr;
use crate::kernel::pattern::{Node, NodeId, Pattern, Symbol};

/// How many of a pattern's leading parts may come before the literals.
const MOST_SKIPPED: usize = 48;

/// Setting this bit in every byte folds ASCII case, and most of Latin-1 and Cyrillic.
pub(super) const FOLD: u64 = 0x2020_2020_2020_2020;

/// Each suffix of the pattern's sequence, with the most bytes that can come before it.
fn suffixes<'a>(
    pattern: &'a Pattern,
    root: &'a NodeId,
) -> impl Iterator<Item = (usize, &'a [NodeId])> {
    std::iter::successors(Some((0, pattern.sequence(root))), |&(lead, parts)| {
        let (first, rest) = parts.split_first()?;
        Some((lead + pattern.extent().longest(*first)?, rest))
    })
    .take(MOST_SKIPPED)
}

/// The longest plain string that every match holds, and the most bytes before it.
pub(super) fn required(pattern: &Pattern) -> Option<(usize, Vec<u8>)> {
    let plain = |id: &NodeId| match pattern.node(*id) {
        Node::Symbol(position) => match *pattern.set_at(*position).pairs() {
            [(low, high)] if low == high => Some(Symbol(low)),
            _ => None,
        },
        _ => None,
    };
    let root = pattern.root();
    let literals = suffixes(pattern, &root).map(|(lead, parts)| {
        let mut literal = Vec::new();
        for symbol in parts.iter().take(MOST_SKIPPED).map_while(plain) {
            pattern.alphabet().encoding().push(symbol, &mut literal);
        }
        (lead, literal)
    });
    literals.min_by_key(|(_, literal)| std::cmp::Reverse(literal.len())).filter(|l| !l.1.is_empty())
}

/// The longest plain string that every match holds, and whether the pattern is just that.
pub(crate) fn plain_string(pattern: &Pattern) -> Option<(Vec<u8>, bool)> {
    let (expr, options) = pattern.source();
    let symbol = |item: &Expr| match *item.as_class()?.pairs() {
        [(low, high)] if low == high && !(options.lines && low == u32::from(b'\n')) => {
            Some(Symbol(low))
        }
        _ => None,
    };
    let longest =
        expr.sequence().split(|item| symbol(item).is_none()).max_by_key(|run| run.len())?;
    let mut string = Vec::with_capacity(longest.len());
    longest
        .iter()
        .filter_map(symbol)
        .for_each(|symbol| options.encoding().push(symbol, &mut string));
    (!string.is_empty()).then_some((string, longest.len() == expr.sequence().len()))
}

/// Whether a match can start with each byte, if few can.
pub(crate) fn first_bytes(pattern: &Pattern) -> Option<[bool; 256]> {
    const MOST_SHARE: f64 = 0.12;
    let all = strands(pattern.source().0.sequence(), pattern.alphabet().encoding(), 1);
    let firsts = all
        .iter()
        .try_fold(ByteSet::default(), |all, strand| Some(all.or(*strand.sets.first()?)))?;
    (firsts.share() < MOST_SHARE).then(|| std::array::from_fn(|byte| firsts.contains(byte as u8)))
}

/// Up to eight folded bytes, the first in the low end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    bytes: u64,
    len: usize,
    /// Whether it spells all that has been matched so far, and so may grow.
    open: bool,
}

/// Folded strings of one length, one of which every match holds at most `lead` bytes in.
#[derive(Debug)]
pub(super) struct PrefixSet {
    pub lead: usize,
    pub len: usize,
    pub strings: Vec<u64>,
}

/// The set with the longest strings, up to eight bytes.
pub(super) fn prefix_set(pattern: &Pattern) -> Option<PrefixSet> {
    let grower = Grower { pattern, most: 64 + pattern.positions().len() };
    let root = pattern.root();
    let mut best: Option<PrefixSet> = None;
    for (lead, parts) in suffixes(pattern, &root) {
        let prefixes = grower.sequence(parts, vec![Prefix { bytes: 0, len: 0, open: true }]);
        let len = prefixes.iter().map(|prefix| prefix.len).min().unwrap_or(0);
        if len > best.as_ref().map_or(0, |best| best.len) {
            let strings = prefixes.iter().map(|prefix| prefix.bytes).collect();
            best = Some(PrefixSet { lead, len, strings });
        }
        if len == 8 {
            break;
        }
    }
    best
}

struct Grower<'a> {
    pattern: &'a Pattern,
    /// A set that would grow past this many strings stops growing.
    most: usize,
}

fn closed(mut prefixes: Vec<Prefix>) -> Vec<Prefix> {
    prefixes.iter_mut().for_each(|prefix| prefix.open = false);
    prefixes
}

impl Grower<'_> {
    fn sequence(&self, parts: &[NodeId], mut prefixes: Vec<Prefix>) -> Vec<Prefix> {
        for part in parts {
            if !prefixes.iter().any(|prefix| prefix.open) {
                break;
            }
            prefixes = self.grow(*part, prefixes);
        }
        prefixes
    }

    fn grow(&self, id: NodeId, prefixes: Vec<Prefix>) -> Vec<Prefix> {
        let mut grown = Vec::new();
        match self.pattern.node(id) {
            Node::Empty | Node::Look(_) => return prefixes,
            Node::Nothing | Node::Star(_) | Node::Prefixes(_) => return closed(prefixes),
            Node::Plus(body) => return closed(self.grow(*body, prefixes)),
            Node::Concat(parts) => return self.sequence(parts, prefixes),
            Node::Union(choices) => {
                for choice in choices {
                    grown.extend(self.grow(*choice, prefixes.clone()));
                    if grown.len() > self.most {
                        return closed(prefixes);
                    }
                }
            }
            Node::Symbol(position) => {
                let members = || self.pattern.set_at(*position).ranges().flatten();
                // The cases of a letter are two in ASCII, and up to four in all.
                if members().nth(4).is_some() || members().nth(2).is_some_and(|third| third < 0x80)
                {
                    return closed(prefixes);
                }
                let mut bytes = Vec::new();
                for member in members() {
                    bytes.clear();
                    self.pattern.alphabet().encoding().push(Symbol(member), &mut bytes);
                    grown.extend(prefixes.iter().map(|prefix| bytes.iter().fold(*prefix, append)));
                }
            }
        }
        grown.sort_unstable();
        grown.dedup();
        if grown.len() > self.most { closed(prefixes) } else { grown }
    }
}

fn append(prefix: Prefix, byte: &u8) -> Prefix {
    if !prefix.open {
        return prefix;
    }
    let bytes = prefix.bytes | u64::from(byte | FOLD as u8) << (8 * prefix.len);
    Prefix { bytes, len: prefix.len + 1, open: prefix.len < 7 }
}
