//! Seeded texts of kinds that the corpora lack.

use fastrand::Rng;
use std::fmt::Write;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// About 4 MB of lines from a web server, a system log and an application, in turn.
pub fn logs(english: &[u8]) -> Vec<u8> {
    let words = english.split(|byte| !byte.is_ascii_lowercase()).filter(|word| word.len() > 2);
    let words = Vec::from_iter(words.take(50_000).filter_map(|word| str::from_utf8(word).ok()));
    let (mut rng, mut text) = (Rng::with_seed(1), String::new());
    while text.len() < 4 << 20 {
        let [a, b, c, d] = [(); 4].map(|()| pick(&mut rng, &words));
        let address = format!("{}.{}.{}.{}", rng.u8(..), rng.u8(..), rng.u8(..), rng.u8(..));
        let (day, time) =
            (rng.u8(1..29), format!("{:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60)));
        let (method, status) = (
            pick(&mut rng, &["GET", "GET", "POST"]),
            pick(&mut rng, &["200", "200", "304", "404"]),
        );
        let (level, size) =
            (pick(&mut rng, &["INFO", "INFO", "INFO", "WARN", "ERROR"]), rng.u16(..));
        let key = String::from_iter((0..16).map(|_| rng.alphanumeric().to_ascii_uppercase()));
        let token = if rng.u32(..50) == 0 { format!("AKIA{key}") } else { key.to_lowercase() };
        _ = writeln!(
            text,
            "{address} - {a} [{day:02}/Mar/2026:{time} +0000] \"{method} /{b}/{c}.html HTTP/1.1\" {status} {size}"
        );
        _ = writeln!(
            text,
            "Mar {day:2} {time} {a} sshd[{size}]: Accepted password for {d} from {address} port 22"
        );
        _ = writeln!(
            text,
            "2026-03-{day:02}T{time}Z {level} {b}::{c} user={a}@{d}.org took={size}ms token={token}"
        );
    }
    text.into_bytes()
}

/// So many reads of 150 bases. Each has a tag of 8 bases and then `linker` with up to one wrong
/// base, at its start or anywhere.
pub fn tagged_reads(dna: &[u8], linker: &str, count: usize, is_anchored: bool) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(2), Vec::new());
    for read in dna
        .chunks_exact(150)
        .filter(|read| read.iter().all(|base| b"ACGT".contains(base)))
        .take(count)
    {
        let start = text.len() + 8 + if is_anchored { 0 } else { rng.usize(..100) };
        text.extend(read.iter().chain(b"\n"));
        text[start..start + linker.len()].copy_from_slice(linker.as_bytes());
        text[start + rng.usize(..linker.len())] = b"ACGT"[rng.usize(..4)];
    }
    text
}
