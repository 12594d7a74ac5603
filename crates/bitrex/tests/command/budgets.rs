//! Both spellings of a budget, held to the tools that they come from.

use crate::{Outcome, Sandbox, filter, has_tool};
use std::process::Command;

/// A budget as TRE spells it and as Python does, and how many of the words it lets `abca` match.
const BUDGETS: [(&str, &str, usize); 17] = [
    ("~0", "e<1", 1),
    ("~1", "e<=1", 33),
    ("~2", "e<=2", 431),
    ("+1", "i<=1", 17),
    ("-1", "d<2", 5),
    ("#", "s", 256),
    ("#1~2", "s<=1,e<=2", 13),
    ("#~2", "s,e<=2", 67),
    ("+1~", "i<=1,e", 17),
    ("+0~1", "i<=0,e<=1", 1),
    ("+0-0~1", "i<=0,d<=0,e<=1", 1),
    ("+1#2", "i<=1,s<=2", 641),
    ("+1-1~1", "i<=1,d<=1,e<=1", 21),
    ("-2#1~2", "d<=2,s<=1,e<=2", 45),
    ("+1#2~2", "i<=1,s<=2,e<=2", 227),
    ("+-#1~2", "i,d,s<=1,e<=2", 392),
    ("+1-1#1", "i<=1,d<=1,s<=1", 369),
];

/// Every word of up to six letters from `abcx`, one a line, in angle brackets.
fn words() -> String {
    let word = |len: u32, number: usize| -> String {
        (0..len).map(|place| ['a', 'b', 'c', 'x'][number >> (2 * place) & 3]).collect()
    };
    let all = (0..=6).flat_map(|len| (0..4usize.pow(len)).map(move |number| word(len, number)));
    all.map(|word| format!("<{word}>\n")).collect()
}

fn pattern(budget: &str) -> String {
    format!("^<(abca){{{budget}}}>$")
}

fn ours(pattern: &str, words: &str) -> String {
    filter(&format!("'{pattern}'"), words)
}

#[test]
fn both_spellings_accept_the_same_words() {
    let words = words();
    for (tre, python, count) in BUDGETS {
        let found = ours(&pattern(tre), &words);
        assert_eq!(found.lines().count(), count, "{tre}");
        assert_eq!(ours(&pattern(python), &words), found, "{python}");
    }
    let spaced = ours(&pattern(" s<=1, e<=2 "), "<abca>\n<abxa>\n<axxa>\n<aba>\n<abxca>\n");
    assert_eq!(spaced, "<abca>\n<abxa>\n");
}

#[test]
fn python_accepts_the_same_words() {
    const SEARCH: &str = "import regex, sys; sys.stdout.writelines(filter(regex.compile(sys.argv[1]).search, sys.stdin))";
    // Debian's package is for its own Python, which need not be the first on the path.
    let check = ["-c", "import regex"];
    let is_first =
        Command::new("python3").args(check).output().is_ok_and(|run| run.status.success());
    let (python, words) = (if is_first { "python3" } else { "/usr/bin/python3" }, words());
    if !has_tool(python, &check) {
        return;
    }
    for (_, budget, _) in BUDGETS {
        let pattern = pattern(budget);
        let theirs =
            Outcome::of(Command::new(python).args(["-c", SEARCH, &pattern]), words.as_bytes());
        assert!(theirs.found() == ours(&pattern, &words), "{budget}");
    }
}

#[test]
fn tre_agrep_accepts_the_same_words() {
    if !has_tool("tre-agrep", &["-V"]) {
        return;
    }
    // TRE misses an extra symbol at the very end of a part. With a `.` there, the same word can
    // have that symbol one place earlier.
    let words = words();
    for (budget, ..) in BUDGETS {
        let pattern = pattern(budget).replace("abca", "abc.");
        let theirs = Outcome::of(Command::new("tre-agrep").arg(&pattern), words.as_bytes());
        assert!(theirs.found() == ours(&pattern, &words), "{budget}");
    }
}

#[test]
fn a_placeholder_is_no_budget() {
    Sandbox::new().refuses(&[
        ("'/users/{id}'", "no budget"),
        ("'/users/${id}'", "no budget"),
        ("'page${i}'", "no budget"),
        ("--syntax iupac 'ACGT{ids}'", "no budget"),
    ]);
    assert_eq!(filter(r"'/users/\{id}'", "/users/{id}\n/users.csv\n"), "/users/{id}\n");
}
