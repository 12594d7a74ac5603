//! An engine from outside: the partial derivatives of Valentin Antimirov (1996), on public items
//! alone. `docs/new-engine.md` explains it. Run as a program, it takes the differential tests.

use automaton_core::{Automaton, Class, Condition, Expr, Kernel, Matcher, Offset, View};
use std::collections::{BTreeSet, HashMap};
use std::process::ExitCode;
use xtask::difftest::Plan;
use xtask::engines::{Engine, exact};
use xtask::oracle::Job;

/// The number of a *term*: an expression for what is left to match.
type Term = usize;

/// ε.
const DONE: Term = 0;

/// A term, with its first operator taken apart.
enum Rule {
    Done,
    /// A symbol of the class, and then the term.
    Take(Class, Term),
    Check(Condition, Term),
    Either(Vec<Term>),
}

struct Antimirov {
    /// By term.
    rules: Vec<Rule>,
    whole: Term,
}

/// Numbers each term once. Every term but ε is a part of the pattern, less the copies of it that
/// are already matched if it is a repetition, and then another term.
#[derive(Default)]
struct Terms<'a> {
    all: Vec<(&'a Expr, u32, Term)>,
    numbers: HashMap<(*const Expr, u32, Term), Term>,
}

impl<'a> Terms<'a> {
    fn of(&mut self, first: &'a Expr, copies: u32, rest: Term) -> Term {
        *self.numbers.entry((first, copies, rest)).or_insert_with(|| {
            self.all.push((first, copies, rest));
            self.all.len()
        })
    }

    fn rule(&mut self, (first, copies, rest): (&'a Expr, u32, Term)) -> Rule {
        match first.view() {
            View::Class(class) => Rule::Take(class.clone(), rest),
            View::Condition(condition) => Rule::Check(condition, rest),
            View::Concat(items) => {
                Rule::Either(vec![items.iter().rfold(rest, |rest, item| self.of(item, 0, rest))])
            }
            View::Union(choices) => {
                Rule::Either(choices.iter().map(|choice| self.of(choice, 0, rest)).collect())
            }
            View::Repeat { body, min, max } => {
                let mut ways = Vec::from_iter((copies >= min).then_some(rest));
                if max.is_none_or(|max| copies < max) {
                    // Past the least number, the copies of an unbounded repetition need no
                    // counting.
                    let after = self.of(first, (copies + 1).min(max.unwrap_or(min)), rest);
                    ways.push(self.of(body, 0, after));
                }
                Rule::Either(ways)
            }
            newer => panic!("this engine is older than the operator {newer:?}"),
        }
    }
}

impl Antimirov {
    fn new(expr: &Expr) -> Self {
        let (mut terms, mut rules) = (Terms::default(), vec![Rule::Done]);
        let whole = terms.of(expr, 0, DONE);
        while let Some(&term) = terms.all.get(rules.len() - 1) {
            rules.push(terms.rule(term));
        }
        Self { rules, whole }
    }
}

impl Automaton for Antimirov {
    /// The partial derivatives of the pattern by the text so far. There are at most m.
    type State = BTreeSet<Term>;

    const NAME: &'static str = "antimirov";

    fn dead(&self) -> Self::State {
        BTreeSet::new()
    }

    fn step(&self, derivatives: &mut Self::State, at: Offset<'_>) -> bool {
        let mut pending = Vec::from_iter(std::mem::take(derivatives));
        pending.extend(at.may_start().then_some(self.whole));
        let mut seen = vec![false; self.rules.len()];
        while let Some(term) = pending.pop() {
            match &self.rules[term] {
                _ if std::mem::replace(&mut seen[term], true) => {}
                Rule::Take(class, rest)
                    if at.symbol().is_some_and(|symbol| class.contains(symbol)) =>
                {
                    derivatives.insert(*rest);
                }
                Rule::Check(condition, rest) if at.holds(*condition) => pending.push(*rest),
                Rule::Either(terms) => pending.extend(terms),
                _ => {}
            }
        }
        seen[DONE]
    }
}

static ENGINE: Engine = Engine {
    name: Antimirov::NAME,
    job: Job::Exact,
    kernels: &[Kernel::Paper, Kernel::Auto],
    parameters: &[],
    scalar_code: &[Antimirov::NAME],
    vector_code: &[],
    build: |order| Matcher::build(order.expr, order.options, Antimirov::new).map(exact),
};

fn main() -> ExitCode {
    let plan = Plan { cases: Some(5_000), ..Plan::default() };
    let (coverage, disagreement) = plan.run(&[&ENGINE], |_elapsed, _cases| {});
    match disagreement {
        Some(found) => println!("{found}"),
        None if !coverage.never_ran().is_empty() => println!("the engine never ran"),
        None => {
            println!("antimirov agrees with the oracle");
            return ExitCode::SUCCESS;
        }
    }
    ExitCode::FAILURE
}
