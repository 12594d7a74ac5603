//! Which kernel runs.
//!
//! `<a>.*</a>` is plain pieces with a gap between them, so it gets [`Chains`]. `"([^"\\]|\\.)*"` is
//! not, so it gets [`Stretches`]. The paper's kernel runs where it is asked for, and where the
//! pattern is too large for either.

use crate::chain::Chains;
use crate::ranks::Ranked;
use crate::search::ShortSearch;
use crate::stretches::Stretches;
use automaton_core::kernel::{Pattern, Scanner};
use automaton_core::{Expr, Info, Kernel, Options, Search, Span};
use std::sync::Arc;

/// A larger pattern goes without the vector scan, whose tables are quadratic in the pattern.
const MOST_POSITIONS: usize = 4096;

pub(crate) fn scanner(
    paper: ShortSearch,
    pattern: &Arc<Pattern>,
    expr: &Expr,
    options: &Options,
) -> (Scanner<Span>, Info) {
    let (encoding, positions) = (pattern.alphabet().encoding(), pattern.positions().len());
    let mut info = Info::new("shortest", "REShortSearch".into(), positions, paper.table_bytes());
    if !matches!(options.kernel, Kernel::Auto | Kernel::Streams) || positions > MOST_POSITIONS {
        return (Scanner::new(paper, encoding), info);
    }
    if let Some(chains) = Chains::new(pattern, options) {
        chains.describe(&mut info);
        return (Scanner::new(chains, encoding), info);
    }
    let Ok(ends) = glushkov_bitpar::Builder::from(*options).build_expr(expr) else {
        return (Scanner::new(paper, encoding), info);
    };
    info.kernel = format!("{}, then cached REShortSearch before each end", ends.info().kernel);
    info.simd = ends.info().simd;
    info.table_bytes += ends.info().table_bytes;
    let memory = options.limits.memory.saturating_sub(pattern.bytes() + info.table_bytes);
    let always = options.kernel == Kernel::Streams;
    (
        Scanner::new(
            Stretches::new(ends, Ranked::new(paper, options.simd, memory), always),
            encoding,
        ),
        info,
    )
}
