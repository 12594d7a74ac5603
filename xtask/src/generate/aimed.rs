//! Cases that aim at the paths which the other random cases seldom reach.
//!
//! Such a path needs several things at once. The search for runs, say, needs one repeated class,
//! matches that are close together, and a setting that allows shortcuts. An aim fixes just those
//! things, and draws the rest.

use super::real::{bases, cut, damaged, prose};
use super::{Batch, any_scale, pick, text};
use crate::case::{FORBIDDEN, NO_CAP, Prices, Query, Rule, Text};
use crate::engines::Setting;
use fastrand::Rng;

/// A way to draw cases that reach some paths.
#[derive(Debug)]
pub struct Aim {
    /// The paths, by the names that an [`Engine`](crate::engines::Engine) lists.
    pub paths: &'static [&'static str],
    /// A [`Setting`] that takes the aim's paths. `*` stands for each vector level.
    pub setting: &'static str,
    /// Draws a batch.
    pub draw: fn(&mut Rng) -> Batch,
}

impl Aim {
    /// Whether its cases are for a setting.
    pub fn is_for(&self, setting: &Setting) -> bool {
        self.setting.starts_with(setting.engine.name)
            && self.setting.replace('*', &setting.simd.to_string()) == setting.to_string()
    }
}

const fn aim(
    paths: &'static [&'static str],
    setting: &'static str,
    draw: fn(&mut Rng) -> Batch,
) -> Aim {
    Aim { paths, setting, draw }
}

/// Every aim. A path needs one if fewer than about 50 batches reach it in a run of the default
/// length.
pub const AIMS: &[Aim] = &[
    aim(&["runs"], "thompson,auto,auto", repeated_class),
    aim(&["probe of a short text"], "thompson,auto,auto", many_short_texts),
    aim(&["probe of symbols"], "thompson,auto,auto", accented_word),
    aim(&["literal"], "thompson,auto,auto", common_letter),
    aim(&["q-gram"], "thompson,auto,auto,portable=1", |rng| list(rng, 300, 8)),
    aim(
        &["confirmed ends", "a table of look-around", "doomed steps"],
        "thompson,auto,auto",
        far_reaching,
    ),
    aim(&["probe of a literal"], "glushkov,auto,auto", plain_word),
    aim(&["shift-and"], "glushkov,auto,auto", row_of_classes),
    aim(&["words by trigrams"], "glushkov,auto,auto", |rng| list(rng, 70, 3)),
    aim(&["words by q-grams"], "glushkov,auto,auto", |rng| list(rng, 70, 7)),
    aim(&["glushkov-memo"], "glushkov,auto,none", wide_loops),
    aim(&["dual-pa wide partial"], "dual-pa,paper,auto,group=1", wide_loops),
    aim(&["dual-pa past the limit"], "dual-pa,paper,auto,memory=2", wide_loops),
    aim(&["chain's q-grams"], "approx,auto,auto", gene),
    aim(&["iterative deepening"], "approx,auto,auto", many_edits),
    aim(&["band's whole text", "Myers' filter"], "approx,auto,*", whole_copy),
    aim(&["shortest stretches"], "shortest,streams,*", loop_between_words),
    aim(&["long gaps"], "approx,auto,auto", long_gap),
    aim(&["wide sweep"], "approx,lanes,auto", unlimited_part),
    aim(&["Hamming distance"], "approx,auto,auto", part_without_gaps),
    aim(&["start at the anchor"], "approx,auto,auto", tagged_read),
    aim(&["remembered traceback"], "approx,auto,auto", long_reads),
    aim(&["a chain that hangs over"], "approx,auto,auto", overhang),
    aim(&["long factors", "starts by vector counters"], "approx,auto,*", changed_gene),
    aim(&["skipping in a wide loop"], "approx,auto,auto", wide_loop_in_a_gene),
    aim(&["erased symbols"], "approx,auto,auto", quotation),
    aim(&["exact candidates", "starts by a backward pass"], "set,auto,auto", rules),
    aim(&["branches"], "approx,auto,auto", rules),
    aim(&["a member alone", "a member handed over"], "set,auto,auto", phrases_in_a_repeat),
    aim(&["navarro past the limit", "counters"], "approx,paper,auto,memory=8", many_edits),
    aim(&["keys in strides", "waves' traceback"], "approx,auto,auto", |rng| {
        words_with_edits(rng, [r"\b"; 2], 20)
    }),
    aim(&["keys everywhere", "a word's stretch"], "set,lanes,auto", words_with_a_matrix),
    aim(&["keys at ends"], "set,auto,auto", |rng| words_with_edits(rng, ["", "(?m:$)"], 8)),
    aim(&["keys at starts", "the starts of lines"], "approx,auto,auto", |rng| {
        words_with_edits(rng, ["(?m:^)", ""], 8)
    }),
];

