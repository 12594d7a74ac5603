//! `--patterns`, `--top`, `--records`, and long lists of words.

use crate::{Sandbox, filter};

const READ: &str = ">r\nCGATTACATTGCAGG\n";

/// The name and start of each hit.
#[track_caller]
fn hits(file: impl AsRef<[u8]>) -> String {
    let outcome = Sandbox::new().with("p", file).pipe("--sequences --bed --patterns p", READ);
    let cells = outcome.found().lines().map(|line| Vec::from_iter(line.split('\t')));
    Vec::from_iter(cells.map(|cells| format!("{} {}", cells[3], cells[1]))).join(", ")
}

#[test]
fn a_pattern_file_may_come_in_any_ordinary_form() {
    for file in [
        "fwd\tGATTACA\nrev\tTTGCAGG\n",
        "fwd,GATTACA\r\nrev,TTGCAGG",
        "fwd GATTACA\nrev   TTGCAGG\n",
        "\u{FEFF}\"fwd\";\"GATTACA\";\r\r\"rev\" ; TTGCAGG ;\r",
        "# primers, March\nfwd,GAT{1,2}ACA\n,,\nrev,TTGCAGC,1.0\n",
        "Primers for the run,,\n\nName,Sequence,k\nfwd,GATTACA,\nrev,TTGCAGG,0\n",
        "Primers for the run\nfwd GATTACA\nrev TTGCAGG\n",
        "Primers\nfwd\tGATTACA\nrev\tTTGCAGG\n",
        "Plate 1, March 2026\nWell,Primer sequence,Sample ID,Notes\nA1,GATTACA,fwd,new\nA2,TTGCAGG,rev,\n",
        "#name\tpattern\nfwd\tGATTACA\nrev\tTTGCAGG\n",
        "Bezeichnung;Basenfolge\nfwd;GATTACA\nrev;TTGCAGG\n",
        ",fwd,GATTACA\n,rev,TTGCAGG\n",
        ">fwd the first\nGATT\naca\n\n>rev\nTTGCAGG",
        "Our two primers\n; old\n>fwd\r\nGATTACA\r\n>rev\r\nTTGCAGG\r\n",
    ] {
        assert_eq!(hits(file), "fwd 1, rev 8", "{file:?}");
        let wide = Vec::from_iter(file.trim_start_matches('\u{FEFF}').encode_utf16());
        let marked = [0xFEFF].into_iter().chain(wide).flat_map(u16::to_le_bytes);
        assert_eq!(hits(Vec::from_iter(marked)), "fwd 1, rev 8", "{file:?}");
    }
    assert_eq!(hits("Sequence\nGATTACA\nTTGCAGG\n"), "GATTACA 1, TTGCAGG 8");
    assert_eq!(hits("GAT{1,2}ACA\nrev,TTGCAGG\n"), "GAT{1,2}ACA 1, rev 8");
}

#[test]
fn in_text_a_space_is_part_of_a_lone_pattern() {
    let run =
        |file: &str| Sandbox::new().with("p", file).pipe("-o --patterns p", "Ann Lee, a pattern\n");
    assert_eq!(run("pattern\nAnn Lee\n").stdout, b"Ann Lee:Ann Lee\npattern:pattern\n");
    assert_eq!(run("name pattern\nher Ann\n").found(), "her:Ann\n");
    assert_eq!(run("her Anne 1\nit patern 1\n").found(), "her:Ann \nit:pattern\n");
    let doubtful = run("Ann Lee\nBo Chen\n");
    assert!(doubtful.text() == "Ann Lee:Ann Lee\n" && doubtful.stderr.contains("put a tab"));
}

#[test]
fn a_bad_row_is_refused_with_its_line() {
    for (file, words) in [
        ("a,AC\n\nb,A(C\n", "p: line 3: unclosed group"),
        ("a,AC\nb,GG\na,TT\n", "p: line 3: the name \"a\" is repeated from line 1"),
        (">a\nAC\n>a again\nGG\n", "p: line 3: the name \"a\" is repeated"),
        (">a\n>b\nGG\n", "p: line 1: the record a has no sequence"),
        ("a,AC,1\nb,GG,1.5\n", "p: line 2: k must be a whole number"),
        ("a,AC,1\nb,GG,70000\n", "p: line 2: the maximum cost k is 70000"),
        ("a,AC\nb,GG,1,2\n", "p: line 2: a row has a name, a pattern and k at most"),
        ("name,pattern\na,AC\nb,\n", "p: line 3: the row has no pattern"),
    ] {
        Sandbox::new().with("p", file).refuses(&[("--patterns p", words)]);
    }
}

