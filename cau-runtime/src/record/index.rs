//! A number for each of any number of digests, in a few megabytes of memory.
//!
//! The latest are in a hash table. The others are in sorted tables in temporary files, which are
//! merged so that each is over twice as long as the next.

use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::scratch::Scratch;
use super::{Digest, io_error};
use crate::base::fault::Fallible;

/// What a hash table with 2¹⁵ places takes without growing.
const RECENT_ROWS: usize = 28_672;
/// Until it has that many, a sparing index keeps this share of its rows in memory, and at least so many.
const SPARING_SHARE: u64 = 128;
const SPARING_ROWS: usize = 112;
const FILTER_WORDS: usize = 1 << 19;
/// How many rows one probe of a table reads.
const WINDOW_ROWS: u64 = 64;
/// Digests that were chosen to crowd together defeat guessing, so halving takes over.
const GUESSES: u32 = 4;

/// A digest and its number.
type Row = [u8; ROW_BYTES];
const ROW_BYTES: usize = 40;

#[derive(Default)]
pub(super) struct Index {
    recent: FxHashMap<Digest, u64>,
    tables: Vec<Scratch>,
    /// A Bloom filter of the tables, which spares most new digests the disk.
    filter: Vec<u64>,
    /// What the tables gave lately. A unit that every entry draws on is asked for each time.
    found: Mutex<FxHashMap<Digest, u64>>,
    is_sparing: bool,
    spilled_rows: u64,
}

impl Index {
    /// One that starts with a few kilobytes. It has no filter, so it suits those who seldom ask for
    /// a digest that is not there.
    pub fn sparing() -> Self {
        Self {
            is_sparing: true,
            ..Self::default()
        }
    }

    pub fn get(&self, digest: Digest) -> Fallible<Option<u64>> {
        let (word, bits): (usize, u64) = filter_place(digest);
        let may_be_spilled: bool = self
            .filter
            .get(word)
            .map_or(self.is_sparing, |own| own & bits == bits);
        if may_be_spilled && let Some(number) = self.spilled(digest)? {
            return Ok(Some(number));
        }
        Ok(self.recent.get(&digest).copied())
    }

    fn spilled(&self, digest: Digest) -> Fallible<Option<u64>> {
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&number) = found.get(&digest) {
            return Ok(Some(number));
        }
        let mut searches = self.tables.iter().map(|table| search(table, digest));
        let number: Option<u64> = (searches.find_map(Result::transpose).transpose())
            .map_err(|error| io_error("read a temporary file", error))?;
        if found.len() >= self.rows_in_memory() {
            found.clear();
        }
        found.extend(number.map(|number| (digest, number)));
        Ok(number)
    }

    fn rows_in_memory(&self) -> usize {
        if self.is_sparing && self.spilled_rows < RECENT_ROWS as u64 {
            SPARING_ROWS.max((self.spilled_rows / SPARING_SHARE) as usize)
        } else {
            RECENT_ROWS
        }
    }

    /// A digest that is there already keeps its first number.
    pub fn insert(&mut self, digest: Digest, number: u64) {
        self.recent.entry(digest).or_insert(number);
        if self.recent.len() >= self.rows_in_memory() {
            self.spill();
        }
    }

    fn spill(&mut self) {
        let mut rows: Vec<(Digest, u64)> = self.recent.drain().collect();
        rows.sort_unstable_by(|a, b| {
            (word_at(&a.0.0, 0).cmp(&word_at(&b.0.0, 0))).then_with(|| a.cmp(b))
        });
        self.spilled_rows += rows.len() as u64;
        if !self.is_sparing {
            self.filter.resize(FILTER_WORDS, 0);
            for (word, bits) in rows.iter().map(|row| filter_place(row.0)) {
                self.filter[word] |= bits;
            }
        }
        let chunk: usize = (rows.len() * 8).min(32 << 10);
        let mut table: Scratch = Scratch::default();
        for (digest, number) in rows {
            table.push(&digest.0, chunk);
            table.push(&number.to_be_bytes(), chunk);
        }
        // Tables that cannot be merged are still right, only slower to search.
        while let Some(last) = self.tables.last()
            && last.len() <= 2 * table.len()
            && let Ok(both) = merged(last, &table, chunk)
        {
            table = both;
            self.tables.pop();
        }
        self.tables.push(table);
    }
}

