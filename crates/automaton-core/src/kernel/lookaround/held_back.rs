//! Look-around in a stream.
//!
//! The stream's text goes into a buffer. An offset is scanned only once no look-ahead from it can
//! reach the buffer's end, and text is dropped only once no look-behind can reach back to it.
//! `(?=\s+km)` can pass any number of spaces and two other symbols, so in `12 km or 13  ` the scan
//! waits after `13`.

use super::bodies;
use crate::kernel::pattern::{Encoding, Kind, Symbol};
use crate::kernel::scan::{Cursor, Stream, Window};
use crate::kernel::support::with_stack;
use crate::{Class, Expr, Options};

/// Each scan may read the whole buffer. So a buffer of more bytes than this is only scanned again
/// once it has grown by one part in [`SHARE_TO_GROW`], which keeps the time linear.
const LONGEST_SCANNED_AT_ONCE: usize = 1 << 10;
const SHARE_TO_GROW: usize = 4;

/// The text that all the look-aheads of some patterns, or all their look-behinds, can pass over.
struct DirectionalReach {
    /// The symbols of the classes in loops. A look-around can pass any number of these, and up to
    /// `count` other symbols of `held`, which has the symbols of all its classes.
    looped: Class,
    held: Class,
    count: usize,
}

impl DirectionalReach {
    fn new(patterns: &[&Expr], is_behind: bool) -> Self {
        let all = Vec::from_iter(patterns.iter().map(|expr| bodies(expr)));
        let (mut classes, mut count) = (Vec::new(), 0);
        for bodies in &all {
            // For each level of nesting, the most symbols that the latest look-around at that level
            // and the look-arounds that enclose it can pass outside their loops.
            let mut sums = vec![0];
            for body in bodies {
                let tree = Some(&body.around.body).filter(|_| body.around.is_behind == is_behind);
                let own = tree.map_or(Ok(0), |tree| {
                    with_stack(tree.depth(), || Ok(most_outside_loops(tree, false, &mut classes)))
                });
                sums.truncate(body.level);
                sums.push(
                    sums[body.level - 1] + own.expect("the pattern was built with as deep a stack"),
                );
                count = count.max(sums[body.level]);
            }
        }
        let joined =
            |all: bool| Class::joined(classes.iter().filter(|it| all || it.1).map(|it| it.0));
        Self { looped: joined(false), held: joined(true), count }
    }

    /// The greatest offset from which no look-around can pass all the symbols up to `end`, if there
    /// is such an offset.
    fn blocked(&self, text: &[u8], mut end: usize, options: &Options) -> Option<usize> {
        let mut count = self.count;
        loop {
            let (Symbol(symbol), len) = options.encoding().last(&text[..end])?;
            end -= len;
            let is_looped = self.looped.contains(symbol);
            if options.lines && symbol == b'\n'.into()
                || !is_looped && (count == 0 || !self.held.contains(symbol))
            {
                return Some(end);
            }
            count -= usize::from(!is_looped);
        }
    }
}

/// The most symbols that a match of `expr` takes outside loops. It also appends each class of
/// `expr` to `classes`, with whether the class stands in a loop.
fn most_outside_loops<'a>(
    expr: &'a Expr,
    is_looped: bool,
    classes: &mut Vec<(&'a Class, bool)>,
) -> usize {
    let is_loop = matches!(expr.kind(), Kind::Repeat { max: None, .. });
    classes.extend(expr.as_class().map(|class| (class, is_looped)));
    let each = expr
        .children()
        .iter()
        .map(|child| most_outside_loops(child, is_looped || is_loop, classes));
    match *expr.kind() {
        Kind::Class(_) => 1,
        Kind::Union => each.fold(0, usize::max),
        Kind::Repeat { max, .. } => each.sum::<usize>() * max.unwrap_or(0) as usize,
        _ => each.sum(),
    }
}

/// The stream, holding back what the look-around of some patterns can reach.
pub fn held_back<'a, H: 'static>(
    stream: Stream<H>,
    patterns: impl IntoIterator<Item = &'a Expr>,
    options: &Options,
) -> Stream<H> {
    let patterns = Vec::from_iter(patterns.into_iter().filter(|expr| expr.has_look_around()));
    if patterns.is_empty() {
        return stream;
    }
    let [behind, ahead] =
        [true, false].map(|is_behind| DirectionalReach::new(&patterns, is_behind));
    let (options, buffer) = (*options, Vec::new());
    stream.wrapped(|inner| {
        Box::new(HeldBack {
            inner,
            behind,
            ahead,
            options,
            buffer,
            dropped: 0,
            scanned: 0,
            kept: 0,
        })
    })
}

/// A scan that buffers the text of a stream, and gives `inner` only what look-around can already
/// decide.
struct HeldBack<H> {
    inner: Box<dyn Cursor<H>>,
    behind: DirectionalReach,
    ahead: DirectionalReach,
    options: Options,
    buffer: Vec<u8>,
    /// The bytes of the stream before the buffer.
    dropped: usize,
    /// How many bytes of the buffer have been scanned. `kept` is the buffer's length after the last
    /// scan.
    scanned: usize,
    kept: usize,
}

impl<H: 'static> Cursor<H> for HeldBack<H> {
    fn reset(&mut self) {
        self.inner.reset();
        self.buffer.clear();
        (self.dropped, self.scanned, self.kept) = (0, 0, 0);
    }

    fn scan(&mut self, window: Window<'_>, hits: &mut Vec<H>) {
        self.buffer.extend_from_slice(window.bytes);
        let (buffer, encoding): (&[u8], Encoding) = (&self.buffer, self.options.encoding());
        let is_due = self.kept <= LONGEST_SCANNED_AT_ONCE
            || buffer.len() >= self.kept + self.kept / SHARE_TO_GROW;
        if !is_due && !window.last {
            return;
        }
        let text = Window { offset: self.dropped, ..Window::whole(buffer).numbered() };
        if window.last {
            return self.inner.scan(text.rest(self.scanned, encoding), hits);
        }
        let decided = self.ahead.blocked(buffer, buffer.len(), &self.options);
        if let Some(last) = decided.filter(|&last| last >= self.scanned) {
            let next = encoding.ceil(buffer, last + 1);
            self.inner.scan(text.part(self.scanned..next, encoding), hits);
            let needed = self.behind.blocked(buffer, next, &self.options).unwrap_or(0);
            self.buffer.drain(..needed);
            (self.dropped, self.scanned) = (self.dropped + needed, next - needed);
        }
        self.kept = self.buffer.len();
    }

    #[cfg(feature = "rayon")]
    fn agrees(&self, _: &dyn Cursor<H>) -> bool {
        false
    }
}
