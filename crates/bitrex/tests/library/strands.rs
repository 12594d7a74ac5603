//! Both strands, and U as T, beside plain searches of texts that are rewritten here.

use crate::drawn;
use bitrex::{Anchor, Input, Match, Options, Searcher, Strand, Syntax};
use fastrand::Rng;

fn reverse_complement(text: &str, by_lines: bool) -> String {
    let turn = |line: &str| {
        let is_rna = line.contains(['U', 'u']) && !line.contains(['T', 't']);
        let (bases, partners) = ("ACGTUacgtu", if is_rna { "UGCAAugcaa" } else { "TGCAAtgcaa" });
        let partner = |base| bases.find(base).map_or(base, |at| partners.as_bytes()[at].into());
        String::from_iter(line.chars().rev().map(partner))
    };
    if by_lines { Vec::from_iter(text.rsplit('\n').map(turn)).join("\n") } else { turn(text) }
}

/// A hit's place, cost and CIGAR, the place of its group 1, and its text along its strand.
type Told = ([usize; 2], Strand, usize, u32, String, Option<[usize; 2]>, Vec<u8>);

#[test]
fn each_strand_gives_what_a_search_of_its_own_text_does() {
    let (mut rng, mut counts) = (Rng::with_seed(2), [0; 2]);
    for _ in 0..300 {
        let (is_iupac, by_lines, are_both) = (rng.bool(), rng.bool(), rng.u32(..4) > 0);
        let options = Options::new()
            .max_cost(rng.u32(..2))
            .lines(by_lines)
            .case_insensitive(true)
            .whole_words(rng.u32(..8) == 0)
            .overhang((rng.u32(..8) == 0).then_some(0.5))
            .anchor([Anchor::Start, Anchor::End].get(rng.usize(..10)).copied());
        let patterns = [(); 2].map(|()| {
            format!("{}({})", drawn(&mut rng, "ACGTU", 1..3), drawn(&mut rng, "ACGT", 1..3))
        });
        let is_set = rng.bool();
        let build = |options: Options, patterns: &[String]| match is_set {
            true => Searcher::from(options.build_set(patterns).unwrap()),
            false => options.build(&patterns[0]).unwrap().into(),
        };
        let syntax = if is_iupac { Syntax::Iupac } else { Syntax::Regex };
        let own = build(options.clone().syntax(syntax).both_strands(are_both), &patterns);
        let as_read = |text: &str| match is_iupac {
            true => text.replace('U', "T").replace('u', "t"),
            false => text.to_owned(),
        };
        let plain = build(options.clone(), &patterns.clone().map(|pattern| as_read(&pattern)));
        for alphabet in ["ACGTacgt \n", "ACGUacgu\né", "AACCGGTU\n\n"] {
            let text = drawn(&mut rng, alphabet, 0..90);
            let (len, mut buffer) = (text.len(), vec![1; rng.usize(..99)]);
            let range = if rng.bool() { 0..len } else { rng.usize(..=len / 2)..rng.usize(..=len) };
            let mut expected = Vec::<Told>::new();
            for strand in
                [Strand::Forward, Strand::Reverse].into_iter().take(1 + usize::from(are_both))
            {
                let (shown, place): (_, &dyn Fn(usize, usize) -> [usize; 2]) = match strand {
                    Strand::Forward => (text.clone(), &|start, end| [start, end]),
                    _ => (reverse_complement(&text, by_lines), &|start, end| {
                        [len - end, len - start]
                    }),
                };
                let (seen, [start, end]) = (as_read(&shown), place(range.start, range.end));
                expected.extend(plain.find_iter(Input::new(&seen).range(start..end)).map(|hit| {
                    let group = plain.captures_of(&seen, hit).unwrap().get(1);
                    let group = group.map(|group| place(group.start, group.end));
                    let (cigar, text) = (plain.align(&seen, hit).to_string(), &shown[hit.range()]);
                    (
                        place(hit.start, hit.end),
                        strand,
                        hit.pattern,
                        hit.cost,
                        cigar,
                        group,
                        text.into(),
                    )
                }));
            }
            expected.sort();
            let tell = |hit: Match| -> Told {
                let group = own.captures_of(&text, hit).unwrap().get(1);
                let (group, alignment) =
                    (group.map(|it| [it.start, it.end]), own.align(&text, hit));
                let mut columns = Vec::from_iter(alignment.edits().map(|edit| edit.text));
                if hit.strand == Strand::Reverse {
                    columns.reverse();
                }
                assert!(columns.into_iter().flatten().eq(hit.range()));
                let (cigar, text) = (alignment.to_string(), own.matched(&text, hit).into_owned());
                counts[hit.strand as usize] += 1;
                ([hit.start, hit.end], hit.strand, hit.pattern, hit.cost, cigar, group, text)
            };
            let hits = own.find_iter(Input::new(&text).range(range.clone()).buffer(&mut buffer));
            let case = format!("{patterns:?} in {text:?}[{range:?}], {syntax:?}, {options:?}");
            assert_eq!(Vec::from_iter(hits.map(tell)), expected, "{case}");
            let first = own.find(Input::new(&text).range(range));
            assert_eq!(first.map(|hit| [hit.start, hit.end]), expected.first().map(|it| it.0));
        }
    }
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}

#[test]
fn every_call_reads_u_as_t() {
    let re = Options::new().syntax(Syntax::Iupac).build("GGACTACNV").unwrap();
    let text = "GGACUACCA";
    assert!(re.is_match(text) && re.full_match(text).is_some() && re.best(text).is_some());
    assert!(re.ends(text).eq(re.line_ends(text)) && re.best_end(text).unwrap().end == 9);
    let mut stream = re.stream().unwrap();
    assert_eq!(stream.feed(text).count() + stream.finish().count(), 1);
    let set = Options::new().syntax(Syntax::Iupac).build_set(["CCC", "CTA"]).unwrap();
    assert_eq!(set.matches(text), [1]);
}

#[test]
fn the_first_match_in_a_window_is_the_first_in_the_text() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..150 {
        let options = Options::new().syntax(Syntax::Iupac).max_cost(rng.u32(..3)).bytes(rng.bool());
        let pattern = drawn(&mut rng, "AACTTN", 4..9) + "(?:TA){0,3}";
        let re = options.build(&pattern).unwrap();
        // The matches lie about the end of the first window, which is 4 KiB from where the search
        // starts.
        let text = format!(
            "{}{}{}",
            "-".repeat(4100),
            drawn(&mut rng, "AAACTUUé", 20..200),
            "-".repeat(300)
        );
        for start in (0..120).step_by(7).chain(4098..4110) {
            for is_anchored in [false, true] {
                let input = || Input::new(&text).range(start..).anchored(is_anchored);
                assert_eq!(
                    re.find(input()),
                    re.find_iter(input()).next(),
                    "{pattern} from {start}"
                );
            }
            let anchored = || Input::new(&text).range(start..).anchored(true);
            assert_eq!(re.best(anchored()), re.find_iter(anchored()).next());
        }
    }
}

#[test]
fn a_replacement_on_the_reverse_strand_reads_as_the_text_does() {
    let re = Options::new().both_strands(true).max_cost(1).build("GGATTCA").unwrap();
    assert_eq!(re.replace_all("CCTGAGTCCAA", "[$0|$word]"), "CC[TGAGTCC|TGAATCC]AA");
}
