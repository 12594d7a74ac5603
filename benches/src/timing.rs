//! Timing by the best of several runs. The package in `native/` shares this file.

use cpu_time::ThreadTime;
use std::hint::black_box;
use std::time::Instant;

/// A search of the first `bytes` of a text.
#[derive(Clone, Copy, Debug)]
pub struct Timed {
    /// How much of the text was searched.
    pub bytes: usize,
    /// The best time.
    pub seconds: f64,
    /// What the search counted.
    pub count: usize,
}

impl Timed {
    /// Megabytes a second.
    pub fn speed(&self) -> f64 {
        self.bytes as f64 / self.seconds / 1e6
    }
}

/// The processor time that `run` takes on this thread, which other processes hardly disturb.
pub fn on_thread<T>(run: impl FnOnce() -> T) -> (f64, T) {
    let start = ThreadTime::now();
    let result = black_box(run());
    (start.elapsed().as_secs_f64(), result)
}

/// The time by the clock that `run` takes.
pub fn on_clock<T>(run: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = black_box(run());
    (start.elapsed().as_secs_f64(), result)
}

/// The fastest of three runs, or of up to 25 while they take under 200 ms in all.
pub fn best<T>(mut run: impl FnMut() -> (f64, T)) -> (f64, T) {
    let (mut least, mut result) = run();
    let (mut total, mut runs) = (least, 1);
    while runs < 3 || (runs < 25 && total < 0.2) {
        let seconds;
        (seconds, result) = run();
        (least, total, runs) = (least.min(seconds), total + seconds, runs + 1);
    }
    (least, result)
}

/// Whether a search that took so long can have read all of a text. No processor reads half a
/// terabyte a second.
pub fn reads_its_text(text: &[u8], seconds: f64) -> bool {
    (text.len() as f64) < 5e11 * seconds
}

/// The first `len` bytes, or a few more so that no character is cut.
pub fn prefix(text: &[u8], len: usize) -> &[u8] {
    &text[..(len..text.len()).find(|&at| text[at] & 0xC0 != 0x80).unwrap_or(text.len())]
}

/// Times `search` on all of `text`.
pub fn whole(text: &[u8], mut search: impl FnMut(&[u8]) -> usize) -> Timed {
    let (seconds, count) = best(|| on_thread(|| search(black_box(text))));
    Timed { bytes: text.len(), seconds, count }
}

/// Times `search` on all of `text`, or on a prefix if one run would take well over `limit` seconds.
pub fn within(limit: f64, text: &[u8], mut search: impl FnMut(&[u8]) -> usize) -> Timed {
    let mut len = 1 << 12;
    while len < text.len() {
        let (seconds, _) = on_thread(|| search(prefix(text, len)));
        if seconds > limit / 8.0 {
            len = (len as f64 * limit / seconds) as usize;
            break;
        }
        len *= 4;
    }
    whole(if len < text.len() / 2 { prefix(text, len.max(1 << 12)) } else { text }, search)
}

/// A search that is called once for each line of a text, if `each` is set, or else once for all.
pub fn in_calls(each: bool, mut search: impl FnMut(&[u8]) -> usize) -> impl FnMut(&[u8]) -> usize {
    // The lines are found once for each length of text, so that only the calls are timed.
    let mut ends: Vec<usize> = Vec::new();
    move |text| {
        if ends.last() != Some(&text.len()) {
            let newlines = (0..text.len()).filter(|&at| each && text[at] == b'\n');
            ends = newlines.chain([text.len()]).collect();
        }
        let starts = [0].into_iter().chain(ends.iter().map(|end| end + 1));
        starts
            .zip(&ends)
            .filter(|(start, end)| start < *end)
            .map(|(start, &end)| search(&text[start..end]))
            .sum()
    }
}

/// The least time of each of several runs, which take turns because the machine's speed drifts:
/// five times each, or twice if that takes seconds, and up to 40 while a round is short.
pub fn in_turns(count: usize, mut run: impl FnMut(usize) -> f64) -> Vec<f64> {
    let (mut least, start) = (vec![f64::INFINITY; count], Instant::now());
    for round in 0..40 {
        let each = start.elapsed().as_secs_f64() / count as f64;
        if round >= 5 && each > 0.1 || round >= 2 && each > 1.5 {
            break;
        }
        (0..count).for_each(|index| least[index] = least[index].min(run(index)));
    }
    least
}
