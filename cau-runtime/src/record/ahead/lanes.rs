//! BLAKE3 of several short messages at once, which the crate does not offer. One short hash leaves
//! most of a processor idle, and a loop over lanes is one that the compiler vectorises.
//!
//! Readers only accept by it. Where a digest differs, the crate decides.

use crate::record::Digest;

pub(super) const LANES: usize = 8;
/// Fewer are hashed sooner one by one.
const FEWEST: usize = LANES / 2;
const BLOCK_BYTES: usize = 64;
/// A longer message is a tree of chunks, which is left to the crate.
const CHUNK_BYTES: usize = 1024;
const CHUNK_START: u32 = 1;
const CHUNK_END_AND_ROOT: u32 = 2 | 8;
const IV: [u32; 8] = [
    0x6A09_E667,
    0xBB67_AE85,
    0x3C6E_F372,
    0xA54F_F53A,
    0x510E_527F,
    0x9B05_688C,
    0x1F83_D9AB,
    0x5BE0_CD19,
];

type Lanes = [u32; LANES];

const START: [Lanes; 8] = {
    let (mut values, mut word): ([Lanes; 8], usize) = ([[0; LANES]; 8], 0);
    while word < IV.len() {
        values[word] = [IV[word]; LANES];
        word += 1;
    }
    values
};

/// One block of each message.
struct Blocks {
    words: [Lanes; 16],
    lengths: Lanes,
    flags: Lanes,
}

#[inline(never)]
#[allow(
    clippy::needless_range_loop,
    reason = "this is the loop that is vectorised"
)]
fn compress(values: &mut [Lanes; 8], blocks: &Blocks) {
    for lane in 0..LANES {
        let mut state: [u32; 16] = [0; 16];
        macro_rules! mix {
            ($a:literal $b:literal $c:literal $d:literal, $($word:literal $first:literal $second:literal),*) => {$(
                state[$a] = state[$a].wrapping_add(blocks.words[$word][lane]).wrapping_add(state[$b]);
                state[$d] = (state[$d] ^ state[$a]).rotate_right($first);
                state[$c] = state[$c].wrapping_add(state[$d]);
                state[$b] = (state[$b] ^ state[$c]).rotate_right($second);
            )*};
        }
        // Each row is the order in which one round takes the words.
        macro_rules! rounds {
            ($([$a:literal $b:literal $c:literal $d:literal $e:literal $f:literal $g:literal $h:literal
                $i:literal $j:literal $k:literal $l:literal $m:literal $n:literal $o:literal $p:literal])*) => {$(
                mix!(0 4 8 12, $a 16 12, $b 8 7);
                mix!(1 5 9 13, $c 16 12, $d 8 7);
                mix!(2 6 10 14, $e 16 12, $f 8 7);
                mix!(3 7 11 15, $g 16 12, $h 8 7);
                mix!(0 5 10 15, $i 16 12, $j 8 7);
                mix!(1 6 11 12, $k 16 12, $l 8 7);
                mix!(2 7 8 13, $m 16 12, $n 8 7);
                mix!(3 4 9 14, $o 16 12, $p 8 7);
            )*};
        }
        for word in 0..8 {
            state[word] = values[word][lane];
        }
        state[8..12].copy_from_slice(&IV[..4]);
        (state[14], state[15]) = (blocks.lengths[lane], blocks.flags[lane]);
        rounds! {
            [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15]
            [2 6 3 10 7 0 4 13 1 11 12 5 9 14 15 8]
            [3 4 10 12 13 2 7 14 6 5 9 0 11 15 8 1]
            [10 7 12 9 14 3 13 15 4 0 11 2 5 8 1 6]
            [12 13 9 11 15 10 14 8 7 2 5 3 0 1 6 4]
            [9 14 11 5 8 12 15 1 13 3 0 10 2 6 4 7]
            [11 15 5 0 1 9 8 6 14 10 2 12 3 4 7 13]
        }
        for word in 0..8 {
            values[word][lane] = state[word] ^ state[word + 8];
        }
    }
}

impl Blocks {
    #[inline(always)]
    fn set(&mut self, lane: usize, block: &[u8; BLOCK_BYTES]) {
        for (words, bytes) in self.words.iter_mut().zip(block.as_chunks().0) {
            words[lane] = u32::from_le_bytes(*bytes);
        }
    }
}