const LATIN: &str = "etaoinshrdlucmfwypvbgk";
const CYRILLIC: &str = "оеаинтсрвлкмдпуя";
const BASES: &str = "ACGT";

fn word(rng: &mut Rng, script: &str, lengths: std::ops::Range<usize>) -> String {
    let letters = Vec::from_iter(script.chars());
    (0..rng.usize(lengths)).map(|_| pick(rng, &letters)).collect()
}

fn with_cuts(rng: &mut Rng, text: String) -> Text {
    let share = any_scale(rng, text.len()).max(text.len() / 8);
    text::with_cuts(rng, text.into_bytes(), share)
}

/// About `len` bytes of prose or bases, with some of `words` in them, whole and damaged.
fn haystack(rng: &mut Rng, script: &str, len: usize, words: &[String]) -> Text {
    let (letters, len) = (Vec::from_iter(script.chars()), rng.usize(len..len + len / 4));
    let mut text =
        if script == BASES { bases(rng, &letters, len) } else { prose(rng, &letters, len) };
    for edits in [2, 1, 0].into_iter().filter(|_| !words.is_empty()) {
        let (word, at) = (Vec::from_iter(pick(rng, words).chars()), rng.usize(..text.len()));
        let edge = pick(rng, &[None, Some(' '), Some('\n')]);
        let copy = damaged(rng, &word, &letters, edits);
        text.splice(at..at, edge.into_iter().chain(copy).chain(edge));
    }
    with_cuts(rng, String::from_iter(text))
}

fn exact(pattern: &str, texts: Vec<Text>) -> Batch {
    Batch { query: Query::parse(pattern, false).expect("an aim writes a valid pattern"), texts }
}

fn approximate(rng: &mut Rng, pattern: &str, prices: Prices, text: Text) -> Batch {
    let Batch { query, texts } = exact(pattern, vec![text]);
    Batch { query: Query { rule: pick(rng, &Rule::ALL), ..query.within(prices) }, texts }
}

fn repeated_class(rng: &mut Rng) -> Batch {
    let script = pick(rng, &[LATIN, CYRILLIC]);
    let own = format!("[{}]", word(rng, script, 12..30));
    let class = pick(rng, &[r"\w", r"\pL", "[^ ]", "[^,]", &own]);
    exact(&format!("{class}+"), vec![haystack(rng, script, 1500, &[])])
}

/// Both the look-around and the pattern's preferred choice run to the end of a long line, from many
/// offsets.
fn far_reaching(rng: &mut Rng) -> Batch {
    let look_around = pick(rng, &["(?!.*x)", "(?<!x.*)", "(?=.*x|.)", "(?<=^.*(?!.*x))"]);
    let text = word(rng, "aaab", 300..600) + pick(rng, &["", "\nabx", "\nxab"]);
    exact(&format!("a.*y|[ab]{look_around}"), vec![with_cuts(rng, text)])
}

/// A probe is made after a hundred calls on short texts, for a pattern with rare letters and no
/// literal.
fn many_short_texts(rng: &mut Rng) -> Batch {
    let words = [(); 2].map(|()| word(rng, "qxzjkv", 4..8));
    exact(&format!("(?i){}", words.join("|")), short_texts(rng, LATIN, &words))
}

/// Shift-And takes over after a hundred calls on short texts, for a row of classes with nothing
/// rare in it.
fn row_of_classes(rng: &mut Rng) -> Batch {
    let script = pick(rng, &[LATIN, CYRILLIC]);
    let classes = [r"\w", r"\pL", r"\S", ".", "[^a-mа-м]", "[ a-zа-я]"];
    let row = String::from_iter((0..rng.usize(1..7)).map(|_| pick(rng, &classes)));
    let [before, after] = [(); 2].map(|()| pick(rng, &["", "", r"\b", r"\B", r"(?-u:\b)"]));
    let Batch { query, texts } =
        exact(&format!("{before}{row}{after}"), short_texts(rng, script, &[]));
    Batch { query: Query { lines: rng.bool(), ..query }, texts }
}

