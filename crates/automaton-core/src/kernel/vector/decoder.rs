//! UTF-8 to codes, a vector at a time, and the way back from symbols to byte offsets.
//!
//! `aéb` is four bytes and becomes three [codes](super::codes). The decoder keeps a bit for each
//! byte that starts a symbol, here bytes 0, 1 and 3. When a kernel reports symbol 2, counting those
//! bits gives its byte offset, 3.

use super::codes::{INVALID, UNDECIDED, WideCodes};
use super::{Codes, Isa, Level, dispatch, has_shuffle, prefetch};
use fearless_simd::prelude::*;

/// The codes of a stretch of text.
#[derive(Debug, Default)]
pub struct Decoder {
    codes: Vec<u8>,
    /// One for each vector of text, and one for the end.
    blocks: Vec<Block>,
    block_len: usize,
    /// The block in which the last offset was found.
    recent: usize,
    usual_leads: [u8; 2],
}

/// Where the symbols start in one vector of text.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    /// A bit for each byte that starts a symbol.
    starts: u64,
    symbols_before: usize,
}

impl Decoder {
    /// Decodes the first `most` symbols of `text`, or all that it has, and returns how many.
    pub fn decode(&mut self, level: Level, codes: &Codes, text: &[u8], most: usize) -> usize {
        dispatch!(level, isa => self.decode_vectors(isa, codes, text, most))
    }

    #[inline(always)]
    fn decode_vectors<S: Isa>(&mut self, isa: S, codes: &Codes, text: &[u8], most: usize) -> usize {
        let width = S::u8s::LEN;
        let most = most.min(text.len());
        self.reserve(most + width);
        self.blocks.clear();
        (self.block_len, self.recent) = (width, 0);
        let (mut symbols, mut at, mut spill) = (0, 0, 0);
        let mut padded;
        let mut usual = self.usual_leads;
        while symbols <= most && at < text.len() {
            prefetch(isa, text, at + 2048);
            let bytes = match text.get(at..at + width + 3) {
                Some(bytes) => bytes,
                None => {
                    padded = [0; 64 + 3];
                    padded[..text.len() - at].copy_from_slice(&text[at..]);
                    &padded[..width + 3]
                }
            };
            let vector = S::u8s::from_slice(isa, &bytes[..width]);
            let mut starts = u64::MAX >> (64 - width);
            let out = &mut self.codes[symbols..][..width];
            match if vector.simd_ge(0x80).any_true() { codes.wide() } else { None } {
                None => vector.store_slice(out),
                Some(wide) if has_shuffle(isa) => {
                    let (found, tails) = decode_vector(isa, codes, wide, bytes, &mut usual);
                    starts &= !(tails | spill) as u64;
                    spill = tails >> width;
                    found.compress(S::mask8s::from_bitmask(isa, starts)).store_slice(out);
                }
                Some(wide) => {
                    let tails = u128::from(decode_bytes(codes, wide, bytes, spill as u64, out));
                    starts &= !tails as u64;
                    spill = tails >> width;
                }
            }
            self.blocks.push(Block { starts, symbols_before: symbols });
            symbols += starts.count_ones() as usize;
            at += width;
        }
        self.usual_leads = usual;
        // Each byte of padding has passed for a symbol.
        self.blocks.push(Block { starts: 1, symbols_before: symbols });
        most.min(symbols - at.saturating_sub(text.len()))
    }

    fn reserve(&mut self, len: usize) {
        if self.codes.len() < len {
            self.codes.resize(len, 0);
        }
    }

    /// The codes, followed by bytes of no meaning up to `len`.
    pub fn codes(&mut self, len: usize) -> &[u8] {
        self.reserve(len);
        &self.codes[..len]
    }

    /// The byte offset of a symbol, or of the end of the last. Quickest in ascending order.
    #[inline]
    pub fn offset(&mut self, symbol: usize) -> usize {
        let passed = |block: &Block| block.symbols_before <= symbol;
        if !passed(&self.blocks[self.recent])
            || self.blocks.get(self.recent + 1).is_some_and(passed)
        {
            self.recent = self.blocks.partition_point(passed) - 1;
        }
        let Block { mut starts, symbols_before } = self.blocks[self.recent];
        let (mut rank, mut offset) =
            ((symbol - symbols_before) as u32, self.recent * self.block_len);
        for half in [32, 16, 8, 4, 2, 1] {
            let below = (starts & ((1 << half) - 1)).count_ones();
            let step = if below <= rank { half } else { 0 };
            rank -= if below <= rank { below } else { 0 };
            (starts, offset) = (starts >> step, offset + step);
        }
        offset
    }
}

/// Decodes one vector's worth of bytes on a processor with no byte shuffle, and with no branch for
/// characters of one or two bytes. It writes the codes of the symbols that start in the first
/// `out.len()` bytes. Returns `tails`, with a bit added for each continuation byte of those
/// symbols.
#[inline(always)]
fn decode_bytes(
    codes: &Codes,
    wide: &WideCodes,
    bytes: &[u8],
    mut tails: u64,
    out: &mut [u8],
) -> u64 {
    let mut count = 0;
    for at in 0..out.len() {
        let (lead, second) = (bytes[at], bytes[at + 1]);
        let pair = (0xC2..0xE0).contains(&lead) & (second & 0xC0 == 0x80);
        let of_pair = wide.of_pair[usize::from(lead & 0x1F)][usize::from(second & 0x3F)];
        out[count] = std::hint::select_unpredictable(pair, of_pair, lead.min(INVALID));
        if lead >= 0xE0 {
            let (class, len) = codes.pattern.alphabet().read(bytes, at);
            out[count] = codes.of_class[class.index()];
            tails |= ((1 << len) - 2) << at;
        }
        tails |= u64::from(pair) << (at + 1);
        count += (!tails >> at & 1) as usize;
    }
    tails
}

