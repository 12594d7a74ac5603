//! FASTA and FASTQ.

use crate::encodings::saved_otherwise;
use crate::{Sandbox, filter};
use flate2::{Compression, read::GzEncoder};
use std::io::Read;

const HEADER: &str = "record\tstart\tend\tstrand\tcost\tmatch\tcigar\n";
const FASTA: &str = ">one first\nCCGAT\ntacaCCGAT\n>empty\n>two\nTACACCTGTTATCC\n";
const HITS: &str = "one\t2\t9\t+\t0\tGATtaca\t7=\ntwo\t6\t13\t-\t1\tGATAACA\t3=1X3=\n";

fn gzip(text: &str) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(text.as_bytes(), Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

/// The table without its header.
fn rows(flags: &str, input: impl AsRef<[u8]>) -> String {
    filter(&format!("--sequences {flags}"), input).strip_prefix(HEADER).unwrap().to_owned()
}

#[test]
fn hits_cross_lines_but_not_records_in_every_format() {
    let fastq = "@one first\nCCGATtacaCCGAT\n+\n@>IIIIIIIIIIII\n\n@two\nTACACCT\nGTTATCC\n+two\nIIIIIII\n@IIIIII\n";
    let loose = format!("\n; a comment\n{}", FASTA.replace("AT\n", "A T \n\n"));
    let mut inputs = vec![FASTA.into(), fastq.into(), loose.into(), gzip(fastq)];
    inputs.push([gzip(&FASTA[..15]), gzip(&FASTA[15..])].concat());
    inputs.extend([FASTA, fastq].map(saved_otherwise).concat());
    for input in inputs {
        assert_eq!(rows("-1 --both-strands GATTACA", input), HITS);
    }
}

#[test]
fn other_outputs() {
    Sandbox::new().with("f", FASTA).prints(&[
        ("--sequences -1 gattaca -c f f", "f:1\nf:1\n"),
        ("--sequences -1 --both-strands GATTACA f f", &format!("{HEADER}{HITS}{HITS}")),
        ("--sequences -1 --both-strands --bed GATTACA f", "one\t2\t9\tGATtaca\t0\t+\ntwo\t6\t13\tGATAACA\t1\t-\n"),
        ("--sequences -B --both-strands --bed GATAACT f", "two\t6\t13\tGATAACA\t1\t-\n"),
        ("--sequences --shortest -m1 --bed 'G.*A' f", "one\t2\t4\tGA\t0\t+\n"),
        ("--sequences -H GATTACA f", "record\tstart\tend\tstrand\tcost\tmatch\tcigar\tpath\none\t2\t9\t+\t0\tGATtaca\t7=\tf\n"),
        (
            "--sequences --both-strands --json GATAACA f",
            "{\"path\":\"f\",\"record\":\"two\",\"strand\":\"-\",\"span\":{\"start\":6,\"end\":13},\
             \"cost\":0,\"text\":\"GATAACA\",\"alignment\":\"7=\",\"word\":\"GATAACA\"}\n",
        ),
    ]);
}

#[test]
fn codes_palindromes_and_rna() {
    assert_eq!(
        rows("--syntax iupac 'GARTCN{0,4}TTAC'", ">s\nGAGTCAATTAC\n"),
        "s\t0\t11\t+\t0\tGAGTCAATTAC\t11=\n"
    );
    assert_eq!(rows("--syntax iupac -1 GANTC", ">s\nGANTC\n"), "s\t0\t5\t+\t1\tGANTC\t2=1X2=\n");
    assert_eq!(
        rows("--both-strands GAATTC", ">s\nAGAATTC\n"),
        "s\t1\t7\t+\t0\tGAATTC\t6=\ns\t1\t7\t-\t0\tGAATTC\t6=\n"
    );
    assert_eq!(
        rows("--both-strands --syntax iupac ATG", ">r\nCAUG\n"),
        "r\t0\t3\t-\t0\tAUG\t3=\nr\t1\t4\t+\t0\tAUG\t3=\n"
    );
    assert_eq!(
        rows("--syntax prosite '<M-x(1,2)-{P}-[G>].'", ">p\nAMKLE\n>q\nMK\nLE\n"),
        "q\t0\t4\t+\t0\tMKLE\t4=\n"
    );
}

#[test]
fn a_matrix_applies_to_both_cases_and_to_u() {
    let sandbox = Sandbox::new().with("m", "T\nC 4\n").with("f", ">s\ngacca\n");
    sandbox.prints(&[(
        "--sequences --bed --syntax iupac -4 -D 9 -I 9 --costs m GAUCA f",
        "s\t0\t5\tgacca\t4\t+\n",
    )]);
}

#[test]
fn malformed_files_are_named_with_their_line() {
    let packed = gzip(FASTA);
    let sandbox = Sandbox::new()
        .with("text", "plain words\n")
        .with("short", "@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII\n")
        .with("long", "@a\nACGT\n+\nIIIII\n")
        .with("plus", "@a\nACGT\n@b\nACGT\n")
        .with("bold", "\x1B[1m>a\x1B[m\nACGT\n")
        .with("red", ">a\nAC\x1B[31mGT\x1B[m\n")
        .with("cut.gz", &packed[..packed.len() - 12])
        .with("protein", ">p\nMKLEQPFI\n");
    sandbox.refuses(&[
        ("--sequences A text", "text: line 1: expected a FASTA"),
        ("--sequences A short", "short: line 8: the last FASTQ record"),
        ("--sequences A long", "long: line 4"),
        ("--sequences A plus", "plus: line 3"),
        ("--sequences A bold", "bold: line 1: the sequences hold a terminal's colour codes"),
        ("--sequences A red", "red: line 2: the sequences hold a terminal's colour codes"),
        ("--sequences A cut.gz", "gzip data is damaged"),
        ("--sequences --both-strands A protein", "is a protein"),
        ("--bed A text", "--sequences"),
    ]);
    assert!(sandbox.run("--sequences ACGT short").text().contains("a\t0\t4"));
}

#[test]
fn without_the_flag_there_is_one_hint() {
    let sandbox = Sandbox::new()
        .with("f", FASTA)
        .with("z", gzip(FASTA))
        .with("mail", "> you wrote\nYes indeed\n");
    for (line, words) in [("CCGAT f f", "looks like FASTA: --sequences"), ("CCGAT z", "gzipped")] {
        let stderr = sandbox.run(line).stderr;
        assert!(stderr.lines().count() == 1 && stderr.contains(words), "{stderr}");
    }
    sandbox.prints(&[("-c Yes mail", "1\n")]);
}

#[test]
#[cfg(unix)]
fn names_and_paths_stay_in_their_cells() {
    let sandbox = Sandbox::new().with("p", "\"a\tb\",ACGT\nc,TTTT\n").with("x\ty\nz", ">r\nACGT\n");
    let path = "'x\ty\nz'";
    sandbox.prints(&[
        (&format!("--sequences --bed --patterns p {path}"), "r\t0\t4\ta\\tb\t0\t+\n"),
        (
            &format!("--sequences -H --patterns p {path}"),
            "record\tstart\tend\tstrand\tcost\tmatch\tcigar\tpattern\tpath\nr\t0\t4\t+\t0\tACGT\t4=\ta\\tb\tx\\ty\\nz\n",
        ),
    ]);
    let spans = sandbox.run(&format!("--spans -H --patterns p {path}"));
    assert_eq!(spans.text(), "x\\ty\\nz:3\t7\t0\ta\\tb\n");
}

#[test]
fn bed_has_a_chrom_for_a_record_with_no_name() {
    let records = [">\nACGT\n", &">r\nTTTT\n".repeat(100_000), "> \nACGT\n"].concat();
    let bed = "unnamed_1\t0\t4\tACGT\t0\t+\nunnamed_100002\t0\t4\tACGT\t0\t+\n";
    assert_eq!(filter("--sequences --bed ACGT", records), bed);
}

#[test]
fn a_name_in_bed_is_cut_at_255_characters() {
    let bed = |name: String| format!("r\t0\t300\t{name}\t0\t+\n");
    let names = format!("{}\tA+\n{}\tAA+\n", "é".repeat(255), "é".repeat(256));
    let sandbox = Sandbox::new().with("f", format!(">r\n{}\n", "A".repeat(300))).with("p", names);
    sandbox.prints(&[
        ("--sequences --bed A+ f", &bed("A".repeat(255))),
        ("--sequences --bed --patterns p f", &bed("é".repeat(255)).repeat(2)),
    ]);
}
