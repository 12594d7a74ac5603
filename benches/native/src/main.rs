//! `native-peers PEER CALL FILE LIMIT K PATTERN` times one search, and prints the bytes searched,
//! the seconds and the count. If the peer refuses the pattern, it says why and fails.

#[allow(dead_code, reason = "the benchmark uses the rest")]
#[path = "../../src/timing.rs"]
mod timing;

use resharp::{RegexOptions, UnicodeMode};
use sassy::Searcher;
use sassy::profiles::{CaseInsensitiveAscii, CaseSensitiveAscii, Dna, Iupac, Profile};
use std::error::Error;

type Search = Box<dyn FnMut(&[u8]) -> usize>;

/// `call` is `ends`, or `one` or `each` for matches with their alignments: see `timing::in_calls`.
fn sassy<P: Profile + 'static>(call: &str, pattern: String, k: usize) -> Search {
    let mut searcher = Searcher::<P>::new_fwd().without_max_n_frac();
    if call == "ends" {
        searcher = searcher.without_trace();
        return Box::new(move |text| searcher.search_all(pattern.as_bytes(), text, k).len());
    }
    let search = move |text: &[u8]| searcher.search(pattern.as_bytes(), text, k).len();
    Box::new(timing::in_calls(call == "each", search))
}

/// One call for each line, at a rate of a half. It counts the matches, or for `least` sums one more
/// than the least cost in each line that has any.
fn sassy_overhang(call: &str, pattern: String, k: usize) -> Search {
    let (mut searcher, sums) =
        (Searcher::<Iupac>::new_fwd_with_overhang(0.5).without_max_n_frac(), call == "least");
    Box::new(timing::in_calls(true, move |text: &[u8]| match sums {
        true => {
            let all = searcher.search_all(pattern.as_bytes(), text, k);
            all.iter().map(|hit| hit.cost as usize + 1).min().unwrap_or(0)
        }
        false => searcher.search(pattern.as_bytes(), text, k).len(),
    }))
}

/// For the patterns in the file `list`, one a line, with their alignments.
fn sassy_set(call: &str, list: &str, k: usize, is_encoded: bool) -> std::io::Result<Search> {
    let patterns = Vec::from_iter(std::fs::read_to_string(list)?.lines().map(Vec::from));
    let mut searcher = Searcher::<Iupac>::new_fwd().without_max_n_frac();
    let encoded = is_encoded.then(|| searcher.encode_patterns(&patterns));
    let search = move |text: &[u8]| match &encoded {
        Some(encoded) => searcher.search_encoded_patterns(encoded, text, k).len(),
        None => searcher.search_patterns(&patterns, text, k).len(),
    };
    Ok(Box::new(timing::in_calls(call == "each", search)))
}

fn resharp(pattern: &str, mode: UnicodeMode) -> Result<Search, Box<dyn Error>> {
    let options = RegexOptions::default().unicode(mode).multiline(false);
    let re = resharp::Regex::with_options(pattern, options)?;
    Ok(Box::new(move |text| re.find_all(text).expect("resharp gave up").len()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [peer, call, file, limit, k, pattern] = <[String; 6]>::try_from(args)
        .map_err(|_| "usage: native-peers PEER CALL FILE LIMIT K PATTERN")?;
    let (mut text, k) = (std::fs::read(file)?, k.parse()?);
    if peer == "sassy-encoded" && call == "one" {
        // It takes nothing but bases.
        text.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b'A');
    }
    let search = match peer.as_str() {
        "sassy-ascii" => sassy::<CaseSensitiveAscii>(&call, pattern, k),
        "sassy-nocase" => sassy::<CaseInsensitiveAscii>(&call, pattern, k),
        "sassy-dna" => sassy::<Dna>(&call, pattern, k),
        "sassy-iupac" => sassy::<Iupac>(&call, pattern, k),
        "sassy-overhang" => sassy_overhang(&call, pattern, k),
        "sassy-set" => sassy_set(&call, &pattern, k, false)?,
        "sassy-encoded" => sassy_set(&call, &pattern, k, true)?,
        "resharp" if text.is_ascii() => resharp(&pattern, UnicodeMode::Ascii)?,
        "resharp" => resharp(&pattern, UnicodeMode::Full)?,
        _ => return Err(format!("no peer is called {peer}").into()),
    };
    let timed = timing::within(limit.parse()?, &text, search);
    println!("{} {} {}", timed.bytes, timed.seconds, timed.count);
    Ok(())
}
