//! Folding a pattern, so that it matches the folded form of what it matched.
//!
//! A letter is rewritten as in a text: `Straße` becomes `Strasse`, with a note of what was typed. A
//! class gains the images of its members, so `[äß]` becomes `[äßa]|ss`. A negated class loses the
//! images of the symbols that it leaves out, so `[^é]` holds no `e`.

use super::symbols::{Folder, Image};
use crate::error::Error;
use crate::spellings::Spellings;
use automaton_core::kernel::{Kind, LookAround, Mark, Respelling, with_stack};
use automaton_core::{Class, Expr};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A class with more members beyond ASCII is a named class or a wide range, and gains no strings:
/// `\w` matches the `ss` of `ß` one letter at a time.
const MOST_LISTED: usize = 64;

pub(crate) struct PatternFolder {
    folder: &'static Folder,
    spellings: Spellings,
    /// What the classes that are no letters have become. Folding `\w` takes milliseconds.
    classes: FxHashMap<Class, Expr>,
}

/// A position of the folded pattern, and the letters that were typed for it.
struct Position {
    class: Class,
    typed: String,
    is_space: bool,
}

impl PatternFolder {
    pub fn new(folder: &'static Folder, spellings: &Spellings) -> Self {
        Self { folder, spellings: spellings.clone(), classes: FxHashMap::default() }
    }

    pub fn fold(&mut self, expr: Expr) -> Result<Expr, Error> {
        let stays = |item: &Expr| {
            let letter = item.as_class().and_then(typed_letter);
            letter.is_some_and(|letter| *self.folder.image(letter.into()) == Image::Same)
        };
        if !expr.has_marks() && expr.sequence().iter().all(stays) {
            return Ok(expr);
        }
        Ok(self.tree(&expr)?)
    }

    fn tree(&mut self, expr: &Expr) -> Result<Expr, automaton_core::Error> {
        let marked = expr.marked();
        with_stack(marked.depth(), || self.node(&marked))
    }

    fn node(&mut self, node: &Expr) -> Result<Expr, automaton_core::Error> {
        Ok(match (node.kind(), node.children()) {
            (Kind::Class(_) | Kind::Concat, _) => self.sequence(node.sequence())?,
            (Kind::Union, all) => {
                Expr::union(all.iter().map(|one| self.node(one)).collect::<Result<Vec<_>, _>>()?)
            }
            (&Kind::Repeat { min, max }, [body]) => self.node(body)?.repeat(min, max),
            (Kind::Marked(mark), [body]) => self.node(body)?.with_mark(match mark {
                Mark::Around(around) => Mark::Around(Arc::new(LookAround {
                    body: self.tree(&around.body)?,
                    ..**around
                })),
                Mark::Test(class) => Mark::Test(self.with_images(class).0),
                other => other.clone(),
            }),
            _ => node.clone(),
        })
    }

    /// What becomes of a letter depends on the letter before it, so each run of letters is folded
    /// as one.
    fn sequence(&mut self, items: &[Expr]) -> Result<Expr, automaton_core::Error> {
        let (mut all, mut run) = (Vec::new(), Vec::new());
        for item in items {
            let class = item.as_class();
            if let Some((class, letter)) = class.and_then(|it| Some((it, typed_letter(it)?))) {
                self.add_letter(class, letter, &mut run);
                continue;
            }
            all.extend(run.drain(..).map(|position| self.spelt(position)));
            all.push(match class {
                Some(class) => self.class(class),
                None => self.node(item)?,
            });
        }
        all.extend(run.into_iter().map(|position| self.spelt(position)));
        Ok(Expr::concat(all))
    }

    fn add_letter(&self, class: &Class, letter: char, run: &mut Vec<Position>) {
        let (image, mut typed) = (self.folder.image(letter.into()), letter.to_string());
        let is_space = *image == Image::Space;
        let Some(text) = image.text() else {
            return run.push(Position { class: class.clone(), typed, is_space });
        };
        if text.is_empty() || is_space && run.last().is_some_and(|last| last.is_space) {
            return run.last_mut().into_iter().for_each(|last| last.typed.push(letter));
        }
        for symbol in text.chars() {
            let class = class_of(symbol, !class.respellings().is_empty());
            run.push(Position { class, typed: std::mem::take(&mut typed), is_space });
        }
    }

