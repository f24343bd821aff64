//! A number for each of any number of digests, in a few megabytes of memory.
//!
//! The digests and their numbers are *rows* of one temporary file, in the order they came in. A
//! *pointer* is one word: a few bits of a digest, and its row. The latest pointers are in a hash
//! table. The others are in sorted tables, which are merged so that each is over twice as long as the next.

mod sorted;

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use sorted::Sorted;

use super::scratch::Scratch;
use super::{Digest, io_error};
use crate::base::fault::Fallible;

const ROW_BYTES: usize = 40;
const ROW_BITS: u32 = 36;
const MARK_BITS: u32 = u64::BITS - ROW_BITS;
const FILTER_BITS: u32 = 19;

/// How much is kept in memory.
#[derive(Clone, Copy)]
struct Size {
    slots: usize,
    row_bytes: usize,
    found: usize,
}

impl Size {
    const USUAL: Self = Self {
        slots: 1 << 17,
        row_bytes: 640 << 10,
        found: 896,
    };
    const SPARING: Self = Self {
        slots: 1 << 10,
        row_bytes: 2560,
        found: 56,
    };
    /// A sparing index takes the usual size once it has this many rows.
    const SPARING_ROWS: u64 = 16_000;
}

/// The bits of a digest that its pointer has, and its row, counted from 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Pointer(u64);

impl Pointer {
    const NONE: Self = Self(0);

    fn mark(self) -> u64 {
        self.0 >> ROW_BITS
    }

    fn row(self) -> u64 {
        self.0 % (1 << ROW_BITS)
    }
}

pub(super) struct Index {
    /// Odd and random, so that nobody can choose digests that crowd together.
    multiplier: u64,
    rows: Scratch,
    /// A power of two of them, or none. A pointer is in the first free one from its mark's on.
    slots: Vec<Pointer>,
    used_slots: usize,
    tables: Vec<Sorted>,
    /// A Bloom filter of the tables, which spares most new digests the disk.
    filter: Vec<u64>,
    /// What was found lately. A unit that every entry draws on is asked for each time.
    found: Mutex<FxHashMap<Digest, u64>>,
    is_sparing: bool,
}

impl Default for Index {
    fn default() -> Self {
        Self {
            multiplier: RandomState::new().hash_one(0) | 1,
            rows: Scratch::default(),
            slots: Vec::new(),
            used_slots: 0,
            tables: Vec::new(),
            filter: Vec::new(),
            found: Mutex::default(),
            is_sparing: false,
        }
    }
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

    fn row_count(&self) -> u64 {
        self.rows.len() / ROW_BYTES as u64
    }

    fn size(&self) -> Size {
        if self.is_sparing && self.row_count() < Size::SPARING_ROWS {
            Size::SPARING
        } else {
            Size::USUAL
        }
    }

    fn mark(&self, digest: &Digest) -> u64 {
        u64::from_le_bytes(digest.0.as_chunks().0[0]).wrapping_mul(self.multiplier) >> ROW_BITS
    }

    /// The slots in which a pointer with this mark may be, in order.
    fn places(&self, mark: u64) -> impl Iterator<Item = usize> + use<> {
        let count: usize = self.slots.len();
        let first: usize = ((mark * count as u64) >> MARK_BITS) as usize;
        (first..first + count).map(move |place| place & (count - 1))
    }

    fn recent(&self, mark: u64) -> impl Iterator<Item = Pointer> {
        let pointers = self.places(mark).map(|place| self.slots[place]);
        pointers
            .take_while(|&own| own != Pointer::NONE)
            .filter(move |own| own.mark() == mark)
    }

    /// Starts to fetch the memory that this digest will need, while the caller does something else.
    #[inline]
    pub fn expect(&self, digest: &Digest) {
        let mark: u64 = self.mark(digest);
        let slot: Option<Pointer> = self.places(mark).next().map(|place| self.slots[place]);
        std::hint::black_box((slot, self.filter.get(filter_place(mark).0).copied()));
    }

    #[inline]
    pub fn get(&self, digest: Digest) -> Fallible<Option<u64>> {
        let mark: u64 = self.mark(&digest);
        let (word, bits): (usize, u64) = filter_place(mark);
        let may_be_spilled: bool =
            (self.filter.get(word)).map_or(!self.tables.is_empty(), |own| own & bits == bits);
        if !may_be_spilled && self.recent(mark).next().is_none() {
            return Ok(None);
        }
        self.search(digest, if may_be_spilled { &self.tables } else { &[] })
            .map_err(|error| io_error("read a temporary file", error))
    }

