//! Ignoring case and accents: what matches, what it costs, and how the pattern's word is spelt.

use crate::{Sandbox, filter};

#[test]
fn case_and_accents_are_ignored_together() {
    for (pattern, text) in
        [("d(e|-)", "DÉ"), ("n(o|0)", "n0"), ("İzmir", "izmir"), ("izmir", "İZMİR"), ("ǰ", "Ĵ")]
    {
        let line = format!("-c -x -i --ignore-accents '{pattern}'");
        assert_eq!(filter(&line, text), "1\n", "{line}");
    }
}

#[test]
fn a_letter_is_spelt_as_it_was_typed() {
    for (flags, pattern, text, word) in [
        ("-1 -i", "necessary", "necesary", "necessary"),
        ("-1 -i", "necessary", "NECESARY", "necessary"),
        ("-1", "(?i)McAdam", "mcxdam", "McAdam"),
        ("-1 -i --bytes", "McAdam", "MCADM", "McAdam"),
        ("-1 -i -F", "Straße", "STRAE", "Straße"),
        ("-1 --ignore-accents", "Córdoba", "Crdoba", "Córdoba"),
        ("-1 --ignore-accents", "Córdoba", "Cordová", "Córdoba"),
        ("-1 -i --ignore-accents --swap 1", "Córdoba", "OCRDOBA", "Córdoba"),
        ("-1 -i --overhang 0.3", "washington", "HINGTON", "washington"),
        ("-i", "(colour){~1}", "COLOR", "colour"),
        // The letters of a class or a choice.
        ("-1 -i", "gr[ae]y", "gry", "gray"),
        ("-1 -i", "gr[ae]y", "GREY", "grey"),
        ("-1 -i", "n(o|0)te", "NOT", "note"),
        ("-1 -i", "cat|cot|Cut", "CUT", "Cut"),
        ("-1 -i --ignore-accents", "caf[eé]s", "CAFÉ", "cafés"),
        ("-1 --ignore-accents", "caf[eÉ]s", "café", "cafes"),
        // A range keeps the text's symbol, and supplies one of its own.
        ("-1 -i", "x[a-c]{2}y", "XBY", "xaBy"),
        ("-1 --ignore-accents", r"é\w+", "ená", "éná"),
        ("-1 --syntax iupac", "gaattc", "GATTC", "gaattc"),
        ("-1 --syntax iupac", "GGACUAC", "GGACAC", "GGACUAC"),
        ("-1 -i --syntax prosite", "C-H-W", "cw", "CHW"),
        // The exact engines.
        ("-i", "McAdam", "MCADAM", "McAdam"),
        ("--ignore-accents --engine thompson", "Córdoba", "Cordoba", "Córdoba"),
        ("-i --shortest", "Ab+", "aB", "Ab"),
    ] {
        let line = format!("{flags} -o --replace '$word' '{pattern}'");
        assert_eq!(filter(&line, text), format!("{word}\n"), "{line}");
    }
    let drawn = "1:0-3: cost 1, 1=1D2=\n  text     A-NA\n           | ||\n  pattern  Anna\n\n";
    assert_eq!(filter("-1 -i --align Anna", "ANA"), drawn);
}

#[test]
fn lists_and_sets_keep_each_words_spelling() {
    let others = (0..3000).map(|number| format!("Wórd{:07}aÁ\n", number * 3331));
    let list = String::from_iter(others) + "Álava\nMcAdam\nnecessary\n";
    let sandbox = Sandbox::new().with("list", list).with("costs", " x\ny 2\n");
    for source in ["-f list", "--patterns list", "--costs costs --patterns list"] {
        for (k, text) in [(1, "alva MCDAM necesarý\n"), (0, "alava MCADAM necessarý\n")] {
            let line = format!("-E {k} -w -i --ignore-accents --replace '$word' {source}");
            assert_eq!(sandbox.pipe(&line, text).found(), "Álava McAdam necessary\n", "{line}");
        }
    }
}

#[test]
fn groups_follow_the_text_and_not_the_spelling() {
    assert_eq!(filter("-1 -o --replace '$1,$2' '(?:(a)|((?i)a))bcd'", "Abc"), ",A\n");
}

#[test]
fn a_matrix_keeps_its_dearer_costs() {
    let sandbox = Sandbox::new().with("m", " - a e\n- 0 4 4\na 3 0 5\ne 3 5 0\n");
    for (flags, text, cost) in [
        ("--ignore-accents", "<e>", 5),
        ("--ignore-accents", "<é>", 5),
        ("--ignore-accents", "<>", 4),
        ("--ignore-accents", "<aá>", 3),
        ("-i --ignore-accents", "<É>", 5),
        ("-i --ignore-accents", "<ÁÀ>", 3),
    ] {
        let line = format!("-9 -s --costs m {flags} '(^<){{~0}}a(>$){{~0}}'");
        assert_eq!(sandbox.pipe(&line, text).found(), format!("{cost}:{text}\n"), "{line}");
    }
}