fn short_texts(rng: &mut Rng, script: &str, words: &[String]) -> Vec<Text> {
    let letters =
        Vec::from_iter(String::from_utf8_lossy(&haystack(rng, script, 1000, words).bytes).chars());
    let short = |_| {
        let len = rng.usize(20..90);
        let text = String::from_iter(cut(rng, &letters, len));
        with_cuts(rng, text)
    };
    (0..120).map(short).collect()
}

/// Each letter may be ASCII or wider, so that no byte has a fixed place.
fn accented_word(rng: &mut Rng) -> Batch {
    let families = ["aáạ", "eéệ", "oóộ", "nñṇ", "cçḉ", "uüụ"];
    let families = Vec::from_iter((0..rng.usize(6..10)).map(|_| pick(rng, &families)));
    let words = [(); 3].map(|()| families.iter().map(|family| word(rng, family, 1..2)).collect());
    let pattern = String::from_iter(families.iter().map(|family| format!("[{family}]")));
    exact(&pattern, vec![haystack(rng, "eaosrnidlctuéáóñạ", 5000, &words)])
}

fn plain_word(rng: &mut Rng) -> Batch {
    let words = [word(rng, LATIN, 4..20)];
    exact(&words[0], vec![haystack(rng, LATIN, 5000, &words)])
}

/// The only literal is too common for a probe and too short for q-grams.
fn common_letter(rng: &mut Rng) -> Batch {
    let pattern = format!(r"{}\w{{{},}}", word(rng, "etaon", 1..2), rng.u32(..6));
    exact(&pattern, vec![haystack(rng, LATIN, 5000, &[])])
}

fn list(rng: &mut Rng, count: usize, shortest: usize) -> Batch {
    let words = Vec::from_iter((0..count).map(|_| word(rng, LATIN, shortest..shortest + 3)));
    exact(&words.join("|"), vec![haystack(rng, LATIN, 2000, &words)])
}

/// A state of several machine words, with loops, and no literal to skip by.
fn wide_loops(rng: &mut Rng) -> Batch {
    let choice = |_| {
        let [first, second] = [(); 2].map(|()| word(rng, BASES, 1..5));
        format!("(?:{first}|{second}){}", pick(rng, &["*", "*", "?"]))
    };
    let pattern = String::from_iter((0..40).map(choice));
    exact(&format!("{pattern}[AC]"), vec![haystack(rng, BASES, 600, &[])])
}

fn loop_between_words(rng: &mut Rng) -> Batch {
    let [first, one, other, last] = [(); 4].map(|()| word(rng, BASES, 2..5));
    let text = haystack(rng, BASES, 1000, &[format!("{first}{one}{other}{last}")]);
    exact(&format!("{first}(?:{one}|{other}[AT])+{last}"), vec![text])
}

/// A row of hundreds, with more edits than streams take but few for its length.
fn gene(rng: &mut Rng) -> Batch {
    let words = [word(rng, BASES, 240..320)];
    let text = haystack(rng, BASES, 3000, &words);
    approximate(rng, &words[0], Prices::uniform(words[0].len() as u32 / 14, [1; 3]), text)
}

/// A row of up to 2,000 bases at a k of up to a quarter, with one change that makes it no plain
/// string.
fn changed_gene(rng: &mut Rng) -> Batch {
    let len = pick(rng, &[100, 100, 100, 300, 300, 1000]);
    let words = [word(rng, BASES, len..2 * len)];
    let (first, last) = words[0].split_at(rng.usize(1..words[0].len()));
    let mut prices =
        Prices::uniform((words[0].len() * pick(rng, &[5, 10, 25]) / 100) as u32, [1; 3]);
    let mut between = "";
    match rng.u32(..8) {
        0 => prices.defaults = [FORBIDDEN, FORBIDDEN, 1],
        1 => prices.swap = 1,
        2 => _ = prices.listed.insert((Some('A'), None), 0),
        3 => {
            (prices.k, prices.defaults) = (2 * prices.k, [3, 3, 2]);
            prices.listed.extend(
                [('A', 'G'), ('G', 'A'), ('C', 'T'), ('T', 'C')]
                    .map(|(a, b)| ((Some(a), Some(b)), 1)),
            );
        }
        _ => between = pick(rng, &["A?", "T*", ".{0,60}", "(?:GAT|C|)", "(?:CA)*", r"\B"]),
    }
    let text = haystack(rng, BASES, 1500, &words);
    approximate(rng, &format!("{first}{between}{last}"), prices, text)
}

