//! What the vector kernels share: the choice of instruction set, and the steps that turn text
//! into vectors.
//!
//! Kernels are generic over `fearless_simd`'s [`Isa`] and safe throughout. A function that takes
//! an `Isa` must be inlined into a call of its `vectorize`, which enables the instructions.

mod byte_map;
mod codes;
mod decoder;
mod reduced;
mod transpose;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;

pub use crate::dispatch;
pub use byte_map::ByteMap;
pub use codes::{CodeSet, Codes};
pub use decoder::Decoder;
pub use fearless_simd::{self, Level, Simd as Isa};
pub use reduced::{ReducedAlphabet, ReducedText};
pub use transpose::{COLUMNS, transpose};

use crate::Simd;

/// Evaluates `$op` with `$isa` as the token of a level, and that level's instructions enabled.
///
/// `$op` is compiled once for each level, so it belongs in a function that is neither generic nor
/// inlined. `fearless_simd`'s own macro would add a fourth copy, for SSE4.2.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $isa:ident => $op:expr) => {{
        let level: $crate::kernel::vector::Level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some($isa), ..) => $crate::dispatch!($isa => $op),
            (_, Some($isa), _) => $crate::dispatch!($isa => $op),
            (.., Some($isa)) => $crate::dispatch!($isa => $op),
            _ => unreachable!("every x86-64 processor has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = $crate::kernel::vector::fearless_simd::dispatch!(level, $isa => $op);
        result
    }};
    ($isa:ident => $op:expr) => {
        $crate::kernel::vector::Isa::vectorize($isa, #[inline(always)] || $op)
    };
}

/// The widest level that the processor has and `widest` allows.
pub fn level(widest: Simd) -> Level {
    let found = Level::new();
    match widest {
        Simd::Auto | Simd::Avx512 => found,
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Simd::Avx2 => found.as_avx2().map_or(found, Level::Avx2),
        _ => Level::baseline(),
    }
}

/// The bytes in one vector of a level.
pub fn width(level: Level) -> usize {
    fn of<S: Isa>(_: S) -> usize {
        <S::u8s as fearless_simd::SimdBase<S>>::LEN
    }
    dispatch!(level, isa => of(isa))
}

/// A level as users name it.
pub fn name(level: Level) -> Simd {
    match width(level) {
        64 => Simd::Avx512,
        32 => Simd::Avx2,
        _ if cfg!(target_arch = "aarch64") => Simd::Neon,
        _ => Simd::None,
    }
}

/// Whether a [`ByteMap`] is looked up a vector at a time.
pub fn can_look_up(level: Level) -> bool {
    dispatch!(level, isa => has_shuffle(isa))
}

/// Asks for the cache line of `bytes[at]`, which need not exist.
#[inline(always)]
#[allow(unused_variables, reason = "only x86 has a stable prefetch")]
pub fn prefetch<S: Isa>(isa: S, bytes: &[u8], at: usize) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(sse2) = isa.level().as_sse2() {
        x86::prefetch(sse2, bytes, at);
    }
}

/// Whether bytes can be looked up in a vector. SSE2 cannot, and is better off with plain code.
#[inline(always)]
#[allow(unused_variables, reason = "only x86 has such a level")]
fn has_shuffle<S: Isa>(isa: S) -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if isa.level().as_sse4_2().is_none() {
        return false;
    }
    true
}
