//! How a table of named patterns is read: what is guessed, what is said of it, and `--columns`.

use crate::{Outcome, Sandbox};

/// The hits of a file's patterns, and what was said of the file.
pub struct Reading {
    pub hits: String,
    warning: String,
}

#[track_caller]
fn read(flags: &str, file: &[u8], input: &str, hit: impl Fn(&str) -> String) -> Reading {
    let outcome = Sandbox::new().with("p", file).pipe(&format!("{flags} --patterns p"), input);
    let hits = Vec::from_iter(outcome.text().lines().map(hit)).join(", ");
    let Outcome { stderr: warning, status, .. } = outcome;
    assert!(status < 2 && warning.lines().count() < 2, "{}: {warning}", file.escape_ascii());
    Reading { hits, warning }
}

/// Each hit is its pattern's name and its start.
#[track_caller]
pub fn in_sequence(flags: &str, file: impl AsRef<[u8]>) -> Reading {
    read(
        &format!("--sequences --bed {flags}"),
        file.as_ref(),
        ">r\nCGATTACATTGCAGGMKDEL\n",
        |line| {
            let cells = Vec::from_iter(line.split('\t'));
            format!("{} {}", cells[3], cells[1])
        },
    )
}

#[track_caller]
pub fn in_text(flags: &str, file: &str) -> Reading {
    let text = "Ann Lee, a pattern \"hi\" 104 SEQ-12\n";
    read(&format!("-o {flags}"), file.as_bytes(), text, str::to_owned)
}

impl Reading {
    /// It has these hits, and a warning with these words that names `--columns`; or with no words,
    /// none.
    #[track_caller]
    fn is(&self, hits: &str, words: &str, file: &str) {
        let Self { hits: found, warning } = self;
        let is_said = warning.contains(words) && warning.contains("--columns");
        let is_right = if words.is_empty() { warning.is_empty() } else { is_said };
        assert!(found == hits && is_right, "{file:?}: {found}\n{warning}");
    }
}

const SAMPLE_SHEET: &str = "[Header],,,\nDate,1/2/2026,,\n[Reads],,,\n151,,,\n[Settings],,,\n\
    Adapter,CTGTCTCTTATACACATCT,,\n[Data],,,\nSample_ID,Sample_Name,I7_Index_ID,index\n\
    fwd,a,N701,GATTACA\nrev,b,N702,TTGCAGG\n,,,\n[Cloud_Data],,,\nfwd,x,y,CGATT\n";
const QIIME: &str = "#SampleID\tBarcodeSequence\tLinkerPrimerSequence\tDescription\n# the first run\n\
    fwd\tGATTACA\tGTGCCAGCMGCC\tgut\nrev\tTTGCAGG\tGTGCCAGCMGCC\tskin\n";

