//! A hit as a JSON object.

use super::hit::{Hit, Origin};
use super::style::Style;
use crate::output::Output;
use bitrex::{Alignment, Match};
use serde::{Serialize, Serializer};
use std::borrow::Cow;

/// A JSON string can't hold invalid UTF-8, so such a field has a twin in hexadecimal.
#[derive(Serialize)]
struct Object<'a> {
    path: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path_hex: Option<String>,
    record: RecordId<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strand: Option<&'static str>,
    span: std::ops::Range<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<u64>,
    cost: u32,
    text: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text_hex: Option<String>,
    #[serde(serialize_with = "as_cigar")]
    alignment: &'a Alignment,
    word: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<Vec<Option<Group<'a>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    overhang: Option<Overhang>,
}

#[derive(Serialize)]
struct Overhang {
    before: usize,
    after: usize,
}

#[derive(Serialize)]
struct Group<'a> {
    name: Option<&'a str>,
    start: usize,
    end: usize,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    text_hex: Option<String>,
    cost: u32,
}

#[derive(Serialize)]
#[serde(untagged)]
enum RecordId<'a> {
    Number(u64),
    Name(Cow<'a, str>),
}

fn as_cigar<S: Serializer>(alignment: &Alignment, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(alignment)
}

/// The bytes as a string, and in hexadecimal if the string can't hold them.
fn with_hex(bytes: &[u8]) -> (Cow<'_, str>, Option<String>) {
    match str::from_utf8(bytes) {
        Ok(text) => (text.into(), None),
        Err(_) => {
            let hex = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            (String::from_utf8_lossy(bytes), Some(hex))
        }
    }
}

pub(super) fn write(style: &Style, output: &mut Output, hit: &Hit) {
    let (lossy, engine, span) = (String::from_utf8_lossy, style.engine, hit.span);
    let (record, strand, offset) = match hit.origin {
        Origin::Record { number, offset } => {
            (RecordId::Number(number), None, Some(offset + span.start as u64))
        }
        Origin::Sequence { name, .. } => {
            (RecordId::Name(lossy(name)), Some(span.strand.sign()), None)
        }
    };
    let group = |(name, group): (_, Option<Match>)| {
        let Match { start, end, cost, .. } = group?;
        let matched = engine.matched(hit.text, group?);
        let (text, text_hex) = with_hex(&matched);
        Some(Group { name, start, end, text: text.into_owned(), text_hex, cost })
    };
    let groups = style.settings.groups.then(|| engine.captures_of(hit.text, span)).flatten();
    let (alignment, matched) = (engine.align(hit.text, span), engine.matched(hit.text, span));
    let (before, after) = alignment.overhang();
    let ((path, path_hex), (text, text_hex)) = (with_hex(hit.path), with_hex(&matched));
    let object = Object {
        path,
        path_hex,
        record,
        strand,
        span: span.range(),
        offset,
        cost: span.cost,
        text,
        text_hex,
        alignment: &alignment,
        word: with_hex(alignment.word()).0,
        pattern: engine.name_of(&span),
        groups: groups.as_ref().map(|all| all.iter().skip(1).map(group).collect()),
        overhang: style.settings.overhang.then_some(Overhang { before, after }),
    };
    serde_json::to_writer(output.buffer(), &object).expect("a Vec takes any bytes");
}
