//! A hit as a JSON object.

use super::hit::{Hit, Origin};
use super::style::Style;
use crate::output::Output;
use bitrex::Match;
use serde::Serialize;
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
    alignment: &'a str,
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
    text: Cow<'a, str>,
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

fn hex_if_invalid(bytes: &[u8]) -> Option<String> {
    str::from_utf8(bytes).is_err().then(|| bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The bytes as a string, and in hexadecimal if the string can't hold them.
fn with_hex(bytes: Cow<'_, [u8]>) -> (Cow<'_, str>, Option<String>) {
    let hex = hex_if_invalid(&bytes);
    match bytes {
        Cow::Borrowed(bytes) => (String::from_utf8_lossy(bytes), hex),
        Cow::Owned(bytes) => (String::from_utf8_lossy(&bytes).into_owned().into(), hex),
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
        let (text, text_hex) = with_hex(engine.matched(hit.text, group?));
        Some(Group { name, start, end, text, text_hex, cost })
    };
    let groups = style.settings.groups.then(|| engine.captures_of(hit.text, span)).flatten();
    let (alignment, matched) = (engine.align(hit.text, span), engine.matched(hit.text, span));
    let (before, after) = alignment.overhang();
    let object = Object {
        path: lossy(hit.path),
        path_hex: hex_if_invalid(hit.path),
        record,
        strand,
        span: span.range(),
        offset,
        cost: span.cost,
        text: lossy(&matched),
        text_hex: hex_if_invalid(&matched),
        alignment: &alignment.to_string(),
        word: lossy(alignment.word()),
        pattern: engine.name_of(&span),
        groups: groups.as_ref().map(|all| all.iter().skip(1).map(group).collect()),
        overhang: style.settings.overhang.then_some(Overhang { before, after }),
    };
    serde_json::to_writer(output.buffer(), &object).expect("a Vec takes any bytes");
}
