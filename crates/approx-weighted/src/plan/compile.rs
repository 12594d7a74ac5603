//! Compiling one pattern, and choosing its verifiers.

use super::is_as_written;
use super::long::{self, LongPlan};
use crate::costs::LEVENSHTEIN;
use crate::model::{Chain, Graphs, Model, Reach, Settings, Spec, parts, widened, with_edges};
use crate::spans::{AlignedGroups, Finder};
use crate::tuning::{DFA_BYTES, MEMBER_DFA_BYTES, SLOW_GAP};
use crate::verify::{
    AtStart, Band, HammingRow, LazyEnds, LazySweep, LazyTraceback, LongGaps, OverhangMyers, Quick,
    VectorCounters, VectorVerifier, Verifier,
};
use automaton_core::kernel::{
    Attempts, LookArounds, Pattern, Program, Superset, factored, with_stack,
};
use automaton_core::{Error, Expr, Kernel, MatchKind};
use std::sync::Arc;

/// What a pattern is compiled for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Alone,
    /// To stand for a pattern with swaps, with wider classes. It must keep the shape of that
    /// pattern.
    Widened,
    /// To verify the candidates of a set.
    Member,
    /// To align the hits of another pattern, with so many bytes for remembered steps.
    Aligning(usize),
}

/// A pattern with its verifiers, before the search for its ends is chosen.
pub(super) struct Compiled {
    pub finder: Finder,
    pub chain: Option<Arc<Chain>>,
    pub counters: Option<Arc<VectorCounters>>,
    pub long: Option<LongPlan>,
    /// The bytes that one more kernel may take.
    pub memory: usize,
}

/// Compiles a pattern that has been checked, and calls `finish` with stack enough to recurse over
/// it.
pub(super) fn compile<T: Send>(
    spec: Spec<'_>,
    role: Role,
    finish: impl FnOnce(Compiled) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let Spec { expr, options, settings, .. } = spec;
    // Sharing the starts and ends of alternatives leaves fewer positions, but would move a part's
    // edges.
    let is_kept = is_as_written(&options, settings) || spec.needs_marks();
    let plain = if is_kept || role == Role::Widened {
        expr.plain()
    } else {
        factored(&expr.plain(), &options.limits)
    };
    let (mut whole, mut loose) = (plain.clone(), options);
    if settings.overhang.is_some() {
        // The limits apply to the pattern as it was given, and not to what is added here.
        (whole, loose.limits.depth) = (with_edges(&plain), options.limits.depth.saturating_add(3));
        loose.limits.memory = usize::MAX;
    }
    let distinct = [settings.costs.text_classes(), parts::tests(expr)].concat();
    Pattern::compile(&whole, &loose, &distinct, |pattern| {
        let model = Arc::new(Model::new(&pattern, settings, spec.cap(), &options.limits)?);
        let memory = options.limits.memory.saturating_sub(pattern.bytes() + model.bytes()) / 2;
        let chain = (!is_kept).then(|| Chain::new(&model, memory)).flatten().map(Arc::new);
        let dfa_bytes = match role {
            Role::Alone | Role::Widened => DFA_BYTES,
            Role::Member => MEMBER_DFA_BYTES,
            Role::Aligning(bytes) => bytes,
        };
        let dfa_bytes = dfa_bytes.min(memory / 8);
        let reach = match spec.allowance().outside {
            true => Reach::new(&model),
            false => Reach::by_edits(&model, parts::edits_within(expr)),
        };
        let mut verifier = verifier(spec, &plain, model, chain.as_ref(), reach, dfa_bytes)?;
        add_long_gaps(&mut verifier, spec, dfa_bytes / 2)?;
        let takes_vectors = !is_as_written(&options, settings)
            && chain.is_none()
            && !matches!(role, Role::Aligning(_));
        let counters =
            takes_vectors.then(|| VectorCounters::new(&verifier.graphs, options.simd, memory));
        let counters = counters.flatten().map(Arc::new);

        let long;
        (verifier.vectors, long) = match &counters {
            Some(counters) if role == Role::Member => {
                (Some(Arc::new(VectorVerifier::new(counters.clone()))), None)
            }
            Some(counters) if role == Role::Alone => long::plan(spec, counters),
            _ => (None, None),
        };
        let groups = AlignedGroups::new(expr, &options, spec.allowance());
        let finder = Finder { verifier: Arc::new(verifier), overlaps: settings.overlaps, groups };
        finish(Compiled { finder, chain, counters, long, memory })
    })
}