#[test]
fn each_format_names_the_pattern() {
    let sandbox = Sandbox::new()
        .with("p", "one\tabcd\ntwo\tbcde\t0\n")
        .with("t", "x\nabxd bcde\n")
        .with("s", ">s\nABCD\n");
    sandbox.prints(&[
        ("-1 --patterns p t", "abxd bcde\n"),
        ("-1 -o -n -s --patterns p t", "2:1:one:abxd\n2:1:one: bcd\n2:0:two:bcde\n"),
        ("-1 -o --top --patterns p t", "two:bcde\n"),
        ("-B -o --patterns p t", "two:bcde\n"),
        ("-1 -w -o --patterns p t", "one:abxd\ntwo:bcde\n"),
        ("-1 --spans --top --patterns p t", "7\t11\t0\ttwo\n"),
        ("--ends --patterns p t", "11\t0\ttwo\n"),
        ("-H --sequences --patterns p s", "record\tstart\tend\tstrand\tcost\tmatch\tcigar\tpattern\tpath\ns\t0\t4\t+\t0\tABCD\t4=\tone\ts\n"),
    ]);
    assert!(sandbox.run("--json --patterns p t").found().ends_with(",\"pattern\":\"two\"}\n"));
    assert!(sandbox.run("--align --patterns p t").found().starts_with("2:5-9: cost 0, 4=, two\n"));
    sandbox.refuses(&[
        ("--patterns p --engine bille t", "only --engine approx"),
        ("--sequences -v AC s", "--records"),
    ]);
}

#[test]
fn top_takes_both_strands_together() {
    let table =
        filter("--sequences --both-strands --bed --top -1 GATTACA", ">r\nGATTTCAGGGTGTAATC\n");
    assert_eq!(table, "r\t10\t17\tGATTACA\t0\t-\n");
}

#[test]
fn records_come_out_as_they_went_in() {
    for end in ["\n", "\r\n", "\r"] {
        let [one, two, three] = [">a  first \nGATT\naca\n\n", ">b\nCCCC\n", ">c\nTGATTACAT\n"]
            .map(|record| record.replace('\n', end));
        let all = [&*one, &two, &three].concat().repeat(20_000);
        assert!(
            filter("--sequences --records GATTACA", &all) == [one, three].concat().repeat(20_000)
        );
        assert!(filter("--sequences --records -v GATTACA", &all) == two.repeat(20_000));
        assert_eq!(filter("--sequences --records -v -m2 GATTACA", &all), two.repeat(2));
        assert_eq!(filter("--sequences --records -c GATTACA", &all), "40000\n");
    }
}

#[test]
fn two_hundred_thousand_words_fit_the_default_limits() {
    let word = |number: u64| format!("w{:x}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24);
    let list = Vec::from_iter((0..200_000).map(word));
    let (first, last) = (&list[7], &list[199_999]);
    let sandbox =
        Sandbox::new().with("p", list.join("\n")).with("t", format!("{first}x\nnone\n{last}\n"));
    sandbox.prints(&[
        ("-o -f p t", &format!("{first}\n{last}\n")),
        ("-F -i -w -f p t", &format!("{last}\n")),
        ("-o --patterns p t", &format!("{first}:{first}\n{last}:{last}\n")),
    ]);
    sandbox.refuses(&[
        ("--limit-memory 1M -f p t", "--limit-memory"),
        ("--limit-positions 5 -f p t", "--limit-positions"),
    ]);
}

#[test]
fn a_tab_in_one_cell_leaves_the_commas_as_separators() {
    let sandbox = Sandbox::new().with("p", "name,pattern\na\tb,cat\nc,dog\n").with("t", "dog\n");
    sandbox.prints(&[("-o --patterns p t", "c:dog\n")]);
}
