//! Look-around where the library searches a copy of the text, beside plain searches of texts that
//! are rewritten here.

use crate::drawn;
use bitrex::{Input, MatchKind, Options, Regex, Setting, Strand, Syntax, sharing_look_around};
use fastrand::Rng;

/// The bytes of each group of each hit on one strand, with the hit's cost.
fn told(re: &Regex, text: &str, strand: Strand) -> Vec<(u32, Vec<Option<Vec<u8>>>)> {
    let hits = re.find_iter(text).filter(|hit| hit.strand == strand);
    let tell = |hit| {
        let groups = re.captures_of(text, hit).unwrap();
        assert_eq!(re.align(text, hit).edits().map(|edit| edit.cost).sum::<u32>(), hit.cost);
        let bytes = groups.iter().map(|(_, group)| Some(re.matched(text, group?).into_owned()));
        (hit.cost, bytes.collect())
    };
    hits.map(tell).collect()
}

/// A pattern with a group in the look-around on each side. `repeat` follows a class there.
fn pattern(rng: &mut Rng, repeat: &str) -> String {
    let [a, b, c] = [1..2, 3..4, 1..2].map(|len| drawn(rng, "ACGT", len));
    let [behind, ahead] =
        [["<=", "<!"], ["=", "!"]].map(|both| both[usize::from(rng.u8(..4) == 0)]);
    format!("(?{behind}({a}[ACG]{repeat})T){b}(?{ahead}[ACT]{repeat}(?<!TT)({c}))")
}

#[test]
fn it_reads_along_each_strand_and_takes_u_for_t() {
    let (mut rng, mut count) = (Rng::with_seed(1), 0);
    for round in 0..200 {
        let pattern = pattern(&mut rng, ["{0,9}", "*"][round % 2]);
        let options = Options::new().max_cost(rng.u32(..2)).lines(rng.bool());
        let both =
            options.clone().syntax(Syntax::Iupac).both_strands(true).build(&pattern).unwrap();
        let forward = options.clone().syntax(Syntax::Iupac).build(&pattern).unwrap();
        let (plain, text) =
            (options.build(&pattern).unwrap(), drawn(&mut rng, "AAACCCGGGTTT\n", 0..400));
        let partner = |base| "ACGT".find(base).map_or(base, |at| "TGCA".as_bytes()[at].into());
        let mut on_reverse =
            told(&plain, &String::from_iter(text.chars().rev().map(partner)), Strand::Forward);
        on_reverse.reverse();
        assert_eq!(told(&both, &text, Strand::Reverse), on_reverse, "{pattern} in {text}");
        count += on_reverse.len();

        // The hit itself may have no U, and only its look-around meet one.
        let (rna, from) = (text.replace('T', "U"), rng.usize(..=text.len()));
        let range = from..text.len().min(from + 30);
        let groups = |re: &Regex, text| {
            Vec::from_iter(re.captures_iter(Input::new(text).range(range.clone())))
        };
        assert_eq!(groups(&forward, &rna), groups(&plain, &text), "{pattern} in {rna}[{range:?}]");
    }
    assert!(count > 200, "{count}");
}

#[test]
fn it_sees_round_the_origin_of_a_circle() {
    let (mut rng, mut count) = (Rng::with_seed(2), 0);
    for _ in 0..300 {
        let options = Options::new().circular(true).both_strands(true).all_spans(true);
        let (pattern, circle) = (pattern(&mut rng, "{0,9}"), drawn(&mut rng, "ACGT", 12..200));
        let (re, line) =
            (options.build(&pattern).unwrap(), options.circular(false).build(&pattern).unwrap());
        let turns = circle.repeat(4);
        let is_in_second_turn = |start: usize| start / circle.len() == 1;
        let on_line = line.find_iter(&turns).filter(|hit| is_in_second_turn(hit.start));
        let groups = |re: &Regex, text: &str, hit| {
            let all = re.captures_of(text, hit).unwrap();
            Vec::from_iter(all.iter().map(|(_, group)| {
                group.map(|it| (it.start % circle.len(), re.matched(text, it).into_owned()))
            }))
        };
        let right = Vec::from_iter(on_line.map(|hit| groups(&line, &turns, hit)));
        let found = re.find_iter(&circle).map(|hit| groups(&re, &circle, hit));
        assert_eq!(Vec::from_iter(found), right, "{pattern} in {circle}");
        count += right.len();
    }
    assert!(count > 50, "{count}");
    let site = Options::new().circular(true).build("(?<=GAATTCA)C").unwrap();
    assert_eq!(site.find("CAAAAGAATTCA").map(|hit| hit.range()), Some(0..1));
    let refusal = Options::new().circular(true).build_set(["A", "A(?=.*C)"]).unwrap_err();
    assert_eq!((refusal.setting(), refusal.pattern()), (Some(Setting::Circular), Some(1)));
}

/// Each of these would take minutes if every hit read the rest of the line.
#[test]
fn the_details_of_all_hits_take_linear_time() {
    let text = "ab".repeat(150_000) + "x";
    for k in [0, 1] {
        let options = Options::new().max_cost(k);
        let (re, set) =
            (options.build("(ab)(?=.*x)").unwrap(), options.build_set(["(ab)(?=.*x)"]).unwrap());
        assert_eq!(re.captures_iter(&text).count(), 150_000);
        assert_eq!([re.replace_all(&text, "$word"), set.replace_all(&text, "$1")], [&*text; 2]);
        let aligned =
            || re.find_iter(&text).map(|hit| re.align(&text, hit).edits().count()).sum::<usize>();
        assert_eq!(sharing_look_around(&text, aligned), 300_000);
    }
    let all = Options::new().all_spans(true).build("a(?=.*x)").unwrap();
    assert_eq!(all.find_iter(&text).count(), 150_000);
}

#[test]
fn the_first_match_has_a_full_match_and_takes_no_edit() {
    let first = Options::new().match_kind(MatchKind::First);
    let (re, range) = (first.build("a|ab").unwrap(), Input::new("xabx").range(1..3));
    assert_eq!((re.find("ab").unwrap().end, re.full_match(range).unwrap().end), (1, 3));
    for refusal in [
        first.clone().max_cost(1).build("ab").unwrap_err(),
        first.build("(ab){~1}").unwrap_err(),
        first.build_set_with_costs([("ab", Some(1.into()))]).unwrap_err(),
    ] {
        assert_eq!(refusal.setting(), Some(Setting::MatchKind));
    }
}

#[test]
fn escapes_of_perl_and_python_stand_for_their_characters() {
    for (pattern, text, span) in [
        (r"\£+\d", "x££5", 1..6),
        (r"(?i)\É\—\𝐤", "é—𝐤", 0..9),
        (r"[^\£[\—a]]", "£—ab", 6..7),
        (r"a[s\b]\b", "a\ta\u{8}c", 2..4),
        (r"[\]\<\>]+\<a", "]<>a", 0..4),
        (r"[]\[]\b\£?", "[a", 0..1),
    ] {
        assert_eq!(
            bitrex::Regex::new(pattern).unwrap().find(text).map(|hit| hit.range()),
            Some(span),
            "{pattern}"
        );
    }
    assert_eq!(bitrex::Regex::new(r"[a-\£]").unwrap_err().span(), Some(3..6));
}
