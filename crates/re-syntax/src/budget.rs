//! The suffixes that make an item a part: TRE's `{+1-1#2~2}`, and Python's `{i<=1,d<=1,s<=2,e<=2}`.
//!
//! `regex-syntax` doesn't know them, so each is written over with a count of the same length, such
//! as `{01}`. Offsets then stay as they are, and the tree has a repetition where the suffix was.
//!
//! A suffix may end in a *test*, as `{s<=1:[0-9]}` does: the class of the text's symbols that may
//! be edited.

use crate::Parser;
use crate::tree::bytes_of;
use automaton_core::{Budget, Error};
use regex_syntax::ast::{Ast, parse};
use std::collections::BTreeMap;
use std::ops::Range;

/// By the offset of its opening brace: a suffix's end, and its budget or why it has none.
pub(crate) type Suffixes = BTreeMap<usize, (usize, Result<Budget, &'static str>)>;

const PLACEHOLDER: &str =
    r"a name in braces is no budget: write \{ to match a brace, or a budget as in {i<=1,d<=1}";

pub(crate) const BAD_TEST: &str =
    "the test of the edited symbols must be one symbol or one class, as in {s<=1:[0-9]}";

/// Everything in the pattern that looks like a suffix. Some of them may turn out to be inside a
/// class or a comment.
pub(crate) fn find(parser: &Parser, pattern: &str) -> Suffixes {
    let mut last_end = 0;
    let suffix = |(open, _)| {
        let before: &str = &pattern[..open];
        let escape = before.strip_suffix(['p', 'P', 'x', 'u', 'U']).unwrap_or(before);
        let is_escaped = escape.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let rest = &pattern[open + 1..];
        let limits = &rest[..rest.find(['{', '}', ':'])?];
        let is_mark = |c: char| "+-#~<idse".contains(c);
        let fits = limits.contains(is_mark)
            && limits.chars().all(|c| is_mark(c) || c.is_ascii_digit() || " ,=".contains(c));
        (fits && !is_escaped && open >= last_end).then_some(())?;
        let tested = rest[limits.len()..].strip_prefix(':').and_then(test_len);
        let plain = || rest.find(['{', '}']).filter(|&len| rest[len..].starts_with('}'));
        let inside = &rest[..tested.map(|len| limits.len() + 1 + len).or_else(plain)?];
        // `${i}` is a shell's variable, and edits in `$` alone would mean nothing.
        let is_variable = before.ends_with('$') && inside.chars().all(char::is_alphabetic);
        let sum = read_with_sum(limits).filter(|_| parser.takes_python_notations);
        let budget = match tested {
            _ if is_variable => Err(PLACEHOLDER),
            None if limits != inside => Err(BAD_TEST),
            _ => sum.map_or_else(|| read(limits), Ok),
        };
        last_end = open + inside.len() + 2;
        Some((open, (last_end, budget)))
    };
    pattern.match_indices('{').filter_map(suffix).collect()
}

/// The length of the test that `text` starts with: one symbol or class before a closing brace. It
/// may hold braces itself, as `\p{Greek}` does.
fn test_len(text: &str) -> Option<usize> {
    const MOST_BRACES: usize = 64;
    let is_test = |&len: &usize| {
        parse::Parser::new().parse(unpadded(&text[..len])).is_ok_and(|test| {
            use Ast::{ClassBracketed, ClassPerl, ClassUnicode, Dot, Literal};
            matches!(test, Literal(_) | Dot(_) | ClassUnicode(_) | ClassPerl(_) | ClassBracketed(_))
        })
    };
    text.match_indices('}').take(MOST_BRACES).map(|(len, _)| len).find(is_test)
}

/// Spaces around a test are padding, and a space alone is the symbol.
fn unpadded(test: &str) -> &str {
    let rest = test.trim_start_matches(' ');
    match rest.trim_end_matches(' ') {
        "" => test,
        "\\" => rest,
        bare => bare,
    }
}

/// The tree of each test, by the offset of its suffix. The tests are parsed together, in a copy of
/// the pattern that has `a` for every other byte, so that their spans are offsets in the pattern.
pub(crate) fn tests(pattern: &str, suffixes: &Suffixes) -> BTreeMap<usize, Ast> {
    let (mut text, mut owners) = (String::new(), BTreeMap::new());
    for (&open, &(end, _)) in suffixes {
        let Some((_, padded)) = pattern[open..end - 1].split_once(':') else { continue };
        let test = unpadded(padded);
        let start = end - 1 - padded.len() + padded.find(test).unwrap_or(0);
        text.extend(std::iter::repeat_n('a', start - text.len()));
        text.push_str(test);
        owners.insert(start, open);
    }
    let tree = (!text.is_empty()).then(|| parse::Parser::new().parse(&text).ok()).flatten();
    let Some(Ast::Concat(row)) = &tree else { return BTreeMap::new() };
    let owned = |test: &Ast| Some((*owners.get(&bytes_of(test.span()).start)?, test.clone()));
    row.asts.iter().filter_map(owned).collect()
}

/// Puts a count of 1 in place of each suffix.
pub(crate) fn write_over(text: &mut String, suffixes: &Suffixes) {
    for (&open, &(end, _)) in suffixes {
        text.replace_range(open + 1..end - 1, &("0".repeat(end - open - 3) + "1"));
    }
}

/// Refuses the first suffix that has no budget.
pub(crate) fn check(pattern: &str, suffixes: &Suffixes) -> Result<(), Error> {
    let refusal =
        |(&open, &(end, budget)): (_, &(_, Result<_, _>))| Some((open..end, budget.err()?));
    let first: Option<(Range<usize>, &str)> = suffixes.iter().find_map(refusal);
    first.map_or(Ok(()), |(span, cause)| Err(Error::syntax(pattern, span, cause)))
}

/// The budget of a suffix with a plain sum, as in `{s+i<=2}` or `{i<=1,s+i+d<=2}`. The sum limits
/// the total, so it must have every kind of edit that the suffix allows. `None` for any other
/// suffix.
fn read_with_sum(inside: &str) -> Option<Budget> {
    let text = inside.replace(' ', "");
    let (sums, others): (Vec<_>, Vec<_>) = text.split(',').partition(|limit| limit.contains('+'));
    let [sum] = sums[..] else { return None };
    let (terms, bound) = sum.split_at(sum.find('<')?);
    let kinds = Vec::from_iter(terms.split('+'));
    let is_summed = |limit: &&str| kinds.iter().any(|kind| limit.starts_with(kind));
    let are_kinds =
        kinds.iter().all(|kind| ["i", "d", "s"].contains(kind) && terms.matches(kind).count() == 1);
    (are_kinds && others.iter().all(is_summed)).then_some(())?;
    let unlimited =
        kinds.iter().filter(|kind| !others.iter().any(|limit| limit.starts_with(**kind)));
    read(&format!("{},e{bound}", Vec::from_iter(others.iter().chain(unlimited).copied()).join(",")))
        .ok()
}

fn read(inside: &str) -> Result<Budget, &'static str> {
    const MALFORMED: &str = "this budget is malformed: TRE's inline settings are read as in {+1-1#1~2}, and Python's as in {s<=1,e<=2}";
    let text = inside.replace(' ', "");
    let is_letter = |c: char| "idse".contains(c);
    let has_pair = |first: &dyn Fn(char) -> bool, second: &dyn Fn(char) -> bool| {
        text.chars().zip(text.chars().skip(1)).any(|(a, b)| first(a) && second(b))
    };
    if has_pair(&|c| c.is_ascii_digit() || c == '+', &is_letter)
        || has_pair(&is_letter, &|c| c == '+')
    {
        return Err(
            "cost equations, in TRE's inline settings or in Python's, are not supported: the costs of edits are set for the whole pattern",
        );
    } else if has_pair(&|c| c == '<' || c == '=', &is_letter) {
        return Err("a least number of edits, as in {1<=e<=2}, is not supported");
    } else if has_pair(&|c| c != ',', &is_letter) || has_pair(&is_letter, &|c| "-#~".contains(c)) {
        // Python puts a comma between two kinds, so `{id}` is not `{i,d}`.
        return Err(PLACEHOLDER);
    }
    // The limits on extra, missing and wrong symbols, and on all edits. Each is `None` until the
    // suffix names it.
    let (mut limits, mut rest) = ([None; 4], &text[..]);
    while !rest.is_empty() {
        let sign = rest.chars().next().and_then(|sign| "+-#~idse".find(sign)).ok_or(MALFORMED)?;
        let relation = ["<=", "<", ""]
            .into_iter()
            .find(|relation| rest[1..].starts_with(relation))
            .unwrap_or_default();
        let digits = &rest[1 + relation.len()..];
        let (digits, after) =
            digits.split_at(digits.find(|c: char| !c.is_ascii_digit()).unwrap_or(digits.len()));
        let number =
            || digits.parse::<u32>().map_err(|_| "the number of edits is missing or too large");
        let limit = match (sign < 4, relation) {
            (_, "") if digits.is_empty() => None,
            (true, "") | (false, "<=") => Some(number()?),
            (false, "<") => Some(number()?.checked_sub(1).ok_or("no number of edits is below 0")?),
            _ => return Err(MALFORMED),
        };
        if limits[sign % 4].replace(limit).is_some() {
            return Err("this budget limits one kind of edit twice");
        }
        rest = after.strip_prefix(',').unwrap_or(after);
    }
    let total = limits[3].flatten().map_or(Budget::default(), Budget::edits);
    let named = (0..3).filter_map(|kind| Some((kind, limits[kind]?)));
    Ok(named.fold(total, |budget, (kind, most)| budget.with_kind(kind, most)))
}
