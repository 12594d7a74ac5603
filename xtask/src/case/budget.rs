//! The tests' own form of a part's suffix.
//!
//! A suffix limits the edits within one part of a pattern. TRE's `{#1~2}` and Python's
//! `{s<=1,e<=2}` both allow one wrong symbol, and two edits in all. The oracles have their own type
//! for it, so that they don't rely on the parser that they check.

use std::fmt;

/// The limits that a suffix sets on edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// For extra, missing and wrong symbols and for all edits, in that order: `None` if the suffix
    /// doesn't name the kind, `Some(None)` if it allows any number, and otherwise the most.
    pub named: [Option<Option<u32>>; 4],
    /// Whether it is spelt as in Python's `regex`, rather than as in TRE.
    pub is_python: bool,
    /// The least and the greatest of the text's symbols that may be wrong or extra, if the suffix
    /// has a test.
    pub test: Option<[char; 2]>,
}

impl Budget {
    /// The counts of extra, missing and wrong symbols and of swaps after one more edit of `kind`,
    /// or `None` if that edit is not allowed. An edit that no limit applies to is not counted. A
    /// suffix that names any kind forbids the kinds that it leaves out.
    pub fn after(&self, mut counts: [u32; 4], kind: usize) -> Option<[u32; 4]> {
        let names_kinds = self.named[..3].iter().any(Option::is_some);
        let own = if names_kinds { (*self.named[..3].get(kind)?)? } else { None };
        let total = self.named[3].flatten();
        counts[kind] += u32::from(own.is_some() || total.is_some());
        (own.is_none_or(|most| counts[kind] <= most)
            && total.is_none_or(|most| counts.iter().sum::<u32>() <= most))
        .then_some(counts)
    }

    /// Whether a symbol of the text may be edited. `None` is an invalid byte.
    pub fn may_edit(&self, symbol: Option<char>) -> bool {
        self.test.is_none_or(|[low, high]| symbol.is_some_and(|c| (low..=high).contains(&c)))
    }

    /// Reads what stands between the braces, as [`Display`](fmt::Display) writes it.
    pub fn read(inside: &str) -> Option<Self> {
        let is_python = inside.starts_with(['i', 'd', 's', 'e']);
        let (limits, test) = inside.split_once(':').unwrap_or((inside, ""));
        let bound =
            |written: &str| char::from_u32(u32::from_str_radix(written.get(2..)?, 16).ok()?);
        let test = test.trim_matches(['[', ']']).split_once('-');
        let test = test.and_then(|(low, high)| Some([bound(low)?, bound(high)?]));
        let limit = |sign| {
            let after = limits.split_once(sign)?.1.trim_start_matches("<=");
            Some(after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok())
        };
        let budget = Self { named: signs(is_python).map(limit), is_python, test };
        (!inside.is_empty() && budget.to_string() == inside).then_some(budget)
    }
}

fn signs(is_python: bool) -> [char; 4] {
    if is_python { ['i', 'd', 's', 'e'] } else { ['+', '-', '#', '~'] }
}

impl fmt::Display for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (relation, between) = if self.is_python { ("<=", ",") } else { ("", "") };
        let spell = |(sign, named): (char, Option<Option<u32>>)| {
            Some(named?.map_or(sign.into(), |most| format!("{sign}{relation}{most}")))
        };
        f.write_str(
            &Vec::from_iter(signs(self.is_python).into_iter().zip(self.named).filter_map(spell))
                .join(between),
        )?;
        let bound = |symbol: char| match u32::from(symbol) {
            code @ ..=0xFF => format!(r"\x{code:02X}"),
            code => format!(r"\U{code:08X}"),
        };
        self.test.iter().try_for_each(|&[low, high]| write!(f, ":[{}-{}]", bound(low), bound(high)))
    }
}