/// The two halves are far apart, and each comes with several costs.
fn wide_loop_in_a_gene(rng: &mut Rng) -> Batch {
    let halves = [(); 2].map(|()| word(rng, BASES, 40..90));
    let each = halves.clone().map(|half| haystack(rng, BASES, 3000, &[half]).bytes);
    let text = with_cuts(rng, String::from_utf8_lossy(&each.concat()).into());
    let (between, prices) =
        (pick(rng, &["[ACGT]+", ".*", "(?s:.){2,}"]), Prices::uniform(rng.u32(3..12), [1; 3]));
    approximate(rng, &halves.join(between), prices, text)
}

fn quotation(rng: &mut Rng) -> Batch {
    let script = pick(rng, &[LATIN, CYRILLIC]);
    let words = Vec::from_iter((0..rng.usize(15..40)).map(|_| word(rng, script, 3..9)));
    let copies = [" ", " \n  "].map(|space| words.join(space));
    let (text, prices) =
        (haystack(rng, script, 3000, &copies), Prices::uniform(rng.u32(4..20), [1; 3]));
    approximate(rng, &words.join(r"\s+"), prices, text)
}

/// A list like those for user agents and typos, exact or with an edit, on up to 100 kB.
fn rules(rng: &mut Rng) -> Batch {
    // Each form comes with a word of its own. A and B stand for two names.
    const FORMS: [(&str, &str); 8] = [
        ("A", "A"),
        (r"A/(\d+)\.(\d+)", "A/12.345"),
        (r"\bA(?:s|ed)?\b", " Aed "),
        (r"A.{0,40}B", "A and B"),
        (r"\w+A ?B", "ofA B"),
        (r"(?:A|B)[ _-]\w{2,8};", "B_sent;"),
        (r"(?m)^[^,]{0,100}A", "\nthe A"),
        (r"(?i)A\s+B", "A  B"),
    ];
    let rule = |_| {
        let ([a, b], (form, copy)) = ([(); 2].map(|()| word(rng, LATIN, 4..9)), pick(rng, &FORMS));
        [form, copy].map(|text| text.replace('A', &a).replace('B', &b)).into()
    };
    let (patterns, copies): (Vec<String>, Vec<String>) = (0..40).map(rule).unzip();
    let pages = pick(rng, &[3, 3, 10, 100]);
    let text = Vec::from_iter((0..pages).flat_map(|_| haystack(rng, LATIN, 1000, &copies).bytes));
    let text = with_cuts(rng, String::from_utf8_lossy(&text).into());
    let patterns = Vec::from_iter(patterns.iter().map(|pattern| format!("(?:{pattern})")));
    let prices = Prices::uniform(pick(rng, &[0, 0, 1]), [1; 3]);
    approximate(rng, &patterns.join("|"), prices, text)
}

/// The text repeats the factor of one pattern and then that of another, so that each has one long
/// candidate.
fn phrases_in_a_repeat(rng: &mut Rng) -> Batch {
    let words = Vec::from_iter((0..6).map(|_| word(rng, LATIN, 12..16)));
    let repeat = |word: &str, len: usize| word.repeat(len / word.len());
    let text = with_cuts(rng, repeat(&words[0], 80_000) + &repeat(&words[3], 15_000));
    approximate(rng, &words.join("s?|"), Prices::uniform(1, [1; 3]), text)
}

/// With a large k, the best match is first looked for with smaller ones.
fn many_edits(rng: &mut Rng) -> Batch {
    let words = [word(rng, LATIN, 30..50)];
    let (text, prices) =
        (haystack(rng, LATIN, 3000, &words), Prices::uniform(rng.u32(16..24), [3, 2, 2]));
    approximate(rng, &words[0], prices, text)
}

fn whole_copy(rng: &mut Rng) -> Batch {
    let row = word(rng, BASES, 20..150);
    let [symbols, letters] = [&row, BASES].map(|text| Vec::from_iter(text.chars()));
    let copy = String::from_iter(damaged(rng, &symbols, &letters, 4));
    let (text, prices) = (with_cuts(rng, copy), Prices::uniform(rng.u32(4..8), [1; 3]));
    approximate(rng, &row, prices, text)
}

