//! Lone surrogates, which a `str` may hold and the engines can't read.
//!
//! A pattern tells few characters apart, so most are spare. If it treats U+FFFE and U+FFFF alike,
//! the text can have U+FFFE in place of each U+FFFF, and then U+FFFF in place of each surrogate.
//! The pattern's classes hold that *stand-in* if they held the surrogates. All of these take three
//! bytes, so no offset moves.

use bitrex::Class;
use std::collections::BTreeSet;
use std::ops::Range;

const SURROGATES: Range<u32> = 0xD800..0xE000;
const THREE_BYTES: Range<u32> = 0x800..0x1_0000;

/// A set of code points, as the ascending edges of its ranges: `[a-c]` is `97, 100`.
pub struct CodePoints(pub Vec<u32>);

impl CodePoints {
    pub fn ranges(&self) -> impl Iterator<Item = Range<u32>> {
        self.0.as_chunks().0.iter().map(|&[start, end]| start..end)
    }

    fn contains(&self, point: u32) -> bool {
        self.0.partition_point(|&edge| edge <= point) % 2 == 1
    }
}

/// For each run of surrogates that a pattern treats alike, the first of them and their stand-in.
/// Both ascend. The default is for texts that have no surrogate.
#[derive(Default)]
pub struct StandIns(Vec<(u32, u32)>);

impl StandIns {
    /// `None` if the classes leave too few characters spare, which takes tens of thousands of
    /// ranges.
    pub fn new(classes: &[CodePoints]) -> Option<Self> {
        let own = classes.iter().flat_map(|class| class.0.iter().copied());
        let edges = BTreeSet::from_iter(own.chain([SURROGATES.start]));
        // The character before an odd one is never a stand-in itself.
        let is_spare = |point: &u32| !SURROGATES.contains(point) && !edges.contains(point);
        let mut spare = THREE_BYTES.skip(1).step_by(2).filter(is_spare);
        let runs = edges.range(SURROGATES).map(|&first| Some((first, spare.next()?)));
        runs.collect::<Option<_>>().map(Self)
    }

    /// The class that matches in a masked text what some code points match in the original.
    pub fn class(&self, points: &CodePoints) -> Class {
        // Each edge of a stand-in that changes sides flips all that follows.
        let mut edges = points.0.clone();
        for &(_, own) in
            self.0.iter().filter(|run| points.contains(run.0) != points.contains(run.1))
        {
            edges.extend([own, own + 1]);
        }
        edges.sort_unstable();
        let edges = CodePoints(edges);
        let halves = edges.ranges().flat_map(|Range { start, end }| {
            [start..end.min(SURROGATES.start), start.max(SURROGATES.end)..end]
        });
        let as_chars =
            |half: Range<u32>| Some(char::from_u32(half.start)?..=char::from_u32(half.end - 1)?);
        Class::chars(halves.filter(|half| !half.is_empty()).filter_map(as_chars))
    }

    /// Rewrites a text that the error handler `surrogatepass` has encoded.
    pub fn mask(&self, mut text: &mut [u8]) {
        while let Some(at) = text.iter().position(|byte| byte & 0xF0 == 0xE0) {
            let (bytes, rest) = text[at..].split_at_mut(3);
            let point = bytes[1..]
                .iter()
                .fold(u32::from(bytes[0] & 0xF), |high, byte| high << 6 | u32::from(byte & 0x3F));
            let new = match SURROGATES.contains(&point) {
                true => self.0[self.0.partition_point(|run| run.0 <= point) - 1].1,
                false => {
                    point - u32::from(self.0.binary_search_by_key(&point, |run| run.1).is_ok())
                }
            };
            char::from_u32(new).expect("no stand-in is a surrogate").encode_utf8(bytes);
            text = rest;
        }
    }
}
