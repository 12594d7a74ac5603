//! Patterns and texts as they are written on a command line.
//!
//! A failing case is printed as a command that repeats it, so every tree and every text needs a
//! spelling. The text of 500 `a`s and a line feed is `a{500}\x0A`.

use super::{Set, Tree};
use anyhow::{Context, Result, bail};
use regex_syntax::hir::Look;

impl Tree {
    /// The pattern in regex syntax.
    pub fn spell(&self, bytes: bool) -> String {
        let bracketed = |tree: &Tree| format!("(?:{})", tree.spell(bytes));
        match self {
            Self::Set(set) => spell_set(set, bytes),
            Self::Look(look) => spell_look(*look, bytes),
            Self::Group(child) => format!("({})", child.spell(bytes)),
            Self::Around(body, facing) => format!("{}{})", facing.opening(), body.spell(bytes)),
            Self::Lazy(repeat) => {
                repeat.spell(bytes) + if matches!(**repeat, Self::Repeat(..)) { "?" } else { "" }
            }
            Self::Part(child, budget) => format!("{}{{{budget}}}", bracketed(child)),
            Self::Union(choices) => {
                choices.iter().map(|choice| choice.spell(bytes)).collect::<Vec<_>>().join("|")
            }
            Self::Concat(parts) => parts
                .iter()
                .map(|p| if matches!(p, Self::Union(_)) { bracketed(p) } else { p.spell(bytes) })
                .collect(),
            Self::Repeat(body, min, max) => {
                let is_atom = matches!(**body, Self::Set(_) | Self::Group(_));
                let body = if is_atom { body.spell(bytes) } else { bracketed(body) };
                match (min, max) {
                    (0, None) => format!("{body}*"),
                    (1, None) => format!("{body}+"),
                    (0, Some(1)) => format!("{body}?"),
                    (_, None) => format!("{body}{{{min},}}"),
                    (_, Some(max)) if min == max => format!("{body}{{{min}}}"),
                    (_, Some(max)) => format!("{body}{{{min},{max}}}"),
                }
            }
        }
    }
}

fn spell_set(set: &Set, bytes: bool) -> String {
    let symbol = |symbol: char| match u32::from(symbol) {
        _ if symbol.is_ascii_alphanumeric() || symbol == ' ' => symbol.to_string(),
        0x100.. if symbol.is_alphabetic() => symbol.to_string(),
        code if bytes || code < 0x80 => format!(r"\x{code:02X}"),
        code => format!(r"\x{{{code:X}}}"),
    };
    let range = |&(low, high): &(char, char)| {
        if low == high { symbol(low) } else { format!("{}-{}", symbol(low), symbol(high)) }
    };
    match (set.name, &set.ranges[..]) {
        (Some(name), _) => name.to_owned(),
        (_, []) => "[a&&b]".to_owned(),
        (_, [(low, high)]) if low == high => symbol(*low),
        (_, ranges) => format!("[{}]", ranges.iter().map(range).collect::<String>()),
    }
}

fn spell_look(look: Look, bytes: bool) -> String {
    let spelt = match look {
        Look::Start => "^",
        Look::End => "$",
        Look::StartLF => "(?m:^)",
        Look::EndLF => "(?m:$)",
        Look::StartCRLF => "(?mR:^)",
        Look::EndCRLF => "(?mR:$)",
        Look::WordAscii | Look::WordUnicode => r"\b",
        Look::WordAsciiNegate | Look::WordUnicodeNegate => r"\B",
        Look::WordStartAscii | Look::WordStartUnicode => r"\<",
        Look::WordEndAscii | Look::WordEndUnicode => r"\>",
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => r"\b{start-half}",
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => r"\b{end-half}",
    };
    let is_ascii = regex_syntax::hir::LookSet::singleton(look).contains_word_ascii();
    if is_ascii && !bytes { format!("(?-u:{spelt})") } else { spelt.to_owned() }
}

/// Writes a text on one line: `\xFF` is a byte, and `a{500}` is a run of one symbol.
pub fn escape(text: &[u8]) -> String {
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!(r"\x{byte:02X}")).collect::<String>();
    let mut symbols = Vec::new();
    for chunk in text.utf8_chunks() {
        symbols.extend(chunk.valid().chars().map(|symbol| match symbol {
            '\\' | '{' | '\'' => hex(&[symbol as u8]),
            ' '..='~' => symbol.to_string(),
            _ if symbol.is_alphabetic() => symbol.to_string(),
            _ => hex(symbol.to_string().as_bytes()),
        }));
        symbols.extend(chunk.invalid().chunks(1).map(hex));
    }
    let run = |run: &[String]| {
        let is_one_unit = run[0].matches('\\').count() < 2;
        if run.len() > 7 && is_one_unit {
            format!("{}{{{}}}", run[0], run.len())
        } else {
            run.concat()
        }
    };
    symbols.chunk_by(|a, b| a == b).map(run).collect()
}

/// Reads what [`escape`] writes.
pub fn unescape(mut rest: &str) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (mut unit, len) = match first {
            '\\' => {
                let digits = rest.strip_prefix(r"\x").and_then(|digits| digits.get(..2));
                let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
                (vec![byte.context(r"a backslash must start a byte such as \x0A")?], 4)
            }
            '{' => bail!(r"a count must follow a symbol; a brace is \x7B"),
            _ => (first.to_string().into_bytes(), first.len_utf8()),
        };
        rest = &rest[len..];
        if let Some(counted) = rest.strip_prefix('{') {
            let (count, after) = counted.split_once('}').context("a count lacks its `}`")?;
            unit = unit.repeat(count.parse().with_context(|| format!("`{count}` is no count"))?);
            rest = after;
        }
        text.extend(unit);
    }
    Ok(text)
}
