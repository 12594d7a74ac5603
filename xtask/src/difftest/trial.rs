//! One batch of cases, with the right answers, tried on one engine after another.
//!
//! The oracle is the slow part, so its answers are worked out once for a batch. Each engine is then
//! built once, and makes every call on every text. If its `ends` gives `[2]` where the oracle has
//! `[2, 3]`, the result is a [`Disagreement`].

use crate::case::{Query, Text};
use crate::engines::{Answer, Reply, Setting};
use crate::generate::Batch;
use crate::oracle::{Job, Linear, Scope, Truth};
use automaton_core::{Error, ErrorKind, Expr, Kernel};
use std::cell::OnceCell;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A case on which an engine is not as the oracle says.
#[derive(Clone, Debug)]
pub struct Disagreement {
    /// The engine.
    pub setting: Setting,
    /// The pattern, mode and costs.
    pub query: Query,
    /// The text and its cuts.
    pub text: Text,
    /// The call that went wrong, and how.
    pub fault: String,
    /// The number of the batch, if the case has not gone wrong apart from it. An engine's working
    /// memory outlives a search, so a fault may need the texts before.
    pub batch: Option<u64>,
}

/// A batch, with the oracle's answers worked out once for all engines.
pub struct Trial<'a> {
    batch: &'a Batch,
    expr: Result<Expr, Error>,
    oracle: Linear,
    /// The right answers for each text, for each [`Job`].
    truths: [OnceCell<Vec<Truth>>; 3],
    /// The right answers within each text's range, for each [`Job`]: not anchored, and anchored.
    in_ranges: [OnceCell<Vec<[Truth; 2]>>; 3],
}

impl<'a> Trial<'a> {
    /// Readies a batch.
    pub fn new(batch: &'a Batch) -> Self {
        let query = &batch.query;
        let expr = query.parser().parse(&query.pattern);
        Self {
            batch,
            expr,
            oracle: Linear::new(query),
            truths: Default::default(),
            in_ranges: Default::default(),
        }
    }

    /// The right answers for each text.
    pub fn truths(&self, job: Job) -> &[Truth] {
        let search = |text: &Text| self.oracle.search(job, &text.bytes);
        self.truths[job as usize].get_or_init(|| self.batch.texts.iter().map(search).collect())
    }

    fn in_ranges(&self, job: Job) -> &[[Truth; 2]] {
        let search = |text: &Text| {
            [false, true].map(|is_anchored| {
                self.oracle.search_in(
                    job,
                    &text.bytes,
                    &Scope { range: text.range.clone(), is_anchored },
                )
            })
        };
        self.in_ranges[job as usize].get_or_init(|| self.batch.texts.iter().map(search).collect())
    }

    /// Tries every text on one engine, and returns how many it answered: none if it rightly refuses
    /// the pattern, or has another job.
    pub fn run(&self, setting: &Setting) -> Result<usize, Box<Disagreement>> {
        let (Batch { query, texts }, job) = (self.batch, setting.engine.job);
        if !setting.suits(query) {
            return Ok(0);
        }
        let disagree = |text: &Text, fault| {
            let (setting, query, text) = (setting.clone(), query.clone(), text.clone());
            Box::new(Disagreement { setting, query, text, fault, batch: None })
        };
        let unbuilt = |fault| disagree(&Text::new(""), format!("building {fault}"));
        let built =
            unless_panic(|| setting.build(query, self.expr.as_ref().map_err(Error::clone)?));
        let must_refuse = job == Job::Shortest && self.oracle.can_match_empty();
        let subject = match built.map_err(unbuilt)? {
            Ok(_) if must_refuse => {
                return Err(unbuilt("accepts a pattern that can match the empty string".into()));
            }
            Ok(subject) => subject,
            Err(error) if must_refuse && error.kind() == ErrorKind::Unsupported => return Ok(0),
            Err(error)
                if error.to_string().contains("takes no parts")
                    && query.tree.has_parts()
                    && (setting.kernel == Kernel::Paper
                        || setting.engine.name.starts_with("brute")) =>
            {
                return Ok(0);
            }
            Err(error)
                if error.setting() == Some(automaton_core::Setting::Kernel)
                    && setting.kernel == Kernel::Paper
                    && query.prices.as_ref().is_some_and(|prices| !prices.is_levenshtein()) =>
            {
                return Ok(0);
            }
            Err(error) if setting.excuses(&error) => return Ok(0),
            Err(error) => return Err(unbuilt(format!("fails: {error}"))),
        };
        let mut answered = 0;
        for ((text, truth), in_range) in texts.iter().zip(self.truths(job)).zip(self.in_ranges(job))
        {
            if setting.skips_marks_in(query, &text.bytes) {
                continue;
            }
            let replies = unless_panic(|| subject.replies(text));
            let replies = replies.map_err(|fault| disagree(text, format!("a search {fault}")))?;
            let fault = |(call, answer): &Reply| {
                Some(format!("{call}: {}", self.fault(answer, text, truth, in_range)?))
            };
            if let Some(fault) = replies.iter().find_map(fault) {
                return Err(disagree(text, fault));
            }
            answered += usize::from(!replies.is_empty());
        }
        Ok(answered)
    }

    fn fault(
        &self,
        answer: &Answer,
        text: &Text,
        truth: &Truth,
        in_range: &[Truth; 2],
    ) -> Option<String> {
        match answer {
            Answer::Within(answer) => self.fault(answer, text, &in_range[0], in_range),
            Answer::Anchored(answer) => self.fault(answer, text, &in_range[1], in_range),
            Answer::IsMatch(found) => differ(*found, !truth.ends.is_empty()),
            Answer::IsFullMatch(found) => differ(*found, truth.is_full_match),
            Answer::Count(found) => differ(*found, truth.ends.len()),
            Answer::First(found) => differ(found.as_ref(), truth.spans.first()),
            Answer::Best(found) => differ(*found, truth.best),
            Answer::Ends(found) => lists_differ(found, &truth.ends),
            Answer::Spans(found) => lists_differ(found, &truth.spans),
            Answer::Groups(found) => self.oracle.check_groups(&text.bytes, found).err(),
            Answer::Alignments(found) => self.oracle.check_alignments(&text.bytes, found).err(),
        }
    }
}

fn differ<T: PartialEq + Debug>(found: T, right: T) -> Option<String> {
    (found != right).then(|| format!("the engine gives {found:?}, the oracle {right:?}"))
}

fn lists_differ<T: PartialEq + Debug>(found: &[T], right: &[T]) -> Option<String> {
    const SHOWN: usize = 4;
    let same = found.iter().zip(right).take_while(|(a, b)| a == b).count();
    let [found, right] = [found, right].map(|list| &list[same..list.len().min(same + SHOWN)]);
    differ(found, right).map(|fault| format!("after {same} that agree, {fault}"))
}

fn unless_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        format!("panics: {}", owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("?"))
    })
}
