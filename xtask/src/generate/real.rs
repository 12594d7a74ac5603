//! Cases of real size: a text that looks like DNA or prose, and a pattern that is cut from it.
//!
//! The other random texts are made from their pattern, and are mostly too short or too like the
//! pattern for a filter to run. Here most of the text is like the pattern only by chance. For
//! example, 40 bases are cut from 20,000 as the pattern, and a few damaged copies of them are
//! written into the text.

use super::{Batch, any_scale, costs, one_in, pick, text};
use crate::case::{NO_CAP, Prices, Query, Rule, Set, Tree};
use fastrand::Rng;

const SHORTEST_TEXT: usize = 3_000;
/// The oracle takes a step for each position at each symbol, so a longer text gets a shorter
/// pattern.
const MOST_STEPS: usize = 1_200_000;

/// One pattern, and one text of up to about `longest` bytes that holds damaged copies of it.
pub fn random(rng: &mut Rng, longest: usize, is_approximate: bool) -> Batch {
    let len = (SHORTEST_TEXT as f64
        * (longest as f64 / SHORTEST_TEXT as f64).powf(rng.f64() * rng.f64().sqrt()))
        as usize;
    // Q-grams suit a row of hundreds, with more edits than streams take but few for its length.
    let is_gene = is_approximate && one_in(rng, 6);
    let len = if is_gene { len.min(2 * SHORTEST_TEXT) } else { len };
    let scripts = ["ACGT", "ACGT", "etaoinshrdlucmfwypvbgk", "оеаинтсрвлкмдпуя"];
    let accents = !is_gene && one_in(rng, 6);
    let script = if accents { "eaosrnidlctumpbgvqéáóñạ" } else { pick(rng, &scripts) };
    let letters = Vec::from_iter(script.chars());
    let mut text =
        if letters.len() == 4 { bases(rng, &letters, len) } else { prose(rng, &letters, len) };
    let most = (MOST_STEPS / len).clamp(8, 400);
    let size = if is_gene { rng.usize(240..320) } else { rng.usize(most / 8..=most).max(4) };
    let piece = cut(rng, &text, size).to_vec();
    let edits = any_scale(rng, size / 3).saturating_sub(usize::from(one_in(rng, 8)));
    for _ in 0..any_scale(rng, (len / size / 4).min(40)) {
        let (at, most) =
            (rng.usize(..text.len() - size), if is_approximate { edits + 1 } else { 1 });
        text.splice(at..at + size, damaged(rng, &piece, &letters, most));
        if one_in(rng, 8) {
            text.insert(at + rng.usize(..size / 2 + 1) * 2 / 3, '\n');
        }
    }
    let (tree, edits) = match rng.u32(..12) {
        _ if is_gene => (row(&piece), size / 14),
        0..3 if len < 12_000 => {
            let (count, shortest) = (if is_approximate { 26 } else { 70 }, rng.usize(5..11));
            let word = |_| {
                let len = shortest + rng.usize(..3);
                row(cut(rng, &text, len))
            };
            (Tree::Union((0..count).map(word).collect()), edits.min(1))
        }
        3 if !is_approximate => {
            (Tree::Set(Set::of(cut(rng, &text, 6).iter().copied())).repeat(1, None), 0)
        }
        ..7 => (row(&piece), edits),
        _ => (shaped(rng, &piece, &text, &letters, is_approximate), edits.min(6)),
    };
    let mut query = Query::new(tree, false);
    (query.lines, query.folding.accents) = (rng.bool(), accents);
    for letter in text.iter_mut().filter(|_| accents) {
        let family = ["aáạ", "eé", "oó", "nñ"].into_iter().find(|family| family.contains(*letter));
        let other = family
            .filter(|_| one_in(rng, 6))
            .and_then(|all| rng.choice(Vec::from_iter(all.chars())));
        *letter = other.unwrap_or(*letter);
    }
    if is_approximate {
        query.prices = Some(match !is_gene && one_in(rng, 4) {
            true => costs::by_kind(rng, edits as u32),
            false => Prices::uniform(edits as u32, [1; 3]),
        });
        query
            .prices
            .iter_mut()
            .filter(|_| !is_gene)
            .for_each(|prices| costs::add_more_edits(rng, prices, &query.tree));
        if let Some(prices) =
            query.prices.as_mut().filter(|_| query.tree.has_parts() && !one_in(rng, 3))
        {
            prices.k = NO_CAP;
        }
        let rule = pick(rng, &Rule::ALL);
        (query.rule, query.overlaps) = (rule, one_in(rng, 4));
    }
    let share = any_scale(rng, len).max(len / 24);
    Batch { query, texts: vec![text::with_cuts(rng, String::from_iter(text).into_bytes(), share)] }
}

