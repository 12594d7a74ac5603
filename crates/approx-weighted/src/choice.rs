//! Which kernel runs.

use crate::lanes::{Lanes, Vectors};
use crate::model::Model;
use crate::paper::Paper;
use crate::{End, levels};
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{LONGEST_WINDOW, Scanner};
use automaton_core::{Info, Kernel, Options};
use glushkov_bitpar::kernel::{Hybrid, Streams};
use std::sync::Arc;

/// Streams pay for each level, but only at the positions that the text really reaches. Lanes pay
/// for every position once. Whichever runs, lanes and then the paper's kernel stand behind it for
/// the windows that suit them better.
pub(crate) fn scanner(model: &Arc<Model>, paper: Paper, options: &Options) -> (Scanner<End>, Info) {
    let pattern = &model.pattern;
    let encoding = pattern.alphabet().encoding();
    let mut info = Info::new("approx", paper.name(), pattern.positions().len(), paper.bytes());
    let codes = (options.kernel != Kernel::Paper).then(|| Codes::new(pattern));
    let Some(codes) = codes.flatten().map(Arc::new) else {
        return (Scanner::new(paper, encoding), info);
    };
    let memory = options.limits.memory.saturating_sub(pattern.bytes() + paper.bytes()) / 2;
    let lanes = (options.kernel != Kernel::Streams)
        .then(|| Vectors::new(model, &codes, options.simd, memory, options.kernel == Kernel::Lanes))
        .flatten();
    let edits = (options.kernel != Kernel::Lanes).then(|| levels::edits(model, &codes)).flatten();
    let lane_cycles = lanes.as_ref().map_or(usize::MAX, |lanes| lanes.cycles(LONGEST_WINDOW, 0));
    let streams = edits.as_ref().and_then(|edits| Streams::new(codes, edits, options.simd, memory));
    let streams = streams.filter(|streams| streams.cycles(LONGEST_WINDOW) < lane_cycles);

    if let Some(lanes) = &lanes {
        (info.kernel, info.simd) =
            (format!("{} lanes of byte counters", lanes.lanes()), Some(lanes.simd()));
        info.table_bytes += lanes.bytes();
    }
    let lanes = Lanes::new(model.clone(), paper, lanes);
    let Some((streams, edits)) = streams.zip(edits) else {
        return (Scanner::new(lanes, encoding), info);
    };
    info.kernel =
        format!("bit streams, {} levels, {} operations", edits.levels.len(), streams.operations());
    info.simd = Some(streams.simd());
    info.table_bytes += streams.bytes();
    (Scanner::new(Hybrid::new(lanes, streams, options.kernel == Kernel::Streams), encoding), info)
}
