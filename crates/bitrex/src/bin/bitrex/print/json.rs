//! A hit as a JSON object.

use super::hit::{Edits, Hit, Origin};
use super::output::Output;
use approx_weighted::{Captures, Match};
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

pub(super) fn write(
    output: &mut Output,
    hit: &Hit,
    pattern: Option<&str>,
    groups: Option<Captures<Match>>,
    edits: &Edits,
    shows_overhang: bool,
) {
    let lossy = String::from_utf8_lossy;
    let (record, strand, offset) = match hit.origin {
        Origin::Record { number, offset } => {
            (RecordId::Number(number), None, Some(offset + hit.span.start as u64))
        }
        Origin::Sequence { name, strand, .. } => {
            (RecordId::Name(lossy(name)), Some(strand.sign()), None)
        }
    };
    let group = |(name, span): (_, Option<Match>)| {
        let (bytes, cost) = (span?.range(), span?.cost);
        let (text, std::ops::Range { start, end }) =
            (&hit.text[bytes.clone()], hit.reported(bytes));
        Some(Group { name, start, end, text: lossy(text), text_hex: hex_if_invalid(text), cost })
    };
    let object = Object {
        path: lossy(hit.path),
        path_hex: hex_if_invalid(hit.path),
        record,
        strand,
        span: hit.range(),
        offset,
        cost: hit.span.cost,
        text: lossy(hit.matched()),
        text_hex: hex_if_invalid(hit.matched()),
        alignment: &edits.cigar(),
        word: lossy(edits.alignment().map_or(hit.matched(), |alignment| alignment.word())),
        pattern,
        groups: groups.as_ref().map(|all| all.iter().skip(1).map(group).collect()),
        overhang: shows_overhang
            .then(|| edits.overhang())
            .map(|(before, after)| Overhang { before, after }),
    };
    serde_json::to_writer(output.buffer(), &object).expect("a Vec takes any bytes");
}
