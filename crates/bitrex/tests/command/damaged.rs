//! Files that are cut short, damaged or packed in an unusual way.

use crate::{Outcome, Sandbox, filter, has_tool};
use std::process::Command;

const TOOLS: [&str; 4] = ["gzip", "xz", "zstd", "bzip2"];

fn numbers(count: usize) -> String {
    (1..=count).map(|number| format!("{number}\n")).collect()
}

fn through(tool: &str, flags: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
    Outcome::of(Command::new(tool).args(flags.split(' ')), input.as_ref()).stdout
}

fn tools() -> impl Iterator<Item = &'static str> {
    TOOLS.into_iter().filter(|tool| has_tool(tool, &["--help"]))
}

/// What is printed for a damaged file, which is the same as for a pipe.
#[track_caller]
fn salvaged(flags: &str, file: &[u8]) -> String {
    let sandbox = Sandbox::new().with("f", file);
    let (named, piped) = (sandbox.run(&format!("{flags} f")), sandbox.pipe(flags, file));
    for Outcome { status, stderr, .. } in [&named, &piped] {
        assert!(*status == 2 && stderr.lines().count() == 1, "{flags}: {status}, {stderr}");
        assert!(!stderr.contains(['{', '"']) && !stderr.contains("Error"), "{stderr}");
    }
    assert!(named.stdout == piped.stdout, "{flags}");
    named.text().to_owned()
}

#[test]
fn every_kind_of_search_covers_the_text_before_a_fault() {
    for tool in tools() {
        let whole = through(tool, "-c", numbers(100));
        let cut = &whole[..whole.len() - 2];
        for file in [cut, &[&whole[..], b"not compressed at all"].concat()] {
            for (flags, printed) in [
                ("-x 100", "100\n"),
                ("-c 7", "19\n"),
                ("-c x", ""),
                ("-L x", ""),
                ("--normalize -x 100", "100\n"),
                ("--encoding latin1 -x 100", "100\n"),
                (r"-d '\n' -M -x 100", "100\n"),
                ("--spans 100", "288\t291\t0\n"),
                ("--ends 100", "291\t0\n"),
                ("-B -s 1000", "1:100\n"),
            ] {
                assert_eq!(salvaged(&format!("-z {flags}"), file), printed, "{tool} {flags}");
            }
        }
        assert_eq!(filter("-z -m1 -x 5", cut), "5\n");
    }
}

#[test]
fn a_file_cut_in_the_middle_gives_what_its_own_tool_gets_from_it() {
    let text = numbers(200_000);
    for tool in tools() {
        let whole = through(tool, "-c -1", &text);
        let cut = &whole[..whole.len() * 2 / 3];
        // Our decoder for xz leaves the last 20 bytes before a cut unread.
        let unread = if tool == "xz" { 20 } else { 0 };
        let (theirs, ours) =
            (through(tool, "-dc", &cut[..cut.len() - unread]), salvaged("-z ''", cut));
        assert!(theirs.len() > 100_000 && ours.len() >= theirs.len(), "{tool}: {}", ours.len());
        assert!(text.starts_with(ours.trim_end()), "{tool}");
    }
}

#[test]
fn damage_in_a_later_piece_spares_the_earlier_ones() {
    for tool in tools() {
        let whole = through(tool, "-c", numbers(3000));
        for at in (12..whole.len() - 12).step_by(whole.len() / 7) {
            let mut damaged = whole.clone();
            damaged[at..at + 8].iter_mut().for_each(|byte| *byte ^= 0x55);
            let printed = salvaged("-z -a ''", &[&whole[..], &damaged].concat());
            assert!(printed.starts_with(&numbers(3000)), "{tool} at {at}");
        }
    }
}

#[test]
fn zeros_may_follow_any_piece() {
    for tool in tools() {
        let padded = [through(tool, "-c", "a\n"), vec![0; 513]].concat();
        assert_eq!(filter("-z -c a", padded.repeat(2)), "2\n", "{tool}");
    }
}