#[test]
fn a_guess_among_sequences_is_right_and_says_what_it_decided() {
    for (file, words) in [
        ("fwd,GATTACA\nrev,TTGCAGC,1\n", ""),
        ("sep=;\nName;Sequence\nfwd;GATTACA\nrev;TTGCAGG\n", ""),
        ("\"sep=|\"\r\nfwd|GATTACA\r\nrev|TTGCAGG\r\n", ""),
        ("Name,Sequence type,Sequence\nfwd,DNA,GATTACA\nrev,DNA,TTGCAGG\n", ""),
        ("Sequence name,Barcode ID,Barcode\nfwd,BC01,GATTACA\nrev,BC02,TTGCAGG\n", "the names"),
        ("Sequence,Gene\nGATTACA,fwd\nTTGCAGG,rev\n", ""),
        ("Length,Primer,Gene\n7,GATTACA,fwd\n7,TTGCAGG,rev\n", "\"Length\" would fit"),
        ("Gene,Primer,Tm\nfwd,GATTACA,58.5\nrev,TTGCAGG,60\n", ""),
        ("name,sequence,notes\nfwd,\"GATTACA\n\",\"a\tb\nc,d\"\nrev,TTGCAGG,\n", ""),
        ("id,read,pattern,sequence\nfwd,R2,^NNNN(BC),GATTACA\nrev,R2,5P(BC),TTGCAGG\n", ""),
        (
            "Name,Sequence,Reverse\nfwd,GATTACA,TGTAATC\nrev,TTGCAGG,CCTGCAA\n",
            "\"Reverse\" would fit",
        ),
        ("Name,Sequence,Distance\nfwd,GATTACA,120\nrev,TTGCAGG,45\n", "not taken for k"),
        ("Gene,Primer,Plate\nfwd,GATTACA,0\nrev,TTGCAGC,1\n", "\"Plate\" is taken for k"),
        ("fwd,GATTACA,7\nrev,TTGCAGG,7\n", "column 3 is not taken for k"),
        ("Primers, March 2026\nfwd,GATTACA\nrev,TTGCAGG\n", "line 1 is skipped"),
        (
            "Sample names, primer sequence\nName,Sequence\nfwd,GATTACA\nrev,TTGCAGG\n",
            "line 1 is skipped",
        ),
        (
            "Run 5\nby Ann, May\nName,Sequence\nfwd,GATTACA\nrev,TTGCAGG\n",
            "lines 1 to 2 are skipped",
        ),
        ("Gene,sgRNA\nfwd,GATTACA\nrev,TTGCAGG\n", "--columns Gene,sgRNA"),
        ("Gen,Folge\nfwd,GAT+ACA\nrev,TTGCAGG\n", "line 1 is skipped"),
        ("GEN,FOLGE\nfwd,GATTACA\nrev,TTGCAGG\n", "may be a header"),
        ("name,seq\nfwd,GATTACA\nname,seq\nrev,TTGCAGG\n", "line 3 is skipped"),
        ("Our two primers\n>fwd\nGATTACA\n>rev\nTTGCAGG\n", "above line 2 is skipped"),
    ] {
        in_sequence("", file).is("fwd 1, rev 8", words, file);
    }
    for (file, hits, words) in [
        ("gat tac a\nrev,TTGCAGG\n", "gat tac a 1, rev 8", ""),
        ("seq_name,GATTACA\nrev,TTGCAGG\n", "seq_name 1, rev 8", ""),
        ("x,GATTACA\nx,TTGCAGG\n", "x 1, x 8", ""),
        (">x\nGATTACA\n>x\nTTGCAGG\n", "x 1, x 8", ""),
        ("CGATTACATT GCAGG\n", "CGATTACATT 10", "column 1 would fit"),
    ] {
        in_sequence("--syntax iupac", file).is(hits, words, file);
    }
    in_sequence("", "Name,Peptide\np,MKDEL\n").is("p 15", "line 1 is skipped", "peptides");
}

#[test]
fn a_guess_in_text_says_what_it_decided() {
    for (file, hits, words) in [
        ("ticket_id\tSEQ-\\d+\nher\tAnn\n", "her:Ann, ticket_id:SEQ-12", ""),
        ("Name,Errors\nLea,1\n", "Lea:Lee", ""),
        ("quote\t\"[^\"]*\"\n", "quote:\"hi\"", ""),
        ("\"Lee, a\"\n\"Doe, Jane\"\n", "Lee, a:Lee, a", ""),
        ("ticket_id\tSEQ-12\nher\tAnn\n", "her:Ann", "line 1 is taken for a header"),
        ("name,pattern type,pattern\nher,Lee,Ann\n", "her:Ann", "\"pattern type\" would fit"),
        ("People, 2026\nname,pattern\nher,Ann\n", "her:Ann", "line 1 is skipped"),
        ("People we know\nher,Ann\n", "her:Ann", "line 1 is skipped"),
        ("Lee, Ann\nDoe, Jane\n", "Lee:Ann", "quote each or use -f"),
        ("who,pattern\nher,Ann\n", "her:Ann, who:pattern", "--columns who,pattern would skip"),
        ("Ann,1\nLee,2\n", "Ann:1, Ann:1, Lee:2", "--columns 1,1,2"),
        ("her,Ann\nLee\nBo\n", "Lee:Lee", "line 1 is taken for one pattern"),
        ("Ann Lee\nBo Chen\n", "Ann Lee:Ann Lee", "put a tab"),
        ("name pattern shelf notes\nher Ann 3 new\n", "", "line 1 may be a header"),
        ("name,pattern\nLee,Ann,Bo\n", "Lee:Ann", "line 2 has more cells"),
    ] {
        in_text("", file).is(hits, words, file);
    }
}