#[inline(always)]
fn digest_in(values: &[Lanes; 8], lane: usize) -> Digest {
    let mut digest: Digest = Digest::START;
    for (bytes, words) in digest.0.as_chunks_mut().0.iter_mut().zip(values) {
        *bytes = words[lane].to_le_bytes();
    }
    digest
}

/// The digests of the first `count` messages, each of which is `length` bytes and then zeros.
pub(super) fn of_blocks(
    messages: &[[u8; BLOCK_BYTES]; LANES],
    count: usize,
    length: usize,
) -> [Digest; LANES] {
    if count < FEWEST {
        return digests(&messages.each_ref().map(|own| &own[..length])[..count]);
    }
    let mut values: [Lanes; 8] = START;
    let mut blocks: Blocks = Blocks {
        words: [[0; LANES]; 16],
        lengths: [length as u32; LANES],
        flags: [CHUNK_START | CHUNK_END_AND_ROOT; LANES],
    };
    for (lane, message) in messages.iter().enumerate() {
        blocks.set(lane, message);
    }
    compress(&mut values, &blocks);
    std::array::from_fn(|lane| digest_in(&values, lane))
}

/// The digests of up to [`LANES`] messages.
pub(super) fn digests(messages: &[&[u8]]) -> [Digest; LANES] {
    let mut found: [Digest; LANES] = [Digest::START; LANES];
    let mut counts: [usize; LANES] = [0; LANES];
    for ((message, count), digest) in messages.iter().zip(&mut counts).zip(&mut found) {
        if message.len() > CHUNK_BYTES || messages.len() < FEWEST {
            *digest = Digest::of(message);
        } else {
            *count = message.len().div_ceil(BLOCK_BYTES).max(1);
        }
    }
    let mut values: [Lanes; 8] = START;
    let mut blocks: Blocks = Blocks {
        words: [[0; LANES]; 16],
        lengths: [0; LANES],
        flags: [0; LANES],
    };
    for block in 0..counts.into_iter().max().unwrap_or(0) {
        for lane in (0..LANES).filter(|&lane| block < counts[lane]) {
            let rest: &[u8] = &messages[lane][block * BLOCK_BYTES..];
            match rest.first_chunk() {
                Some(whole) => blocks.set(lane, whole),
                None => {
                    let mut padded: [u8; BLOCK_BYTES] = [0; BLOCK_BYTES];
                    padded[..rest.len()].copy_from_slice(rest);
                    blocks.set(lane, &padded);
                }
            }
            blocks.lengths[lane] = rest.len().min(BLOCK_BYTES) as u32;
            blocks.flags[lane] = (u32::from(block == 0) * CHUNK_START)
                | (u32::from(block + 1 == counts[lane]) * CHUNK_END_AND_ROOT);
        }
        compress(&mut values, &blocks);
        for lane in (0..LANES).filter(|&lane| block + 1 == counts[lane]) {
            found[lane] = digest_in(&values, lane);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_in_every_lane_has_the_digest_of_the_crate() {
        let bytes = Vec::from_iter((0..2_000_u32).map(|n| (n * n / 7 + n) as u8));
        for round in 0..1_100 {
            let lanes = if round % 5 == 0 { round % LANES } else { LANES };
            let message = |lane: usize| &bytes[lane..][..(round + lane * 137) % 1_100];
            let messages = Vec::from_iter((0..lanes).map(message));
            let expected = Vec::from_iter(messages.iter().map(|own| Digest::of(own)));
            assert_eq!(digests(&messages)[..lanes], expected, "{round}");
        }
    }

    #[test]
    fn single_blocks_have_the_digests_of_the_crate() {
        for (length, count) in
            (0..=BLOCK_BYTES).flat_map(|length| (0..=LANES).map(move |count| (length, count)))
        {
            let byte = |lane: usize, place: usize| {
                if place < length {
                    (lane * 71 + place * place + 1) as u8
                } else {
                    0
                }
            };
            let messages: [[u8; BLOCK_BYTES]; LANES] =
                std::array::from_fn(|lane| std::array::from_fn(|place| byte(lane, place)));
            let expected = messages.map(|own| Digest::of(&own[..length]));
            assert_eq!(
                of_blocks(&messages, count, length)[..count],
                expected[..count],
                "{length} {count}"
            );
        }
    }
}
