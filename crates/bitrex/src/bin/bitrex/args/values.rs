//! The values that flags take.

use crate::input::Encoding;
use crate::max_cost::{MaxCost, percentage};
use bitrex::{Costs, Diagram, Engine, Fold, MatchKind, Simd, Syntax, Ties};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Best,
    Never,
}

/// Which of the matches that overlap are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Overlap {
    Sites,
    All,
}

/// The edge of a record at which a match must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Anchor {
    Start,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    Auto,
    Thompson,
    #[value(alias = "glushkov-bitpar")]
    Glushkov,
    DualPa,
    #[value(alias = "bille-sim")]
    Bille,
    #[value(alias = "approx-weighted")]
    Approx,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Self {
        match name {
            EngineName::Auto => Self::Auto,
            EngineName::Thompson => Self::Thompson,
            EngineName::Glushkov => Self::Glushkov,
            EngineName::DualPa => Self::DualPa,
            EngineName::Bille => Self::Bille,
            EngineName::Approx => Self::Approx,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Automaton {
    Thompson,
    Glushkov,
    #[value(alias = "dual")]
    DualPa,
    #[value(alias = "decomposition")]
    Bille,
    #[value(alias = "separator")]
    SeparatorTree,
}

impl From<Automaton> for Diagram {
    fn from(automaton: Automaton) -> Self {
        match automaton {
            Automaton::Thompson => Self::Thompson,
            Automaton::Glushkov => Self::Glushkov,
            Automaton::DualPa => Self::DualPa,
            Automaton::Bille => Self::Decomposition,
            Automaton::SeparatorTree => Self::SeparatorTree,
        }
    }
}

pub fn encoding(label: &str) -> Result<Encoding, String> {
    let (given, label) = (label.to_owned(), label.to_ascii_lowercase().replace('_', "-"));
    let bare = label.replace('-', "");
    match label.as_str() {
        "auto" => Ok(Encoding::Auto),
        "none" => Ok(Encoding::Raw),
        _ => [
            &given,
            &label,
            &label.replace('-', "_"),
            &bare,
            &bare.replace("utf", "utf-"),
            &bare.replace("macroman", "macintosh"),
        ]
        .iter()
        .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
        .map(Encoding::Named)
        .ok_or("unknown encoding: try latin1, windows-1251, koi8-r, sjis, gbk or utf-16le".into()),
    }
}

pub fn syntax() -> impl TypedValueParser<Value = Syntax> {
    one_of(&[
        ("regex", Syntax::Regex),
        ("literal", Syntax::Literal),
        ("textbook", Syntax::Textbook),
        ("iupac", Syntax::Iupac),
        ("prosite", Syntax::Prosite),
    ])
}

pub fn fold() -> impl TypedValueParser<Value = Fold> {
    one_of(&[
        ("letters", Fold::Letters),
        ("space", Fold::Space),
        ("punctuation", Fold::Punctuation),
    ])
}

pub fn simd() -> impl TypedValueParser<Value = Simd> {
    one_of(&[
        ("auto", Simd::Auto),
        ("avx512", Simd::Avx512),
        ("avx2", Simd::Avx2),
        ("neon", Simd::Neon),
        ("none", Simd::None),
    ])
}

/// Which match comes first: among those of equal cost, and among the exact ones from one offset.
pub type Preference = (Ties, MatchKind);

pub const FIRST: Preference = (Ties::Longest, MatchKind::First);

pub fn ties() -> impl TypedValueParser<Value = Preference> {
    one_of(&[
        ("longest", (Ties::Longest, MatchKind::Longest)),
        ("shortest", (Ties::Shortest, MatchKind::Longest)),
        ("fewest-gaps", (Ties::FewestGaps, MatchKind::Longest)),
        ("first", FIRST),
    ])
}

fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown value")
    })
}

pub fn edit_cost(text: &str) -> Result<u32, &'static str> {
    match text {
        "inf" => Ok(Costs::FORBIDDEN),
        _ => text.parse().or(Err("a cost is a whole number from 0 up, or inf to forbid the edit")),
    }
}

pub fn max_cost(text: &str) -> Result<MaxCost, String> {
    let hint = if text.contains('.') { ", or an error rate such as 20%" } else { "" };
    let refusal = |_| format!("the maximum cost is a whole number from 0 to {}{hint}", u32::MAX);
    match percentage(text) {
        Some(rate) => Ok(rate?),
        None => text.parse().map(MaxCost::Cost).map_err(refusal),
    }
}

pub fn overhang(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate| (0.0..f64::INFINITY).contains(rate));
    rate.ok_or(
        "the rate is a number from 0 up, such as 0.5: the cost of each symbol that hangs over",
    )
}

/// A number of bytes, such as `4096`, `512M` or `2GiB`.
pub fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let factor = match unit.to_ascii_uppercase().as_str() {
        "" => Some(1),
        "K" | "KIB" => Some(1 << 10),
        "M" | "MIB" => Some(1 << 20),
        "G" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let bytes = factor.and_then(|factor| digits.parse::<usize>().ok()?.checked_mul(factor));
    bytes.ok_or("expected a number of bytes, which K, M or G may follow")
}