#[test]
fn quotes_keep_a_hash_and_spaces_in_a_cell() {
    for (flags, file, hits, words) in [
        ("", "pattern,name\n\"#?104\",room\nAnn,her\n", "her:Ann, room:104", ""),
        ("", "\"#1\",Ann\n\"# 2\",Lee\n", "#1:Ann, # 2:Lee", ""),
        ("", "\"#1\"\tAnn\n#2\tLee\n", "#1:Ann", ""),
        ("", "\"#?Ann Lee\"\n104\n", "#?Ann Lee:Ann Lee, 104:104", ""),
        ("", "pattern,name\n\"#?104\",\n", "#?104:104", ""),
        ("--columns 2,1", "\"#?Ann Lee\",\n104,room\n", "#?Ann Lee:Ann Lee, room:104", ""),
        ("--columns 1,1", "\"# ?x|Ann\"\n", "# ?x|Ann:Ann", ""),
        ("", "\"# ?x|Ann\"\nLee\n", "Lee:Lee", "line 1 is skipped as a comment"),
        ("", "name,pattern\n\"# May, June\",\n\"#old\",\nher,Ann\n", "her:Ann", ""),
        ("", "name,pattern\nword,\" a \"\n", "word: a ", ""),
        ("", "name;pattern;k\n\" her\"; \"Ann \" ;\" 0 \"\n", " her:Ann ", ""),
        ("", "\" name \",\" pattern \"\nher,\"Ann\n\"\n", "her:Ann", ""),
        ("", "\"n \"\n", "n :n , n :n ", ""),
        ("-x", "it,\" a \",1\n", "", ""),
    ] {
        in_text(flags, file).is(hits, words, file);
    }
    let file = "\"#1\",\" GATTACA \"\n\"#2\",TTGCAGG\n";
    in_sequence("", file).is("#1 1, #2 8", "", file);
}

#[test]
fn counts_and_last_names_are_not_taken_for_patterns_in_silence() {
    for (file, words) in [
        ("Maria\t120\nJonas\t3\n", "count, give --columns 1,1;"),
        (",maria,120\n,jonas,3\n", "count, give --columns 2,2;"),
        ("Wort;Anzahl\nder;1.200\ndie;1 100\n", "line 2 is taken for the name \"der\""),
        ("the\t0.0561\nzebra\t3e-06\n", "count"),
        ("the   22038615\nof    12545825\n", "count"),
        ("the,\"1,200\"\nof,n/a\n", "count"),
        ("Maria,Lundberg\nJonas,Öberg\n", "last name"),
        ("Vincent\tvan Gogh\nSinéad\tO'Connor\n", "last name"),
        ("DUPONT;Jean-Luc\n", "last name"),
        ("太郎,山田\n", "last name"),
        ("name,pattern\nMaria,Lundberg\nroom,120\n", ""),
        ("ML,Maria Lundberg\nCOR,Córdoba\n", ""),
        ("EcoRI,GAATTC\nBamHI,GGATCC\n", ""),
        ("Year,19[0-9]{2}\nColour,Colou?r\n", ""),
        ("120\tMaria\n3\tJonas\n", ""),
    ] {
        in_text("", file).is("", words, file);
    }
}

#[test]
fn named_columns_leave_nothing_to_guess() {
    for (columns, file) in [
        ("Sample_ID,Index", SAMPLE_SHEET),
        ("Sample_ID,4", SAMPLE_SHEET),
        ("SampleID,BarcodeSequence", QIIME),
        ("'#SampleID,BarcodeSequence'", QIIME),
        ("1,2", QIIME),
        ("2,1", "GATTACA fwd\nTTGCAGG rev\n"),
        ("3,1,2", "GATTACA;0;fwd;x\nTTGCAGC;1;rev;y\n"),
        ("'\"a, b\",C d,e'", "x,CGATT\nC  D,\"a, b\",e\nGATTACA,fwd\nTTGCAGC,rev,1\n"),
        ("a,b", ">fwd\nGATTACA\n>rev\nTTGCAGG\n"),
    ] {
        in_sequence(&format!("--columns {columns}"), file).is("fwd 1, rev 8", "", file);
    }
    for (columns, file, hits, words) in [
        ("1,2", "Lee, Ann\nDoe, Jane\n", "Lee:Ann", ""),
        ("1,1,2", "Lea,1\n", "Lea:Lee", ""),
        ("1,1", "Ann Lee\nBo Chen\n", "Ann Lee:Ann Lee", ""),
        ("p,n", "p,n\nher,Ann\n[Other]\nit,Lee\n", "her:Ann", ""),
        ("w,w", "w\n[Qq]\nLee\n[Other]\nAnn\n", "Lee:Lee, [Qq]:Q", ""),
        ("1,2", "name,pattern\nher,Ann\n", "her:Ann, name:pattern", "may be a header"),
    ] {
        in_text(&format!("--columns {columns}"), file).is(hits, words, file);
    }
}

