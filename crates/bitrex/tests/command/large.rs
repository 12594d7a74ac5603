//! Inputs that cross the edges of blocks and of threads' shares, against plain models.

use crate::Sandbox;
use quickcheck::Gen;

/// About 2 MB made of `pieces`.
fn text(pieces: &[&str]) -> String {
    let mut random = Gen::from_size_and_seed(1, 7);
    (0..500_000).map(|_| *random.choose(pieces).unwrap()).collect()
}

/// A file on one thread and on three, and a pipe, all give `expected`.
#[track_caller]
fn always_prints(text: &str, flags: &str, expected: &str) {
    let sandbox = Sandbox::new().with("t", text);
    for (threads, path) in [(1, "t"), (3, "t"), (2, "-")] {
        let outcome = sandbox.pipe(&format!("-j{threads} {flags} {path}"), text);
        assert!(outcome.found() == expected, "-j{threads} {flags} {path}");
    }
}

#[test]
fn lines_with_context_and_inverted() {
    let text = text(&["ab", "cd", "\r\n", "\n", "filler ", "more filler"]);
    let lines: Vec<&str> = text.lines().collect();
    let matches: Vec<bool> = lines.iter().map(|line| line.ends_with("abcd")).collect();
    for (flag, invert) in [("", false), ("-v", true)] {
        let (mut expected, mut offset, mut last) = (String::new(), 0, None);
        for (index, line) in lines.iter().enumerate() {
            if matches[index.saturating_sub(1)..lines.len().min(index + 3)].contains(&!invert) {
                if last.replace(index).is_some_and(|last| last + 1 < index) {
                    expected += "--\n";
                }
                let mark = if matches[index] != invert { ':' } else { '-' };
                expected += &format!("{}{mark}{offset}{mark}{line}\n", index + 1);
            }
            offset += line.len() + 1;
        }
        always_prints(&text, &format!("{flag} -nb -A1 --before-context 2 'abcd$'"), &expected);
        let count = matches.iter().filter(|&&matches| matches != invert).count();
        always_prints(&text, &format!("{flag} -c 'abcd$'"), &format!("{count}\n"));
    }
}

#[test]
fn records_whose_delimiter_varies_in_length_and_needs_what_is_before_it() {
    let text = text(&["%", "%%", "-", "filler ", "hit"]) + "end";
    // The delimiter is a run of % that follows a letter.
    let (mut records, mut is_inside) = (vec![String::new()], false);
    for (index, symbol) in text.char_indices() {
        let after_letter = text[..index].ends_with('t');
        let was_inside = is_inside;
        is_inside = symbol == '%' && (was_inside || after_letter);
        if was_inside && !is_inside {
            records.push(String::new());
        }
        records.last_mut().unwrap().push(symbol);
    }
    let numbered = records.iter().zip(1..).filter(|(record, _)| record.contains("hithit"));
    let expected: String = numbered.map(|(record, number)| format!("{number}:{record}")).collect();
    always_prints(&text, r"-d '\b%+' -M -n hithit", &expected);
}

#[test]
fn haystacks() {
    let text = text(&["ab", "cd", "\r\n", "filler "]);
    let starts = || text.match_indices("abcd").map(|(start, _)| start);
    let ends: String = starts().map(|start| format!("{}\t0\n", start + 4)).collect();
    let spans: String = starts().map(|start| format!("{start}\t{}\t0\n", start + 4)).collect();
    always_prints(&text, "--ends abcd", &ends);
    always_prints(&text, "--spans abcd", &spans);
    always_prints(&text, "--shortest --spans 'abcd+'", &spans);
}

#[test]
fn a_line_longer_than_many_blocks() {
    let text = format!("a\n{} nedle\nb\n", "x".repeat(4 << 20));
    always_prints(&text, "-1 -nob needle", &format!("2:{}:nedle\n", (4 << 20) + 3));
}

#[test]
fn sequences_in_many_batches() {
    let text = text(&["GAT", "TACA", "CCCCC", "CCCCC", " "]);
    let (mut fasta, mut expected) = (String::new(), String::new());
    for (index, sequence) in text.split("  ").map(|part| part.replace(' ', "")).enumerate() {
        fasta += &format!(">{index}\n");
        fasta.extend(
            sequence.as_bytes().chunks(60).flat_map(|line| [str::from_utf8(line).unwrap(), "\n"]),
        );
        for (start, _) in sequence.match_indices("GATTACA") {
            expected += &format!("{index}\t{start}\t{}\tTGTAATC\t0\t-\n", start + 7);
        }
    }
    always_prints(&fasta, "--sequences --both-strands --bed TGTAATC", &expected);
}

#[test]
fn approximate_spans_are_the_same_in_shares() {
    let text = text(&["GATTACA", "GATACA", "GTTACAT", "CCCC", "TTGG", "A", "\n", "CGCGCGCGCG"]);
    let fasta = format!(">long\n{text}\n>short\n{}", text[..400_000].replace('\n', "\n>next\n"));
    for (input, flags) in [
        (&text, "-1 --spans GATTACA"),
        (&text, "-1 --spans --align --ties shortest 'GAT+ACA'"),
        (&text, "-1 --spans --overlapping -m 100000 GATTACA"),
        (&text, "-1 -o -n -b -s --ties fewest-gaps GATTACA"),
        (&fasta, "-1 --sequences --both-strands GATTACA"),
    ] {
        let alone = Sandbox::new().pipe(&format!("-j1 {flags}"), input);
        assert!(alone.found().lines().count() > 90_000, "{flags}");
        always_prints(input, flags, alone.found());
    }
}

#[test]
fn a_haystack_that_the_threads_read_in_parts() {
    let text = text(&["needle", "a good deal of hay, ", "and then some more of it\n"]);
    assert!(text.len() > 8 << 20);
    let span = |(start, _)| format!("{start}\t{}\t0\n", start + 6);
    let spans = String::from_iter(text.match_indices("needle").map(span));
    always_prints(&text, "--spans needle", &spans);
    // `-B` copies the pipe to a file first.
    always_prints(&text, "-B --spans needle", &spans);
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_match_is_aligned_in_50_bytes_for_each_of_its_own() {
    const LEN: usize = 2 << 20;
    // An emulator's own memory would count against the limit.
    if std::env::var_os("BITREX_EMULATOR").is_some() {
        return;
    }
    let half = "AC".repeat(LEN / 4);
    let sandbox = Sandbox::new().with("t", format!("<{half}T{half}>\n"));
    for flags in ["--align", "--json"] {
        let limited = format!("ulimit -d {}; exec \"$0\" \"$@\"", 50 * LEN / 1024);
        let bitrex = sandbox.command(&format!("-j1 -1 {flags} '<(AC){{3,}}>' t"));
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &limited]).arg(bitrex.get_program()).args(bitrex.get_args());
        let outcome = crate::Outcome::of(shell.current_dir(&sandbox.0), b"");
        assert!(outcome.found().contains(&format!("{0}=1I{0}=", LEN / 2 + 1)), "{flags}");
    }
}