#[test]
fn any_stream_or_block_of_xz_may_have_any_filters() {
    if !has_tool("xz", &["--help"]) {
        return;
    }
    let chains = ["-0", "--x86 --lzma2=preset=0", "--x86 --delta --lzma2=preset=0"];
    let [plain, short, long] = chains.map(|chain| through("xz", &format!("-c {chain}"), "a\n"));
    let (empty, padding) = (through("xz", "-c", ""), vec![0; 8]);
    let mixed = as_one_xz_stream(&[&plain, &long, &short]);
    assert_eq!(through("xz", "-dc", &mixed), b"a\na\na\n");
    let parts = [&empty, &long, &plain, &long, &padding, &long, &mixed, &short, &mixed];
    assert_eq!(filter("-z -c a", parts.map(Vec::as_slice).concat()), "11\n");
    // Reads of 64 KiB end inside the headers of the second stream.
    for before_end in [4, 12, 16] {
        let file = [&plain[..], &vec![0; (64 << 10) - before_end - plain.len()], &long].concat();
        Sandbox::new().with("f", file).prints(&[("-z -c a f", "2\n")]);
    }
    for (last, count) in [(&long, "2\n"), (&mixed, "4\n")] {
        assert_eq!(salvaged("-z -c a", &[&plain, &last[..last.len() - 2]].concat()), count);
    }
}

/// Joins streams that each have one small block.
fn as_one_xz_stream(streams: &[&[u8]]) -> Vec<u8> {
    let crc32 = |bytes: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let (mut file, mut index) = (streams[0][..12].to_vec(), vec![0, streams.len() as u8]);
    for stream in streams {
        // The index has 8 bytes, with the block's two sizes from the third, and the footer has 12.
        let (blocks, end) = stream.split_at(stream.len() - 20);
        file.extend(&blocks[12..]);
        index.extend(&end[2..4]);
    }
    index.resize(index.len().next_multiple_of(4), 0);
    let footer = [index.len() as u8 / 4, 0, 0, 0, file[6], file[7]];
    [&file[..], &index, &crc32(&index), &crc32(&footer), &footer, b"YZ"].concat()
}

#[test]
fn unusual_zstd_is_read() {
    if !has_tool("zstd", &["--help"]) {
        return;
    }
    let frame = through("zstd", "-c", "a\n");
    for first in 0x50..=0x5F {
        let skipped = [first, 0x2A, 0x4D, 0x18, 3, 0, 0, 0, b'a', b'\n', 0];
        let file = [&skipped[..], &frame, &skipped, &frame, &skipped].concat();
        assert_eq!(filter("-z -c a", &file), "2\n");
        let cut = usize::from(first % 10 + 1);
        assert_eq!(salvaged("-z -c a", &file[..file.len() - cut]), "2\n");
    }
    // The sixth byte gives the window, as 2 to the power of 10 and its top five bits.
    let with_window = |power: u8| [&frame[..5], &[(power - 10) << 3], &frame[6..]].concat();
    assert_eq!(filter("-z -c a", with_window(31).repeat(2)), "2\n");
    let refused = Sandbox::new().pipe("-z a", with_window(32));
    assert!(refused.status == 2 && refused.stderr.contains("over 2 GiB"), "{refused:?}");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (start, words) in [
        (&b"PK\x03\x04\x14\0"[..], "with zip"),
        (b"\x04\x22\x4D\x18\x64\x40", "lz4 -dc"),
        (b"\x5D\0\0\x80\0\xFF", "with lzma"),
    ] {
        let sandbox = Sandbox::new().with("f", start);
        assert!(sandbox.run("-z needle f").stderr.contains(words), "{words}");
        assert!(sandbox.run("--sequences ACGT f").stderr.contains(words), "{words}");
        assert_eq!(sandbox.run("needle f").stderr, "");
    }
}

#[test]
fn a_broken_read_is_searched_but_never_written() {
    let whole = "@a\nACGT\n+\nIIII\n";
    for broken in [
        "@b",
        "@b\nACGT\n",
        "@b\nACGT\n+\nII",
        "@b\nACGT\n+\nIIIIII\n",
        "@b\nACGT\n@c\nACGT\n+\nIIII\n",
        "@b\nACGT\n+\nII\n@c\nACGT\n+\nIIII\n",
    ] {
        let file = [whole, broken].concat().into_bytes();
        assert_eq!(salvaged("--sequences --records ACGT", &file), whole, "{broken}");
        assert_eq!(salvaged("--sequences --records -v TTT", &file), whole, "{broken}");
        let hits = if broken.contains("ACGT") { "2\n" } else { "1\n" };
        assert_eq!(salvaged("--sequences -c ACGT", &file), hits, "{broken}");
    }
    assert_eq!(
        salvaged("--sequences --records ACGT", [whole, "junk\n"].concat().as_bytes()),
        whole
    );
    if has_tool("gzip", &["--help"]) {
        let file = through("gzip", "-c", ">a\nACGT\n>b\nACGT");
        let cut = &file[..file.len() - 8];
        assert_eq!(salvaged("--sequences --records ACGT", cut), ">a\nACGT\n");
        assert_eq!(salvaged("--sequences -c ACGT", cut), "2\n");
    }
}