/// Random bases in reads, with a tandem repeat now and then.
pub fn bases(rng: &mut Rng, letters: &[char], len: usize) -> Vec<char> {
    let (mut text, read) = (Vec::new(), pick(rng, &[300, 5_000, u32::MAX]));
    while text.len() < len {
        text.push(if one_in(rng, read) { '\n' } else { pick(rng, letters) });
        if one_in(rng, 2_000) {
            let period = rng.usize(1..7).min(text.len());
            (0..any_scale(rng, 200)).for_each(|_| text.push(text[text.len() - period]));
        }
    }
    text
}

/// Made-up words in lines. A few letters and a few words are far commoner than the rest.
pub fn prose(rng: &mut Rng, letters: &[char], bytes: usize) -> Vec<char> {
    let word = |_| {
        String::from_iter((0..rng.usize(1..11)).map(|_| letters[any_scale(rng, letters.len()) - 1]))
    };
    let (words, mut text) = (Vec::from_iter((0..2_000).map(word)), String::new());
    while text.len() < bytes {
        text += &words[any_scale(rng, words.len()) - 1];
        text += if one_in(rng, 60) { "\n" } else { pick(rng, &[" ", " ", " ", " ", ", "]) };
    }
    text.chars().collect()
}

pub fn cut<'a>(rng: &mut Rng, text: &'a [char], len: usize) -> &'a [char] {
    &text[rng.usize(..text.len() - len)..][..len]
}

/// A piece with up to `most` edits.
pub fn damaged(rng: &mut Rng, piece: &[char], letters: &[char], most: usize) -> Vec<char> {
    let mut piece = piece.to_vec();
    for _ in 0..rng.usize(..=most) {
        let (at, [removed, added]) =
            (rng.usize(..piece.len()), pick(rng, &[[1, 1], [1, 1], [1, 0], [0, 1]]));
        if at > 0 && one_in(rng, 5) {
            piece.swap(at - 1, at);
            continue;
        }
        piece.splice(at..at + removed, std::iter::repeat_n(pick(rng, letters), added));
    }
    piece
}

fn row(piece: &[char]) -> Tree {
    Tree::Concat(piece.iter().copied().map(Tree::symbol).collect())
}

/// A pattern that has `piece` among its words, with something other than a row for its middle.
fn shaped(
    rng: &mut Rng,
    piece: &[char],
    text: &[char],
    letters: &[char],
    may_have_parts: bool,
) -> Tree {
    let first = rng.usize(1..=piece.len() / 2);
    let (before, rest) = piece.split_at(first);
    let (middle, after) = rest.split_at(rng.usize(1..rest.len()));
    let any = || Tree::Set(Set::of(letters.iter().chain(middle).copied()));
    let written = |suffix: &str| {
        let pattern = format!("(?:{}){suffix}", row(middle).spell(false));
        Tree::parse(&pattern, false).expect("a row with a suffix is a pattern")
    };
    let middle = match rng.u32(..if may_have_parts { 9 } else { 5 }) {
        0 => Tree::Union(vec![row(middle), row(cut(rng, text, middle.len().min(12)))]).group(),
        1 => any().repeat(middle.len() as u32 / 2, Some(middle.len() as u32 + rng.u32(..30))),
        2 => any().repeat(1, None),
        3 => Tree::Concat(
            middle.iter().map(|&own| Tree::Set(Set::of([own, pick(rng, letters)]))).collect(),
        ),
        4 => written(pick(rng, &["+", "?", r"\b?"])),
        _ => written(pick(rng, &["{~0}", "{~1}", "{s<=2}", "{i<=1,d<=1,s<=1}"])),
    };
    Tree::Concat(vec![row(before), middle, row(after)])
}
