//! Look-around, in time linear in the text.
//!
//! No kernel knows of it. A search for `(?<=\$)\d+(?!%)` takes three steps:
//!
//! 1. The engine scans for a [superset] that has no look-around, here `\$\d`.
//! 2. Around the hits, a general simulator runs the true pattern: the lazy DFA in exact search, for
//!    [ends] and for spans, and the general verifier in approximate search.
//! 3. Where the simulator meets a look-around, it asks [`LookArounds::holds`], which [answers] by
//!    running a DFA of that look-around's *body*: `\$` backwards, or `%` forwards.
//!
//! The steps are put together outside this folder:
//!
//! | When | Where | What happens |
//! | --- | --- | --- |
//! | building | `build_with_look_around`, in `builder.rs` | The engine builds itself for the superset, and `Matcher::confirming` wraps that engine. |
//! | `ends`, `is_match` | [`ConfirmedEnds`] | The true pattern's DFA runs over the [`Regions`] around the superset's ends. |
//! | `find_iter` | `Attempts`, in `spans/attempts.rs` | The same DFA is tried from each offset of those regions. |
//!
//! [`list`] numbers a pattern's look-arounds and holds them to the limits, [`groups`] finds the
//! groups of a match, and [`mod@held_back`] keeps the text that a stream must not yet forget.
//!
//! See Mamouras and Chattopadhyay (POPL 2024), and Barrière and Pit-Claudel (PLDI 2024).

mod answers;
mod ends;
mod groups;
mod held_back;
mod list;
mod superset;

pub use answers::LookArounds;
pub(crate) use ends::{ConfirmedEnds, SupersetSearch};
pub use groups::Crossed;
pub use held_back::held_back;
pub(crate) use list::bodies;
pub(crate) use superset::Regions;
pub use superset::Superset;