/// The code of the symbol that each byte would start, and a bit for each byte that continues a
/// valid sequence begun in this vector. `bytes` runs three past the vector. `usual` holds the last
/// two lead bytes that needed a second look-up: a script rarely has more, and looking them up
/// unasked spares a branch that can't be predicted.
#[inline(always)]
fn decode_vector<S: Isa>(
    isa: S,
    codes: &Codes,
    wide: &WideCodes,
    bytes: &[u8],
    usual: &mut [u8; 2],
) -> (S::u8s, u128) {
    let width = S::u8s::LEN;
    let first = S::u8s::from_slice(isa, &bytes[..width]);
    let second = S::u8s::from_slice(isa, &bytes[1..][..width]);
    let [by_lead] = wide.of_lead.look_up(isa, [first], false);

    // The lead bytes that enough continuation bytes follow.
    let mut whole = first.simd_ge(0xC0) & (second & 0xC0).simd_eq(0x80);
    let (three, four) = (first.simd_ge(0xE0), first.simd_ge(0xF0));
    if three.any_true() {
        whole &= !three | (S::u8s::from_slice(isa, &bytes[2..][..width]) & 0xC0).simd_eq(0x80);
        whole &= !four | (S::u8s::from_slice(isa, &bytes[3..][..width]) & 0xC0).simd_eq(0x80);
    }
    let mut found = whole.select(by_lead, first.min(INVALID));

    let mut undecided = (whole & by_lead.simd_eq(UNDECIDED)).to_bitmask();
    if undecided != 0 {
        for lead in *usual {
            let with_lead = whole & first.simd_eq(lead);
            found = by_second_byte(isa, wide, lead, with_lead, second, found);
            undecided &= !with_lead.to_bitmask();
        }
        while undecided != 0 {
            let lead = bytes[undecided.trailing_zeros() as usize];
            let with_lead = whole & first.simd_eq(lead);
            found = by_second_byte(isa, wide, lead, with_lead, second, found);
            undecided &= !with_lead.to_bitmask();
            *usual = [lead, usual[0]];
        }
        undecided = (whole & found.simd_eq(UNDECIDED)).to_bitmask();
        if undecided != 0 {
            let mut patched = [0; 64];
            found.store_slice(&mut patched[..width]);
            for at in crate::kernel::support::ones(&[undecided]) {
                patched[at] = codes.of_class[codes.pattern.alphabet().read(bytes, at).0.index()];
            }
            found = S::u8s::from_slice(isa, &patched[..width]);
        }
    }

    let valid = found.simd_gt(INVALID).to_bitmask();
    let (three, four) = (valid & three.to_bitmask(), valid & four.to_bitmask());
    (found, u128::from(valid) << 1 | u128::from(three) << 2 | u128::from(four) << 3)
}

/// `found`, with the codes that the second byte gives where the first is `lead`.
#[inline(always)]
fn by_second_byte<S: Isa>(
    isa: S,
    wide: &WideCodes,
    lead: u8,
    with_lead: S::mask8s,
    second: S::u8s,
    found: S::u8s,
) -> S::u8s {
    match &wide.of_second[usize::from(lead & 0x3F)] {
        Some(map) => with_lead.select(map.look_up(isa, [second & 0x3F], true)[0], found),
        None => found,
    }
}

#[cfg(test)]
mod tests {
    use super::super::level;
    use super::*;
    use crate::kernel::pattern::Pattern;
    use crate::{Class, Expr, Options, Simd};
    use quickcheck::{Gen, QuickCheck};

    const PIECES: [&[u8]; 22] = [
        b"a",
        b"\0",
        b"plain text",
        "é".as_bytes(),
        "я".as_bytes(),
        "п".as_bytes(),
        "ю".as_bytes(),
        "東".as_bytes(),
        "杲".as_bytes(),
        "한".as_bytes(),
        "क".as_bytes(),
        "😀".as_bytes(),
        "😁".as_bytes(),
        "\u{10FFFF}".as_bytes(),
        b"\x80",
        b"\xC0",
        b"\xD1",
        b"\xE0\x80",
        b"\xE6\x9D",
        b"\xED\xA0\x80",
        b"\xF4\x90\x80",
        b"\xFF",
    ];

    fn agrees(level: Level, codes: &Codes, text: &[u8], most: usize) -> bool {
        let mut decoder = Decoder::default();
        let count = decoder.decode(level, codes, text, most);
        let mut at = 0;
        let each = (0..count).all(|symbol| {
            let (class, len) = codes.pattern.alphabet().read(text, at);
            at += len;
            codes.class_of(decoder.codes(count)[symbol]) == class
                && decoder.offset(symbol) == at - len
        });
        each && decoder.offset(count) == at && (count == most || at == text.len())
    }

    #[test]
    fn vectors_decode_as_one_symbol_at_a_time_does() {
        fn property(picks: Vec<u8>, most: u8) -> bool {
            let expr =
                Expr::concat([Expr::literal("a東😀я"), Expr::class(Class::chars(['а'..='п']))]);
            let codes = Pattern::compile(&expr, &Options::default(), &[], |p| Ok(Codes::new(&p)));
            let codes = codes.unwrap().unwrap();
            let text = picks.iter().flat_map(|&pick| PIECES[usize::from(pick) % PIECES.len()]);
            let text: Vec<u8> = text.copied().collect();
            [Simd::Avx512, Simd::Avx2, Simd::None]
                .into_iter()
                .all(|simd| agrees(level(simd), &codes, &text, usize::from(most) * 2))
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(200, 1)).tests(2000);
        check.quickcheck(property as fn(_, _) -> _);
    }
}
