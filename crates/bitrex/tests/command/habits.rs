//! Notations of other tools and of the laboratory, which mean something else here.

use crate::{Sandbox, filter};

/// The warnings of a run, without any error or hint that follows.
fn warnings(line: &str, input: &str) -> Vec<String> {
    let said = Sandbox::new().pipe(line, input).stderr;
    said.lines().filter(|line| line.starts_with("bitrex: warning")).map(str::to_owned).collect()
}

#[track_caller]
fn warns_once(line: &str, input: &str, words: &str) {
    let said = warnings(line, input);
    assert!(matches!(&said[..], [one] if one.contains(words)), "{line}: {said:?}");
}

const READ: &str = ">r\nTTGTCGCTGAGCTCCGATTCGATTTAAGGCGATT\n";

#[test]
fn the_notation_of_an_oligo_gets_one_warning_under_every_syntax() {
    for (oligo, words) in [
        ("5'-TAAGGCGA-3'", "5' and 3'"),
        ("5′ TAAGGCGA", "5' and 3'"),
        ("/5Phos/TAAGGCGA", "modification"),
        ("[FAM]GTCGCTGAGCTC[BHQ1]", "modification"),
        ("T*A*A*G*G*CGA", "bond"),
        ("GTCGCTGAGC*T", "bond"),
        ("GTCGCTGAGC-1", "suffix"),
        ("^GTCGCTGAGC...TAAGGCGA", "cutadapt"),
        ("G^AATTC", "cut mark"),
    ] {
        for syntax in ["regex", "literal", "textbook", "iupac", "prosite"] {
            // In a protein, `[FAM]` is a class.
            if syntax != "prosite" || !oligo.starts_with('[') {
                let line = format!("--sequences --syntax {syntax} -e \"{oligo}\" -e \"{oligo}\"");
                warns_once(&line, READ, words);
            }
        }
    }
    for syntax in ["regex", "literal"] {
        warns_once(
            &format!("--sequences --syntax {syntax} 'GTCGCTGAGC TCCGA'"),
            READ,
            "white space",
        );
        warns_once(&format!("--sequences --syntax {syntax} a=GTCGCTGAGC"), READ, "= is no base");
    }
}

#[test]
fn a_pattern_that_means_what_it_says_gets_none() {
    for line in [
        "GA*T",
        "'GTCGCTGAGC.*TAAGGCGA'",
        "CAC...GTG",
        "'GTCGCT.{3}CTCC'",
        "'(?x) GTC GCT'",
        "'(GTCGCTGAGC){ s<=1 }'",
        "'[AG]TCGCTGAGCTC'",
        "GTC-GCT",
        "--syntax iupac 'GTCGCTGAGC TCCGA'",
        "--syntax prosite 'C-x(2,4)-[LIVM]-G.'",
    ] {
        assert_eq!(warnings(&format!("--sequences {line}"), READ), [""; 0], "{line}");
    }
}

#[test]
fn a_lazy_repetition_gets_a_warning_where_its_span_shows() {
    let text = "<a> <b>\n";
    for flags in ["-o", "--json", "--spans -c", "--color=always", "--replace x", "--replace '$1'"] {
        warns_once(&format!("{flags} -e '<(.*?)>' -e 'a+?'"), text, "--ties first");
    }
    warns_once("-o '(?U)<.+>'", text, "lazy");
    warns_once("-d '<.*?>' a", text, "delimiter");
    for line in [
        "'<.*?>'",
        "-c '<.*?>'",
        "-o -x '<.*?>'",
        "--ends '<.*?>'",
        "-o '<a?>'",
        "--replace '$1' '^(.*?)>.*$'",
    ] {
        assert_eq!(warnings(line, text), [""; 0], "{line}");
    }
    for way in ["-o -P '<.*?>'", "-o --ties shortest '<.*?>'", "-o '<[^>]*>'", "--shortest '<.*?>'"]
    {
        assert_eq!(filter(way, text), "<a>\n<b>\n");
    }
}

#[test]
fn posix_elements_and_placeholders_get_a_warning() {
    warns_once("'C[[=o=]]rd[[=o=]]ba'", "", "as in [oòóôõöōŏő]");
    warns_once("-d '[[=é=]]' a", "", "as in [eèéêë");
    warns_once("'[[.-.]a]'", "", "collating");
    warns_once("'page_{i}'", "", r"write \{i}");
    for line in ["-F '[[=o=]]'", "'[=o=]'", "'(page){i}'"] {
        assert_eq!(warnings(line, ""), [""; 0], "{line}");
    }
}

#[test]
fn a_character_that_does_not_show_in_a_cell_is_named() {
    let sandbox = Sandbox::new().with("p", "her\tAnn\u{A0}Lee\n");
    assert!(sandbox.pipe("--patterns p", "Ann Lee\n").stderr.contains("U+00A0"));
}

#[test]
fn a_delimiter_has_its_accents_composed_like_the_text() {
    for (delimiter, text) in [("e\u{301}", "xéxe\u{301}x"), ("é", "xe\u{301}xéx")] {
        assert_eq!(filter(&format!("--normalize -c -d {delimiter} x"), text), "3\n");
        warns_once(&format!("-c -d {delimiter} x"), text, "--normalize");
    }
}
