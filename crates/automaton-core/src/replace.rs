//! Replacing the matches in a text.

use crate::Captures;
use crate::kernel::{Piece, Template};
use std::cell::LazyCell;
use std::ops::Range;

/// A text that `replace_all` can make a copy of: a `String` from a string, and a `Vec<u8>` from bytes.
///
/// Where a string's copy would not be UTF-8, as when a match in byte mode cuts a character, it has U+FFFD.
pub trait Rewritable: AsRef<[u8]> {
    /// The copy.
    type Output;

    #[doc(hidden)]
    fn output(bytes: Vec<u8>) -> Self::Output;
}

impl Rewritable for str {
    type Output = String;

    fn output(bytes: Vec<u8>) -> String {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

impl Rewritable for String {
    type Output = String;

    fn output(bytes: Vec<u8>) -> String {
        str::output(bytes)
    }
}

macro_rules! rewritable_bytes {
    ($([$($generics:tt)*] $bytes:ty),*) => {$(
        impl<$($generics)*> Rewritable for $bytes {
            type Output = Vec<u8>;

            fn output(bytes: Vec<u8>) -> Vec<u8> {
                bytes
            }
        }
    )*};
}

rewritable_bytes!([] [u8], [] Vec<u8>, [const N: usize] [u8; N]);

/// What `replace_all` puts in place of each match: a template, or a closure.
///
/// A template is a `&str` or a `&[u8]`. In it `$1`, `$name` and `${name}` stand for a group, or for nothing if that
/// took no part; `$0` stands for the match, and `$$` for a dollar sign. A closure takes the match's
/// `&`[`Captures`], and returns a string or bytes.
pub trait Replacer<S> {
    #[doc(hidden)]
    fn into_writer(self) -> impl FnMut(&dyn Replaced<S>, &mut Vec<u8>);
}

/// One match, as a [`Replacer`] sees it.
pub trait Replaced<S> {
    /// The whole text.
    fn text(&self) -> &[u8];
    /// The bytes of the match.
    fn range(&self) -> Range<usize>;
    /// The bytes of a group.
    fn range_of(&self, group: S) -> Range<usize>;
    /// Its groups.
    fn captures(&self) -> Option<Captures<S>>;
    /// Appends what a name stands for that no group has.
    fn write_other(&self, _name: &str, _out: &mut Vec<u8>) {}
}

impl<S: Copy> Replacer<S> for &[u8] {
    fn into_writer(self) -> impl FnMut(&dyn Replaced<S>, &mut Vec<u8>) {
        let template = Template::new(self);
        move |hit, out| {
            let groups = LazyCell::new(|| hit.captures());
            let text = |group: Option<S>| group.map_or(&[][..], |it| &hit.text()[hit.range_of(it)]);
            for piece in template.pieces() {
                match piece {
                    Piece::Text(own) => out.extend(own),
                    Piece::Number(0) => out.extend(&hit.text()[hit.range()]),
                    Piece::Number(number) => {
                        out.extend(text(groups.as_ref().and_then(|all| all.get(*number))))
                    }
                    Piece::Name(name) => match groups.as_ref().filter(|all| all.has_name(name)) {
                        Some(all) => out.extend(text(all.name(name))),
                        None => hit.write_other(name, out),
                    },
                }
            }
        }
    }
}

impl<S: Copy> Replacer<S> for &str {
    fn into_writer(self) -> impl FnMut(&dyn Replaced<S>, &mut Vec<u8>) {
        self.as_bytes().into_writer()
    }
}

impl<S, F: FnMut(&Captures<S>) -> R, R: AsRef<[u8]>> Replacer<S> for F {
    fn into_writer(mut self) -> impl FnMut(&dyn Replaced<S>, &mut Vec<u8>) {
        move |hit, out| hit.captures().iter().for_each(|all| out.extend(self(all).as_ref()))
    }
}

/// A copy of `text` with `hits` replaced. They come by their starts, and one that overlaps an earlier is left out.
pub fn replace_all<T: Rewritable + ?Sized, S>(
    text: &T,
    hits: impl Iterator<Item: Replaced<S>>,
    replacer: impl Replacer<S>,
) -> T::Output {
    let (bytes, mut write) = (text.as_ref(), replacer.into_writer());
    let (mut out, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for hit in hits {
        if let Some(between) = bytes.get(copied..hit.range().start) {
            out.extend_from_slice(between);
            write(&hit, &mut out);
            copied = hit.range().end;
        }
    }
    out.extend_from_slice(&bytes[copied..]);
    T::output(out)
}