/// Chooses the quick verifiers that stand before the general one.
///
/// | The pattern | Its starts | Its alignments |
/// | --- | --- | --- |
/// | a chain | Myers' bit vectors in a band | the same band |
/// | a row whose parts allow only wrong symbols | its length | its positions, one for each symbol |
/// | any other that starts with `^` | the start of the text or the line | the lazy DFA |
/// | any other | the lazy DFA | the lazy DFA |
///
/// Look-around depends on more text than a lazy DFA sees. With it, and behind a kernel that is
/// asked for by name, the general verifier works out every step of its sweeps and alignments.
fn verifier(
    spec: Spec<'_>,
    plain: &Expr,
    model: Arc<Model>,
    chain: Option<&Arc<Chain>>,
    reach: Reach,
    dfa_bytes: usize,
) -> Result<Verifier, Error> {
    let (pattern, allowance) = (&model.pattern, spec.allowance());
    let expr = if spec.needs_marks() { spec.expr } else { plain };
    let graphs = Graphs::new(model.clone(), expr.clone(), allowance);
    let (mut quick, mut hamming) = (Vec::<Arc<dyn Quick>>::new(), None);
    let looks_around = spec.expr.has_look_around();
    if spec.needs_graph() {
        if spec.settings.allows_only(LEVENSHTEIN) && !looks_around && !allowance.outside {
            let program = Program::new(expr, pattern.clone(), false, false)?;
            hamming = HammingRow::new(&program, &model).map(Arc::new);
        }
        quick.extend(hamming.clone().map(|hamming| hamming as _));
    } else if let Some(chain) = chain {
        quick.push(Arc::new(Band(chain.clone())));
    }

    let at_start =
        AtStart::new(spec).filter(|_| hamming.is_none() && spec.options.kernel == Kernel::Auto);
    let knows_starts = at_start.is_some() || hamming.is_some();
    quick.splice(..0, at_start.map(|at_start| Arc::new(at_start) as _));

    let remembers = spec.options.kernel == Kernel::Auto && !looks_around;
    if remembers {
        quick.push(Arc::new(LazyTraceback::new(dfa_bytes)));
    }
    let attempts = ((looks_around || spec.options.match_kind != MatchKind::Longest)
        && spec.has_exact_spans())
    .then(|| Attempts::new(spec.expr, &Superset::bare(spec.expr, &spec.options)).map(Box::new))
    .transpose()?;
    let look_arounds = match &attempts {
        Some(attempts) => attempts.look_arounds.clone(),
        None => looks_around
            .then(|| LookArounds::new(spec.expr, &spec.options).map(Arc::new))
            .transpose()?,
    };
    Ok(Verifier {
        attempts,
        look_arounds,
        graphs,
        ties: spec.settings.ties,
        reach,
        quick,
        knows_starts,
        hamming,
        vectors: None,
        lazy_ends: [dfa_bytes, dfa_bytes / 2].map(LazyEnds::new),
        lazy_sweep: remembers.then(|| LazySweep::new(dfa_bytes)),
        plain: None,
        overhang: None,
        long_gaps: None,
    })
}

/// Gives a pattern that has a long gap the verifiers of the same pattern with a loop in place of
/// the gap.
fn add_long_gaps(own: &mut Verifier, spec: Spec<'_>, dfa_bytes: usize) -> Result<(), Error> {
    let suits = spec.settings.allows_only(LEVENSHTEIN)
        && own.look_arounds.is_none()
        && own.attempts.is_none()
        && !own.knows_starts;
    let expr = if suits { own.graphs.expr.marked() } else { return Ok(()) };
    let Some(expr) = with_stack(expr.depth(), || Ok(widened::for_gaps(&expr, SLOW_GAP)))? else {
        return Ok(());
    };
    let (spec, reach) = (Spec { expr: &expr, ..spec }, Reach { longest: None, ..own.reach });
    let looped = verifier(spec, &expr, own.model().clone(), None, reach, dfa_bytes)?;
    own.long_gaps = LongGaps::new(own, looped, SLOW_GAP).map(Box::new);
    Ok(())
}

/// Gives a pattern with swaps, pairs of strings, a cost for opening gaps or overhang the verifiers
/// of the same search without them. Most hits need none of those edits, and the simpler search has
/// quicker verifiers to align them. It is the smaller of the two, so it is within the limits.
pub(super) fn add_plain(finder: &mut Finder, spec: Spec<'_>, dfa_bytes: usize) {
    let wants_one = spec.needs_graph() && !spec.needs_marks();
    let Some(verifier) = Arc::get_mut(&mut finder.verifier).filter(|_| wants_one) else { return };
    let costs = spec.settings.costs.without_joint_edits();
    let settings = Settings { costs, overhang: None, ..spec.settings.clone() };
    let Ok(Compiled { finder, chain, .. }) =
        compile(Spec { settings: &settings, ..spec }, Role::Aligning(dfa_bytes), Ok)
    else {
        return;
    };
    let rate = spec.settings.overhang.filter(|_| !verifier.model().has_joint_edits());
    verifier.overhang =
        chain.zip(rate).and_then(|(chain, rate)| OverhangMyers::new(chain, rate)).map(Arc::new);
    verifier.quick.splice(..0, verifier.overhang.clone().map(|overhang| overhang as _));
    verifier.plain = Some(finder.verifier);
}
