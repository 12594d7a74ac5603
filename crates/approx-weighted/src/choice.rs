//! Which kernel runs.

use crate::End;
use crate::counters::{Counters, Graph};
use crate::navarro::Navarro;
use automaton_core::kernel::Scanner;
use automaton_core::{Error, ErrorKind, Info, Options};
use std::sync::Arc;
use thompson::Nfa;

pub(crate) fn scanner(
    nfa: &Nfa,
    graph: &Arc<Graph>,
    options: &Options,
    tables: Option<usize>,
) -> Result<(Scanner<End>, Info), Error> {
    if tables == Some(0) {
        return Err(Error::new(ErrorKind::Unsupported, "the number of tables must be at least 1"));
    }
    let model = &graph.model;
    let encoding = model.pattern.alphabet().encoding();
    let info = |kernel, bytes| Info::new("approx", kernel, model.pattern.positions().len(), bytes);
    Ok(match Navarro::new(nfa, model, tables, &options.limits)? {
        Some(navarro) => {
            let info = info(format!("packed counters, t = {}", navarro.tables()), navarro.bytes());
            (Scanner::new(navarro, encoding), info)
        }
        None => (
            Scanner::new(Counters(graph.clone()), encoding),
            info("plain counters".into(), graph.bytes()),
        ),
    })
}
