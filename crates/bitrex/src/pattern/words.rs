//! `-w`: no word character may stand directly before or after a match.
//!
//! With edits that alone is too loose: for `color`, one wrong symbol would let the match be a
//! space and `olor`. So where the pattern starts with a word character, so must the match, and
//! likewise at the end. For exact search this changes nothing.

use re_syntax::{Class, Error, Expr, Parser};
use std::collections::HashSet;
use thompson::{Label, Nfa, Options};

pub fn whole(expr: Expr, options: Options) -> Result<Expr, Error> {
    let thompson = thompson::Builder::from(options).build_expr(&expr)?;
    let is_word = |symbol: char| {
        (symbol.is_ascii() || !options.bytes) && regex_syntax::is_word_character(symbol)
    };
    let edge = |nfa: &Nfa, side: &str| {
        let only_words =
            |class: &Class| class.ranges().flatten().filter_map(char::from_u32).all(is_word);
        let strict = first_classes(nfa).is_some_and(|classes| classes.iter().all(only_words));
        let half = if strict { "" } else { "-half" };
        Parser::new()
            .bytes(options.bytes)
            .limits(options.limits)
            .parse(&format!(r"\b{{{side}{half}}}"))
    };
    let nfa = thompson.automaton();
    Ok(Expr::concat([edge(nfa, "start")?, expr, edge(&nfa.reversed(), "end")?]))
}

/// The classes that a word of the automaton can start with, unless one may be empty.
fn first_classes(nfa: &Nfa) -> Option<HashSet<Class>> {
    let mut transitions: Vec<_> = nfa.transitions().collect();
    transitions.sort_by_key(|transition| transition.from);
    let mut reached = vec![false; nfa.states().len()];
    reached[nfa.start().index()] = true;
    let mut classes = HashSet::new();
    // States are in topological order, and a back transition only leads to one already passed.
    for transition in transitions {
        match transition.label {
            _ if !reached[transition.from.index()] => {}
            Label::Symbol(class) => _ = classes.insert(class),
            _ => reached[transition.to.index()] = true,
        }
    }
    (!reached[nfa.accept().index()]).then_some(classes)
}
