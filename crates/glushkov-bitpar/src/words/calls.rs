//! The calls of exact search, on a list of words.
//!
//! Both ends and spans come from walking the trie from each candidate start. For `he|hers|she` in
//! `shers`, the walks find `0..3`, `1..3` and `1..5`. The ends are therefore 3 and 5, and the one
//! span is `0..3`.

use super::Words;
use super::trie::{Node, Trie};
use automaton_core::kernel::vector::ReducedText;
use automaton_core::kernel::{
    Bounded, Groups, LONGEST_WINDOW, Overlapped, Scan, Scanner, Scans, Source, SpanFinder, Window,
};
use automaton_core::{Info, Matcher, Span};
use std::collections::VecDeque;
use std::sync::Arc;

pub(super) fn matcher(words: Words, info: Info, groups: Groups) -> Matcher {
    let (encoding, words) = (words.pattern.alphabet().encoding(), Arc::new(words));
    let scanner = |skips_lines| {
        Scanner::new(Overlapped(Ends { words: words.clone(), skips_lines }, encoding), encoding)
    };
    let from_start = Scanner::new(FromStart(words.clone()), encoding);
    let scans = Scans { info, anywhere: scanner(false), from_start, by_lines: Some(scanner(true)) };
    let finder = move || {
        let words = words.clone();
        Box::new(Spans { words, text: ReducedText::default(), at: 0, found: VecDeque::new() }) as _
    };
    Matcher::from_parts(scans, groups, finder)
}

/// The search for the ends of the words in a window.
struct Ends {
    words: Arc<Words>,
    /// Whether the rest of a line is skipped once a word is found in it.
    skips_lines: bool,
}

impl Bounded for Ends {
    type Hit = usize;
    type Scratch = ReducedText;

    fn longest(&self) -> usize {
        self.words.longest
    }

    fn search(
        &self,
        text: &mut ReducedText,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<usize>,
    ) {
        let (bytes, mut first) = (window.bytes, hits.len());
        let (known, mut steps, mut links) = (hits.len(), 0, None);
        self.words.each_start(text, bytes, |start| {
            links = self.words.links_after(steps, start, false);
            if links.is_some() {
                return Some(bytes.len());
            }
            let mut ends = self.words.words_from(&window, start, &mut steps).map(|word| word.0);
            if self.skips_lines {
                let end = ends.next()?;
                hits.extend(Some(window.offset + end).filter(|&end| end >= from));
                return Some(
                    memchr::memchr(b'\n', &bytes[end..]).map_or(bytes.len(), |len| end + len),
                );
            }
            // The ends are kept sorted. Only the known ends after this start can be out of order
            // with the ends of the words that start here.
            first += hits[first..].iter().take_while(|&&end| end <= window.offset + start).count();
            for end in ends.map(|end| window.offset + end).filter(|&end| end >= from) {
                if let Err(place) = hits[first..].binary_search(&end) {
                    hits.insert(first + place, end);
                }
            }
            None
        });
        if let Some(links) = links {
            hits.truncate(known);
            let words = self.words.by_links((links, false), &window, 0..bytes.len());
            hits.extend(
                words.iter().map(|word| window.offset + word.end).filter(|&end| end >= from),
            );
        }
    }
}

/// The ends of the words that start where the scan does.
struct FromStart(Arc<Words>);

impl Scan for FromStart {
    type Hit = usize;
    /// `None` once no word fits.
    type State = Option<Node>;
    type Scratch = ();

    fn cold(&self) -> Option<Node> {
        Some(Trie::ROOT)
    }

    fn scratch(&self) {}

    fn scan(
        &self,
        state: &mut Option<Node>,
        (): &mut (),
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let Words { pattern, sets, opens, closes, trie, .. } = &*self.0;
        window.walk_while(pattern, |end, context, class| {
            let node = state.filter(|&node| node != Trie::ROOT || opens[context.index()]);
            hits.extend(node.filter(|node| node.is_word() && closes[context.index()]).map(|_| end));
            *state = node.and_then(|node| trie.child(node, sets[class.index()]?));
            state.is_some()
        });
    }
}

/// The filter gives starts, so spans are found with no help from the ends.
struct Spans {
    words: Arc<Words>,
    text: ReducedText,
    /// The next offset of the window to try.
    at: usize,
    found: VecDeque<Span>,
}

impl SpanFinder for Spans {
    fn reset(&mut self) {
        self.at = 0;
        self.found.clear();
    }

    fn next(&mut self, window: &Window<'_>, _: &mut dyn Source) -> Option<Span> {
        let Self { words, text, at, found } = self;
        let (bytes, encoding) = (window.bytes, words.pattern.alphabet().encoding());
        while found.is_empty() && *at < bytes.len() {
            // Stretches double, so that an early hit is cheap.
            let from = *at;
            let to = encoding
                .ceil(bytes, from + from.clamp(1 << 10, LONGEST_WINDOW / 4).max(words.longest));
            let seen = &bytes[from..encoding.ceil(bytes, to + words.longest)];
            *at = to;
            let (mut steps, mut stuck) = (0, None);
            words.each_start(text, seen, |start| {
                let start = from + start;
                if start >= to {
                    return Some(seen.len());
                }
                if let Some(links) = words.links_after(steps, start - from, true) {
                    stuck = Some((links, encoding.ceil(bytes, start)));
                    return Some(seen.len());
                }
                let end = words.span_from(window, start, &mut steps)?;
                found.push_back(Span { start: window.offset + start, end: window.offset + end });
                *at = to.max(end);
                Some(end - from)
            });
            let Some((links, mut floor)) = stuck else { continue };
            for word in words.by_links((links, true), window, floor..from + seen.len()).iter().rev()
            {
                if (floor..to).contains(&word.start) {
                    // The links give the longest word.
                    let first = (!words.ranks.is_empty())
                        .then(|| words.span_from(window, word.start, &mut 0));
                    let end = first.flatten().unwrap_or(word.end);
                    found.push_back(Span {
                        start: window.offset + word.start,
                        end: window.offset + end,
                    });
                    (floor, *at) = (end, to.max(end));
                }
            }
        }
        found.pop_front()
    }

    fn anchored(&mut self, window: &Window<'_>) -> Option<usize> {
        self.words.span_from(window, 0, &mut 0)
    }

    fn is_full_match(&mut self, text: &[u8]) -> bool {
        self.words.words_from(&Window::whole(text), 0, &mut 0).any(|word| word.0 == text.len())
    }
}
