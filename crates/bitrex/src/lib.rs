//! Search for regular expressions, exactly or within a weighted edit cost.
//!
//! ```
//! let re = bitrex::Options::new().max_cost(1).build("colou?r")?;
//! let text = "a collor chart";
//! let hit = re.find(text).unwrap();
//! assert_eq!((&text[hit.range()], hit.cost), ("collor", 1));
//! assert_eq!(re.replace_all(text, "$word"), "a color chart");
//! # Ok::<(), bitrex::Error>(())
//! ```
//!
//! | Type | It is |
//! | --- | --- |
//! | [`Options`] | what a search means: its edits and costs, notation, whole words, strands. It builds the next two. |
//! | [`Regex`] | one pattern |
//! | [`RegexSet`] | many patterns, each of which gives what it would give alone |
//! | [`Searcher`] | the calls that both have, under the names that the `regex` crate uses |
//! | [`Match`] | a hit: its bytes, its cost, its pattern and its strand |
//!
//! A text is a `&str`, a `&[u8]`, or an [`Input`] for a part of one. Offsets count bytes. Exact
//! matches are leftmost-longest, or [as in Perl](Options::match_kind); with edits the cheapest come
//! first. For a given pattern, time is linear in the text. Only building can fail.
//!
//! # Groups and edits
//!
//! A suffix such as `{~1}` allows edits in one part of a pattern.
//!
//! ```
//! let re = bitrex::Regex::new(r"(?<name>Lundberg){~1}, (\d+)")?;
//! let text = "Dr Lundbrg, 41";
//! let groups = re.captures(text).unwrap();
//! assert_eq!((&text[groups["name"].range()], groups["name"].cost), ("Lundbrg", 1));
//! assert_eq!(re.align(text, groups[0]).to_string(), "5=1D6=");
//! # Ok::<(), bitrex::Error>(())
//! ```
//!
//! # Many patterns
//!
//! ```
//! let options = bitrex::Options::new().error_rate(0.2).whole_words(true);
//! let names = options.build_set(["Maria", "Maria Lundberg"])?;
//! let text = "Dr Maria Lundbrg";
//! assert_eq!(names.matches(text), [0, 1]);
//! let winner = names.winners(text).next().unwrap();
//! assert_eq!((winner.pattern, winner.range()), (1, 3..16));
//! # Ok::<(), bitrex::Error>(())
//! ```
//!
//! # Sequences
//!
//! ```
//! use bitrex::{Options, Strand, Syntax};
//!
//! let site = Options::new().syntax(Syntax::Iupac).both_strands(true).build("GGATTY")?;
//! let hit = site.find("ccgaatccaa").unwrap();
//! assert_eq!((hit.range(), hit.strand), (2..8, Strand::Reverse));
//! # Ok::<(), bitrex::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! | --- | --- | --- |
//! | `cli` | yes | the `bitrex` command. A program leaves it out by `cargo add bitrex --no-default-features`. |
//! | `rayon` | with `cli` | `par_find_all` and `par_ends`, which share one text among threads |

// Each module imports only from those above it. The blank lines keep them in that order.

mod error;

mod hit;

mod input;

mod spellings;

mod options;

mod list;

mod matches;

mod backend;

mod choice;

mod frame;

mod speller;

mod greedy;

mod fold;

mod parse;

mod inspect;

mod diagram;

mod ceilings;

mod lexicon;

mod substrings;

mod unrolled;

mod circle;

mod strands;

mod select;

mod alignment;

mod stream;

mod searcher;

mod replace;

mod regex;

mod trace;

/// The example in the crate's README.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}

pub use alignment::{Alignment, Edit};
pub use approx_weighted::{Costs, EditKind, Ties};
pub use automaton_core::{
    Assertion, Captures, Class, ErrorKind, Expr, Info, Kernel, Limits, MatchKind, Replacer,
    Rewritable, Simd, interruptible,
};
pub use diagram::Diagram;
pub use error::{Error, Setting};
pub use hit::{Match, Strand};
pub use input::{Input, sharing_look_around};
pub use inspect::{Inspector, Properties, Spelling};
pub use matches::Matches;
pub use options::{Anchor, Engine, Fold, MaxCost, Options};
pub use re_syntax::Syntax;
pub use regex::{Regex, RegexSet};
pub use replace::{Piece, Template};
pub use searcher::Searcher;
pub use select::cheapest;
pub use stream::Stream;
pub use trace::Trace;