    fn spelt(&self, Position { class, typed, .. }: Position) -> Expr {
        let Some(typed) = self.spellings.symbol_for(&typed) else { return Expr::class(class) };
        let members = class.ranges().flatten().filter_map(char::from_u32);
        let respellings =
            members.map(|member| Respelling { member, typed, is_literal: true }).collect();
        Expr::class(class.respelt(respellings))
    }

    fn class(&mut self, class: &Class) -> Expr {
        if let Some(known) = self.classes.get(class) {
            return known.clone();
        }
        let (single, strings) = self.with_images(class);
        let ignores_case = !class.respellings().is_empty();
        let string = |&(member, text): &(char, &str)| {
            let mut typed = member.to_string();
            Expr::concat(text.chars().map(|symbol| {
                let class = class_of(symbol, ignores_case);
                self.spelt(Position { class, typed: std::mem::take(&mut typed), is_space: false })
            }))
        };
        let folded = Expr::union(strings.iter().map(string).chain([Expr::class(single)]));
        self.classes.insert(class.clone(), folded.clone());
        folded
    }

    /// A class as it is to match one symbol of a folded text; and its members that fold to several
    /// symbols, with those.
    fn with_images(&self, class: &Class) -> (Class, Vec<(char, &'static str)>) {
        let (folder, is_negated) = (self.folder, class.contains(char::MAX));
        if !(folder.letters || folder.space || folder.punctuation) {
            return (class.clone(), Vec::new());
        }
        let range = |own: std::ops::RangeInclusive<u32>| {
            Some(ClassUnicodeRange::new(char::from_u32(*own.start())?, char::from_u32(*own.end())?))
        };
        let mut named = ClassUnicode::new(class.ranges().filter_map(range));
        if is_negated {
            named.negate();
        }
        let (mut respellings, mut strings, mut wide) = (Vec::new(), Vec::new(), 0);
        for member in named.iter().flat_map(|range| range.start()..=range.end()) {
            wide += usize::from(!member.is_ascii());
            match folder.image(member.into()) {
                // The dot leaves out the newline, and must still match a space.
                Image::Space if is_negated => {}
                Image::Several(text) => strings.push((member, &**text)),
                image => respellings.extend(image.text().and_then(|text| text.parse().ok()).map(
                    |image| Respelling {
                        member: image,
                        typed: class.spell_edited(member),
                        is_literal: false,
                    },
                )),
            }
        }
        respellings.retain(|each| class.contains(each.member) == is_negated);
        named.union(&ClassUnicode::new(
            respellings.iter().map(|it| ClassUnicodeRange::new(it.member, it.member)),
        ));
        if is_negated {
            named.negate();
            respellings.clear();
        }
        let is_listed = wide <= MOST_LISTED && !is_negated;
        respellings.iter_mut().for_each(|each| each.is_literal = is_listed);
        respellings.extend(class.respellings());
        strings.retain(|_| is_listed);
        (
            Class::chars(named.iter().map(|range| range.start()..=range.end()))
                .respelt(respellings),
            strings,
        )
    }
}

/// The letter that was typed for a class, if the class is that one letter, in any forms that are
/// ignored.
fn typed_letter(class: &Class) -> Option<char> {
    let first = char::from_u32(*class.ranges().next()?.start())?;
    let letter = class.spell_matched(first);
    let mut members = class.ranges().flatten().map(char::from_u32);
    members
        .all(|member| member.is_some_and(|own| class.spell_matched(own) == letter))
        .then_some(letter)
}

fn class_of(symbol: char, ignores_case: bool) -> Class {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(symbol, symbol)]);
    if ignores_case {
        class.case_fold_simple();
    }
    Class::chars(class.iter().map(|range| range.start()..=range.end()))
}