fn word_at(bytes: &[u8], index: usize) -> u64 {
    u64::from_be_bytes(bytes.as_chunks().0[index])
}

fn filter_place(digest: Digest) -> (usize, u64) {
    let bits = digest.0[16..21].iter().map(|byte| 1 << (byte & 63));
    (
        word_at(&digest.0, 1) as usize % FILTER_WORDS,
        bits.fold(0, |all: u64, bit: u64| all | bit),
    )
}

/// Digests are spread evenly, so their value says about where they stand.
fn search(table: &Scratch, digest: Digest) -> io::Result<Option<u64>> {
    let mut rows: Range<u64> = 0..table.len() / ROW_BYTES as u64;
    let (wanted, mut low, mut high): (u64, u64, u64) = (word_at(&digest.0, 0), 0, u64::MAX);
    let mut window: [Row; WINDOW_ROWS as usize] = [[0; ROW_BYTES]; WINDOW_ROWS as usize];
    let mut probes: u32 = 0;
    while !rows.is_empty() {
        let count: u64 = rows.end - rows.start;
        let guess: u64 = if probes < GUESSES {
            let share: u128 = u128::from(wanted.saturating_sub(low)) * u128::from(count);
            (share / (u128::from(high.saturating_sub(low)) + 1)) as u64
        } else {
            count / 2
        };
        probes += 1;
        let length: u64 = count.min(WINDOW_ROWS);
        let start: u64 = rows.start + guess.saturating_sub(length / 2).min(count - length);
        let window: &mut [Row] = &mut window[..length as usize];
        (table.read_from(start * ROW_BYTES as u64)).read_exact(window.as_flattened_mut())?;
        match window.binary_search_by(|row| row[..32].cmp(&digest.0)) {
            Ok(place) => return Ok(Some(word_at(&window[place], 4))),
            Err(0) => (rows.end, high) = (start, word_at(&window[0], 0)),
            Err(place) if place == window.len() => {
                (rows.start, low) = (start + length, word_at(&window[place - 1], 0));
            }
            Err(_) => break,
        }
    }
    Ok(None)
}

fn rows(table: &Scratch, chunk: usize) -> impl Iterator<Item = io::Result<Row>> {
    let mut reader = BufReader::with_capacity(chunk, table.read_from(0));
    (0..table.len() / ROW_BYTES as u64).map(move |_| {
        let mut row: Row = [0; ROW_BYTES];
        reader.read_exact(&mut row).map(|()| row)
    })
}

/// Where both have a digest, the older row stays. Files are used `chunk` bytes at a time.
fn merged(older: &Scratch, newer: &Scratch, chunk: usize) -> io::Result<Scratch> {
    let (mut both, mut newer) = (Scratch::default(), rows(newer, chunk));
    let mut waiting: Option<Row> = newer.next().transpose()?;
    for row in rows(older, chunk) {
        let row: Row = row?;
        while let Some(other) = waiting.filter(|other| other[..32] <= row[..32]) {
            if other[..32] != row[..32] {
                both.push(&other, chunk);
            }
            waiting = newer.next().transpose()?;
        }
        both.push(&row, chunk);
    }
    for row in waiting.map(Ok).into_iter().chain(newer) {
        both.push(&row?, chunk);
    }
    Ok(both)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_digest_is_found_with_its_first_number_and_no_other_is() {
        // A third of them share their first word, and all the others their place in the filter.
        let digest = |number: u64| {
            let mut digest: Digest = Digest::of(&number.to_le_bytes());
            digest.0[if number.is_multiple_of(3) {
                0..8
            } else {
                8..21
            }]
            .fill(7);
            digest
        };
        let count: u64 = 2 * RECENT_ROWS as u64;
        for mut index in [Index::default(), Index::sparing()] {
            (0..count).for_each(|number| index.insert(digest(number), number));
            (0..count)
                .step_by(5)
                .for_each(|number| index.insert(digest(number), u64::MAX));
            assert!(index.spilled_rows >= count);
            for number in 0..count + 5_000 {
                let expected: Option<u64> = (number < count).then_some(number);
                assert_eq!(index.get(digest(number)).unwrap(), expected);
            }
        }
    }
}
