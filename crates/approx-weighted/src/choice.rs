//! Which kernel runs.

use crate::chain::Chain;
use crate::lanes::{Lanes, Vectors};
use crate::model::Model;
use crate::scalar::Scalar;
use crate::sifted::{Filter, Sifted};
use crate::{End, levels};
use automaton_core::kernel::Scanner;
use automaton_core::kernel::vector::Codes;
use automaton_core::{Info, Kernel, Options};
use bit_streams::kernel::{Hybrid, Streams};
use std::sync::Arc;

/// With more levels than this, streams are slower than lanes on nearly any text.
const LEVELS_AGAINST_LANES: usize = 16;

/// At the positions that the text really reaches, streams pay a little for each level, and lanes pay
/// more, but once. So streams go first, and hand over to the lanes when the text makes
/// them slower. For a chain at large k, the sieve takes the place of the lanes. The scalar kernel
/// takes the windows that are too short for any of them.
pub(crate) fn scanner(
    model: &Arc<Model>,
    chain: Option<&Chain>,
    scalar: Scalar,
    options: &Options,
) -> (Scanner<End>, Info) {
    let pattern = &model.pattern;
    let encoding = pattern.alphabet().encoding();
    let mut info = Info::new(
        "approx",
        scalar.name(),
        pattern.positions().len(),
        model.bytes() + scalar.bytes(),
    );
    let codes = (options.kernel != Kernel::Paper).then(|| Codes::new(pattern));
    let Some(codes) = codes.flatten().map(Arc::new) else {
        return (Scanner::new(scalar, encoding), info);
    };
    let memory = options.limits.memory.saturating_sub(pattern.bytes() + info.table_bytes) / 2;
    let lanes = (options.kernel != Kernel::Streams)
        .then(|| Vectors::new(model, &codes, options.simd, memory, options.kernel == Kernel::Lanes))
        .flatten();
    let chain = chain.filter(|_| options.kernel == Kernel::Auto);
    let filter = chain.and_then(|chain| Filter::new(chain, &codes, options.simd, false));
    let has_rival = lanes.is_some() || filter.is_some();
    let edits = (options.kernel != Kernel::Lanes).then(|| levels::edits(model, &codes)).flatten();
    let edits = edits.filter(|edits| !has_rival || edits.levels.len() <= LEVELS_AGAINST_LANES);
    let streams = edits.as_ref().and_then(|edits| Streams::new(codes, edits, options.simd, memory));

    if let Some(lanes) = &lanes {
        (info.kernel, info.simd) =
            (format!("{} lanes of byte counters", lanes.lanes()), Some(lanes.simd()));
        info.table_bytes += lanes.bytes();
    }
    if let Some(filter) = &filter {
        (info.kernel, info.simd) =
            (format!("a sieve, or {}", info.kernel), Some(filter.sieve.simd()));
        info.table_bytes += filter.bytes();
    }
    let lanes = Sifted::new(Lanes::new(model.clone(), scalar, lanes), filter);
    let Some((streams, edits)) = streams.zip(edits) else {
        return (Scanner::new(lanes, encoding), info);
    };
    let behind = if info.simd.is_some() { format!(", or {}", info.kernel) } else { String::new() };
    info.kernel = format!("bit streams of {} levels{behind}", edits.levels.len());
    info.simd = Some(streams.simd());
    info.table_bytes += streams.bytes();
    (Scanner::new(Hybrid::new(lanes, streams, options.kernel == Kernel::Streams), encoding), info)
}
