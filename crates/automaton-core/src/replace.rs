//! Replacing the matches in a text, and splitting it at them.
//!
//! Both go once through the matches, and keep the text between them. For `,` in `a,b`, replacing by
//! `;` gives `a;b`, and splitting gives `a` and `b`.

use crate::Captures;
use crate::kernel::{Piece, Template};
use std::cell::LazyCell;
use std::ops::Range;

/// A text that `replace_all` can copy and `split` can cut. A string gives strings, and bytes give
/// bytes.
///
/// In byte mode a match can cut a character of a string. The remaining bytes of that character
/// become U+FFFD in a copy, and are left out of a piece.
pub trait Rewritable: AsRef<[u8]> {
    /// The copy: a `String` or a `Vec<u8>`.
    type Output;
    /// A piece: a `str` or a `[u8]`.
    type Piece: ?Sized;

    #[doc(hidden)]
    fn output(bytes: Vec<u8>) -> Self::Output;

    #[doc(hidden)]
    fn piece(&self, range: Range<usize>) -> &Self::Piece;
}

impl Rewritable for str {
    type Output = String;
    type Piece = str;

    fn output(bytes: Vec<u8>) -> String {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    fn piece(&self, Range { start, end }: Range<usize>) -> &str {
        let mut edges = (start..=end).filter(|&at| self.is_char_boundary(at));
        edges.next().map_or("", |first| &self[first..edges.next_back().unwrap_or(first)])
    }
}

impl Rewritable for String {
    type Output = String;
    type Piece = str;

    fn output(bytes: Vec<u8>) -> String {
        str::output(bytes)
    }

    fn piece(&self, range: Range<usize>) -> &str {
        self.as_str().piece(range)
    }
}

macro_rules! rewritable_bytes {
    ($([$($generics:tt)*] $bytes:ty),*) => {$(
        impl<$($generics)*> Rewritable for $bytes {
            type Output = Vec<u8>;
            type Piece = [u8];

            fn output(bytes: Vec<u8>) -> Vec<u8> {
                bytes
            }

            fn piece(&self, range: Range<usize>) -> &[u8] {
                &self[range]
            }
        }
    )*};
}

rewritable_bytes!([] [u8], [] Vec<u8>, [const N: usize] [u8; N]);

/// What `replace_all` puts in place of each match: a template, or a closure.
///
/// A template is a `&str` or a `&[u8]`. In it `$1`, `$name` and `${name}` stand for a group, or for
/// nothing if that took no part; `$0` stands for the match, and `$$` for a dollar sign. A closure
/// takes the match's `&`[`Captures`], and returns a string or bytes.
pub trait Replacer<S> {
    #[doc(hidden)]
    fn into_writer(self) -> impl FnMut(&Replacing<'_, S>, S, &mut Vec<u8>);
}

/// What a [`Replacer`] may ask of an engine about a match in one text.
pub struct Replacing<'a, S> {
    /// The whole text.
    pub text: &'a [u8],
    /// The bytes of a match or a group.
    pub range: fn(&S) -> Range<usize>,
    /// The groups of a match.
    pub captures: &'a dyn Fn(S) -> Option<Captures<S>>,
    /// What a name stands for that no group has.
    pub other: &'a dyn Fn(S, &str) -> Vec<u8>,
}

impl<S: Copy> Replacer<S> for &[u8] {
    fn into_writer(self) -> impl FnMut(&Replacing<'_, S>, S, &mut Vec<u8>) {
        let template = Template::new(self);
        move |engine, hit, out| {
            let groups = LazyCell::new(|| (engine.captures)(hit));
            let text =
                |group: Option<S>| group.map_or(&[][..], |it| &engine.text[(engine.range)(&it)]);
            for piece in template.pieces() {
                match piece {
                    Piece::Text(own) => out.extend(own),
                    Piece::Number(0) => out.extend(text(Some(hit))),
                    Piece::Number(number) => {
                        out.extend(text(groups.as_ref().and_then(|all| all.get(*number))))
                    }
                    Piece::Name(name) => match groups.as_ref().filter(|all| all.has_name(name)) {
                        Some(all) => out.extend(text(all.name(name))),
                        None => out.extend((engine.other)(hit, name)),
                    },
                }
            }
        }
    }
}

impl<S: Copy> Replacer<S> for &str {
    fn into_writer(self) -> impl FnMut(&Replacing<'_, S>, S, &mut Vec<u8>) {
        self.as_bytes().into_writer()
    }
}

impl<S, F: FnMut(&Captures<S>) -> R, R: AsRef<[u8]>> Replacer<S> for F {
    fn into_writer(mut self) -> impl FnMut(&Replacing<'_, S>, S, &mut Vec<u8>) {
        move |engine, hit, out| {
            (engine.captures)(hit).iter().for_each(|all| out.extend(self(all).as_ref()))
        }
    }
}

impl<S> Replacing<'_, S> {
    /// A copy of the text with `hits` replaced. The hits come in the order of their starts, and a
    /// hit that overlaps an earlier one is left out.
    pub fn all<T: Rewritable + ?Sized>(
        &self,
        hits: impl Iterator<Item = S>,
        replacer: impl Replacer<S>,
    ) -> T::Output {
        let (mut out, mut copied, mut write) =
            (Vec::with_capacity(self.text.len()), 0, replacer.into_writer());
        for hit in hits {
            let range = (self.range)(&hit);
            if let Some(between) = self.text.get(copied..range.start) {
                out.extend_from_slice(between);
                write(self, hit, &mut out);
                copied = range.end;
            }
        }
        out.extend_from_slice(&self.text[copied..]);
        T::output(out)
    }
}

/// The pieces of `text` around `hits`. The hits come in the order of their starts, and a hit that
/// overlaps an earlier one is left out.
pub fn split<T: Rewritable + ?Sized>(
    text: &T,
    hits: impl Iterator<Item = Range<usize>>,
) -> impl Iterator<Item = &T::Piece> {
    let (len, mut from) = (text.as_ref().len(), 0);
    hits.chain(std::iter::once(len..len)).filter_map(move |hit| {
        (from <= hit.start).then(|| text.piece(std::mem::replace(&mut from, hit.end)..hit.start))
    })
}
