//! Files of named patterns that the first version of the format read rightly. Each keeps its
//! meaning, though it may now get a warning.

use crate::tables::{in_sequence, in_text};

#[test]
fn files_for_sequences_keep_their_meaning() {
    for file in [
        "fwd\tGATTACA\nrev\tTTGCAGG\n",
        "fwd,GATTACA\r\nrev,TTGCAGG",
        "fwd GATTACA\nrev   TTGCAGG\n",
        "\u{FEFF}\"fwd\";\"GATTACA\";\r\r\"rev\" ; TTGCAGG ;\r",
        "# primers, March\nfwd,GAT{1,2}ACA\n,,\nrev,TTGCAGC,1.0\n",
        "# 5\" tubes,\"new\nfwd,GATTACA\n#old,CGATT\nrev,TTGCAGG\n# end\"\n",
        "Primers for the run,,\n\nName,Sequence,k\nfwd,GATTACA,\nrev,TTGCAGG,0\n",
        "Primers for the run\nfwd GATTACA\nrev TTGCAGG\n",
        "Primers\nfwd\tGATTACA\nrev\tTTGCAGG\n",
        "Primers,\nfwd,GATTACA\nrev,TTGCAGG\n",
        "Primers, March 2026\nfwd,GATTACA\nrev,TTGCAGG\n",
        "\"Big\" primers\nfwd,GATTACA\nrev,TTGCAGG\n",
        "[Data]\nName,Sequence\nfwd,GATTACA\nrev,TTGCAGG\n",
        "Plate 1, March 2026\nWell,Primer sequence,Sample ID,Notes\nA1,GATTACA,fwd,new\nA2,TTGCAGG,rev,\n",
        "#name\tpattern\nfwd\tGATTACA\nrev\tTTGCAGG\n",
        "#SampleID\tBarcodeSequence\nfwd\tGATTACA\nrev\tTTGCAGG\n",
        "sample-id\tbarcode-sequence\tsite\n#q2:types\tcategorical\tcategorical\nfwd\tGATTACA\tgut\nrev\tTTGCAGG\tskin\n",
        "Bezeichnung;Basenfolge\nfwd;GATTACA\nrev;TTGCAGG\n",
        "Bezeichnung;Basenfolge;Fehler\nfwd;GATTACA;0\nrev;TTGCAGC;1,0\n",
        "Gene,Primer,Allowed\nfwd,GATTACA,0\nrev,TTGCAGC,1\n",
        "Primer,Oligo\nfwd,GATTACA\nrev,TTGCAGG\n",
        "Sample,Barcode\nfwd,GATTACA\nrev,TTGCAGG\n",
        "ID,Guide,Max distance\nfwd,GATTACA,0\nrev,TTGCAGC,1\n",
        "Name,Forward sequence,Reverse sequence\nfwd,GATTACA,CCCCCC\nrev,TTGCAGG,GGGGGG\n",
        "Name*,Sequence [5'-3'],Notes\nfwd,GATTACA,\"\nrev,TTGCAGG,\"\n",
        "name,sequence,notes\nfwd,GATTACA,a (b, c)\nrev,TTGCAGG,\"d, \"\"e\"\"\"\n",
        "\"# primers, March\",\nfwd,\"GATTACA \"\n\"#a, b\",\nrev,TTGCAGG\n",
        "\"#SampleID\",\"BarcodeSequence\"\n\"#q2:types\",\"categorical\"\n\"fwd\",\"GATTACA\"\n\"rev\",\"TTGCAGG\"\n",
        ",fwd,GATTACA\n,rev,TTGCAGG\n",
        ">fwd the first\nGATT\naca\n\n>rev\nTTGCAGG",
        "Our two primers\n; old\n>fwd\r\nGATTACA\r\n>rev\r\nTTGCAGG\r\n",
    ] {
        assert_eq!(in_sequence("", file).hits, "fwd 1, rev 8", "{file:?}");
        let wide = file.trim_start_matches('\u{FEFF}').encode_utf16();
        let marked = [0xFEFF].into_iter().chain(wide).flat_map(u16::to_le_bytes);
        assert_eq!(in_sequence("", Vec::from_iter(marked)).hits, "fwd 1, rev 8", "{file:?}");
    }
    for (file, hits) in [
        ("Sequence\nGATTACA\nTTGCAGG\n", "GATTACA 1, TTGCAGG 8"),
        ("GAT{1,2}ACA\nrev,TTGCAGG\n", "GAT{1,2}ACA 1, rev 8"),
        ("GATTACA,\nrev,TTGCAGG\n", "GATTACA 1, rev 8"),
        ("gene,sequence,k\nfwd,GATTACA,0\n", "GATTACA 1"),
        ("Barcode,Oligo\nAAAAAA,GATTACA\n", "AAAAAA 1"),
        ("Primer,Sequence\nGAPDH,mkdel\n", "GAPDH 15"),
        ("p1,mkdel\np2,MKLLEE\n", "p1 15"),
        ("name,motif,site\nm,KDE,CCCCCCCC\n", "m 16"),
    ] {
        assert_eq!(in_sequence("", file).hits, hits, "{file:?}");
    }
}

#[test]
fn files_for_text_keep_their_meaning() {
    for (flags, file, hits) in [
        ("", "pattern\nAnn Lee\n", "Ann Lee:Ann Lee, pattern:pattern"),
        ("", "name pattern\nher Ann\n", "her:Ann"),
        ("", "her Anne 1\nit patern 1\n", "her:Ann , it:pattern"),
        ("", "Ann Lee\nBo Chen\n", "Ann Lee:Ann Lee"),
        ("", "Ann,\nLee,\n", "Ann:Ann, Lee:Lee"),
        ("", "her, Ann\nit, patt\n", "her:Ann, it:patt"),
        ("", "it\tpattern\nher\tAnn\n", "her:Ann, it:pattern"),
        ("", "name\tAnn\nroom\t104\n", "name:Ann, room:104"),
        ("", "Ann\nLee\nLee, a\n", "Ann:Ann, Lee:Lee, Lee, a:Lee, a"),
        ("", "name,term,k\nher,Lea,1\n", "her:Lee"),
        ("", "Gene ID,Search pattern,word\nher,Ann,x\n", "her:Ann"),
        ("", "name,pattern\na\tb,cat\nher,Ann\n", "her:Ann"),
        ("", "open\t\"\\w+\nclose\t\\w+\"\n", "open:\"hi, close:hi\""),
        ("", "room\t\\d{3}\t0\ngap\t\"Lee, a\"\n", "gap:Lee, a, room:104"),
        ("", "\"# a, b\",\n\"#c, d\",\n\"# e, f\"\nher,Ann\n", "her:Ann"),
        ("", "\"#name\",\"pattern\"\n\"her\",\"Ann\"\n", "her:Ann"),
        ("--columns 1,2", "\"#name\",\"pattern\"\n\"# a, b\",\nher,Ann\n", "her:Ann"),
        ("-I inf -D inf", "run\tLe{7}\t5\n", "run:Lee, a p"),
        ("-w", "her\tAnne\t1\nit\tQ\t1\n", "her:Ann, it:a"),
        ("-I 3 -D 3 -S 3", "room\t204\t3\n", "room:104"),
    ] {
        assert_eq!(in_text(flags, file).hits, hits, "{file:?}");
    }
}