#[test]
fn a_table_that_cannot_be_read_gets_its_cause_and_the_way_out() {
    for (flags, file, words) in [
        ("", "a,AC\n\nb,A(C\n", "p: line 3: unclosed group"),
        ("", "name,pattern,notes\na,AC,\"x\ny\"\nb,A(C\n", "p: line 4: unclosed group"),
        ("", ">a\n>b\nGG\n", "p: line 1: the record a has no sequence"),
        ("", "a,AC,1\nb,GG,1.5\n", "p: line 2: k must be a whole number"),
        ("", "name,pattern,k\nb,GG,70000\n", "p: line 2: the maximum cost k is 70000"),
        ("", "a,AC,1\nb,GG,2\n", "give --columns 1,2,3 if column 3 is k, or --columns 1,2 if"),
        ("", "a,AC\nb,GG,1,2\n", "p: line 2: a row has a name, a pattern and k at most"),
        ("", "name,pattern\na,AC\nb,\n", "p: line 3: the row has no pattern"),
        ("", "Smith, John\nDoe, Jane, Jr.\n", "quote each or use -f"),
        ("", "a,AC\nb,\n", "p: line 2: the row has no pattern"),
        ("", "a\t\"\"\nb\tAC\n", "p: line 1: the row has no pattern"),
        ("", "PK\u{3}\u{4}\u{14}\0xl/workbook.xml", "an Excel workbook (.xlsx), not text: save"),
        ("--sequences", "p1,\np2,GATTACA\n", "p: line 1: the row has no pattern"),
        ("--sequences", "gat tac a\n>a\nACGT\n", "p: line 1: the sequence has no header"),
        ("--sequences", "a,GATTACA,x\nb,TTGCAGG,1\n", "p: line 1: k must be"),
        ("--sequences", SAMPLE_SHEET, "sample sheet"),
        ("--sequences", SAMPLE_SHEET, "as in --columns Sample_ID,index"),
        ("--sequences", QIIME, "as in --columns SampleID,BarcodeSequence"),
        ("--sequences", "GATTACA,fwd\nTTGCAGG,rev\n", "as in --columns 2,1"),
        ("--sequences", "s1,GATTACA,ABC1\ns2,TTGCAGG,ABC1\n", "as in --columns 1,2"),
        ("--sequences", "ID,Barcode,Index\na,BC01,GATTACA\n", "\"Barcode\" holds no sequences"),
        ("--sequences --columns 1,3", "a,GATTACA,7\n", "column 3 holds no sequences"),
        ("--columns a,c", "a,b\nx,y\n", "line 1 has \"a\", \"b\", but not \"c\""),
        ("--columns a,b", "a,b,b\nx,y,z\n", "the columns 2 and 3 have one heading"),
        ("--columns 1,3", "x,y\n", "no row has a column 3"),
        ("--columns 1,2,3", "x,y\n", "no row has a column 3"),
        ("--columns 1,2", "A title\nx,y\n", "p: line 1: the row has no pattern"),
        ("--columns 0,1", "", "two or three columns"),
        ("--columns a", "", "two or three columns"),
    ] {
        Sandbox::new().with("p", file).refuses(&[(&format!("{flags} --patterns p"), words)]);
    }
}

#[test]
fn color_keeps_its_short_forms() {
    let sandbox = Sandbox::new().with("t", "a\n");
    for flag in ["--col", "--colo", "--col=always"] {
        sandbox.prints(&[(&format!("{flag} a t"), "\x1B[01;31ma\x1B[00m\n")]);
    }
}