/// The copies in the text fill the gap a little, nearly, or too much. Half of the patterns have
/// parts.
fn long_gap(rng: &mut Rng) -> Batch {
    let ([first, last], most) = ([(); 2].map(|()| word(rng, BASES, 7..11)), rng.usize(130..160));
    let words =
        [2..most, most - 3..most + 4].map(|len| format!("{first}{}{last}", word(rng, BASES, len)));
    let (len, edits) = (pick(rng, &[20, 600]), rng.u32(1..3));
    let text = haystack(rng, BASES, len, &words);
    let (budget, k) = if rng.bool() { ("{e<=1}", NO_CAP) } else { ("", edits) };
    let pattern = format!("(?:{first}){budget}.{{2,{most}}}(?:{last}){budget}");
    approximate(rng, &pattern, Prices::uniform(k, [1; 3]), text)
}

/// With no bound on its cost, a match leaves few bits of a weight for its length.
fn unlimited_part(rng: &mut Rng) -> Batch {
    let [first, middle, last] = [(); 3].map(|()| word(rng, LATIN, 8..14));
    let text = haystack(rng, LATIN, 3000, &[format!("{first}{middle}{last}")]);
    let prices = Prices::uniform(NO_CAP, [1; 3]);
    approximate(rng, &format!("{first}(?:{middle}){{e}}{last}"), prices, text)
}

fn part_without_gaps(rng: &mut Rng) -> Batch {
    let [first, last] = [(); 2].map(|()| word(rng, BASES, 4..12));
    let text = haystack(rng, BASES, 600, &[format!("{first}{last}")]);
    let pattern = format!("({first})(?:{last}){{s<={}}}", rng.u32(1..3));
    approximate(rng, &pattern, Prices::uniform(NO_CAP, [1; 3]), text)
}

fn tagged_read(rng: &mut Rng) -> Batch {
    let (linker, letters) = (word(rng, BASES, 12..24), Vec::from_iter(BASES.chars()));
    let copy = String::from_iter(damaged(rng, &Vec::from_iter(linker.chars()), &letters, 2));
    let read = word(rng, BASES, 8..12) + &copy + &word(rng, BASES, 8..40);
    let (pattern, text) =
        (format!("^(.{{8,11}})(?:{linker}){{e<=2}}(.{{8}})"), with_cuts(rng, read));
    approximate(rng, &pattern, Prices::uniform(NO_CAP, [1; 3]), text)
}

/// A pattern with a part, whose first few hits are so long that their alignments repay remembering
/// the steps.
fn long_reads(rng: &mut Rng) -> Batch {
    let (primer, letters) = (word(rng, BASES, 10..20), Vec::from_iter(BASES.chars()));
    let symbols = Vec::from_iter(primer.chars());
    let read = |_| {
        let copy = String::from_iter(damaged(rng, &symbols, &letters, 1));
        format!("{copy}{}\n", word(rng, BASES, 700..900))
    };
    let text = String::from_iter((0..6).map(read));
    let (pattern, text) = (format!("(?:{primer}){{e<=2}}([ACGT]+)(?m:$)"), with_cuts(rng, text));
    approximate(rng, &pattern, Prices::uniform(NO_CAP, [1; 3]), text)
}

fn overhang(rng: &mut Rng) -> Batch {
    let row = word(rng, BASES, 12..90);
    let [start, end] = [(); 2].map(|()| rng.usize(1..5));
    let text = [&row[start..], &word(rng, BASES, 0..200), &row[..row.len() - end]].concat();
    let hang = Some(pick(rng, &[29, 50, 100]));
    let (text, prices) = (with_cuts(rng, text), Prices { hang, ..Prices::uniform(4, [1; 3]) });
    approximate(rng, &row, prices, text)
}

/// A dictionary between two assertions, on long lines.
fn words_with_edits(rng: &mut Rng, [before, after]: [&str; 2], shortest: usize) -> Batch {
    let words = Vec::from_iter((0..40).map(|_| word(rng, LATIN, shortest..shortest + 3)));
    let text = haystack(rng, LATIN, 1500, &words);
    let pattern = format!("{before}(?:{}){after}", words.join("|"));
    approximate(rng, &pattern, Prices::uniform(1, [1; 3]), text)
}

/// With a cost for one pair of letters, a set's dictionary leaves each word's matches to a
/// verifier.
fn words_with_a_matrix(rng: &mut Rng) -> Batch {
    // The engine `set` anchors all the words of a pattern whose size is a multiple of 5.
    let Batch { query, texts } = std::iter::repeat_with(|| words_with_edits(rng, ["", ""], 7))
        .find(|batch| !batch.query.tree.size().is_multiple_of(5))
        .expect("the batches never end");
    let mut prices = Prices::uniform(3, [2, 3, 2]);
    prices.listed.insert((Some('e'), Some('t')), 3);
    Batch { query: query.within(prices), texts }
}