    fn search(&self, digest: Digest, tables: &[Sorted]) -> io::Result<Option<u64>> {
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let (mark, mut number): (u64, Option<u64>) =
            (self.mark(&digest), found.get(&digest).copied());
        for table in tables {
            if number.is_none() {
                number = self.first_of(digest, table.with_mark(mark)?.into_iter())?;
            }
        }
        if number.is_none() {
            number = self.first_of(digest, self.recent(mark))?;
        }
        if found.len() >= self.size().found {
            found.clear();
        }
        found.extend(number.map(|number| (digest, number)));
        Ok(number)
    }

    /// The number in the first of these rows that has the digest.
    fn first_of(
        &self,
        digest: Digest,
        pointers: impl Iterator<Item = Pointer>,
    ) -> io::Result<Option<u64>> {
        for pointer in pointers {
            let mut row: [u8; ROW_BYTES] = [0; ROW_BYTES];
            self.rows
                .read_from((pointer.row() - 1) * ROW_BYTES as u64)
                .read_exact(&mut row)?;
            if row.starts_with(&digest.0) {
                return Ok(Some(u64::from_le_bytes(row.as_chunks().0[4])));
            }
        }
        Ok(None)
    }

    /// A digest that is there already keeps its first number.
    pub fn insert(&mut self, digest: Digest, number: u64) {
        let mark: u64 = self.mark(&digest);
        if self.recent(mark).next().is_some()
            && let Ok(Some(_)) = self.first_of(digest, self.recent(mark))
        {
            return;
        }
        let size: Size = self.size();
        if 8 * self.used_slots >= 5 * self.slots.len() {
            if self.slots.len() < size.slots {
                self.grow(size.slots)
            } else {
                self.spill()
            }
        }
        let mut row: [u8; ROW_BYTES] = [0; ROW_BYTES];
        row[..32].copy_from_slice(&digest.0);
        row[32..].copy_from_slice(&number.to_le_bytes());
        self.rows.push(&row, size.row_bytes);
        self.put(Pointer(mark << ROW_BITS | self.row_count()));
        self.used_slots += 1;
    }

    fn put(&mut self, pointer: Pointer) {
        if let Some(place) = self
            .places(pointer.mark())
            .find(|&own| self.slots[own] == Pointer::NONE)
        {
            self.slots[place] = pointer;
        }
    }

    #[cold]
    fn grow(&mut self, most: usize) {
        let more: Vec<Pointer> = vec![Pointer::NONE; (4 * self.slots.len()).clamp(8, most)];
        for pointer in std::mem::replace(&mut self.slots, more) {
            if pointer != Pointer::NONE {
                self.put(pointer);
            }
        }
    }

    #[cold]
    fn spill(&mut self) {
        let count: usize = self.slots.len();
        self.slots.retain(|&own| own != Pointer::NONE);
        self.slots.sort_unstable();
        if !self.is_sparing {
            self.filter.resize(1 << FILTER_BITS, 0);
            for (word, bits) in self.slots.iter().map(|own| filter_place(own.mark())) {
                self.filter[word] |= bits;
            }
        }
        let chunk: usize = count.min(32 << 10);
        let mut table: Sorted = Sorted::of(&self.slots, chunk);
        // Tables that cannot be merged are still right, only slower to search.
        while let Some(last) = self.tables.last()
            && last.len() <= 2 * table.len()
            && let Ok(both) = last.merged(&table, chunk)
        {
            table = both;
            self.tables.pop();
        }
        self.tables.push(table);
        self.slots.clear();
        self.slots.resize(count, Pointer::NONE);
        self.used_slots = 0;
    }
}

fn filter_place(mark: u64) -> (usize, u64) {
    let mixed: u64 = mark.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits: u64 = 1 << (mixed >> 58) | 1 << (mixed >> 52 & 63) | 1 << (mixed >> 46 & 63);
    ((mark >> (MARK_BITS - FILTER_BITS)) as usize, bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_digest_is_found_with_its_first_number_and_no_other_is() {
        // Some share their mark with a neighbour, and more than a window of them share one.
        let digest = |number: u64| {
            let mut digest: Digest = Digest::of(&number.to_le_bytes());
            match number % 600 {
                0 => digest.0[..8].fill(7),
                1..100 => digest.0[..8].copy_from_slice(&(number / 2).to_le_bytes()),
                _ => {}
            }
            digest
        };
        let count: u64 = 170_000;
        for mut index in [Index::default(), Index::sparing()] {
            (0..count).for_each(|number| index.insert(digest(number), number));
            (0..count)
                .step_by(5)
                .for_each(|number| index.insert(digest(number), u64::MAX));
            assert!(index.tables.iter().map(Sorted::len).sum::<u64>() > 160_000);
            for number in (0..count + 5_000).filter(|own| own % 600 < 12 || own % 35 < 2) {
                let expected: Option<u64> = (number < count).then_some(number);
                assert_eq!(index.get(digest(number)).unwrap(), expected);
            }
        }
    }
}
