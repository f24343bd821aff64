//! Pointers in order, in a temporary file.

use std::io::{self, BufReader, Read};
use std::ops::Range;

use super::{MARK_BITS, Pointer};
use crate::record::scratch::Scratch;

/// How many pointers one probe reads.
const WINDOW: u64 = 256;
/// Where guessing fails so often, halving takes over.
const GUESSES: u32 = 4;

type Stored = [u8; 8];

fn pointer(bytes: Stored) -> Pointer {
    Pointer(u64::from_le_bytes(bytes))
}

/// Its file is used `chunk` bytes at a time.
#[derive(Default)]
pub(super) struct Sorted(Scratch);

impl Sorted {
    pub fn of(pointers: &[Pointer], chunk: usize) -> Self {
        let mut table: Self = Self::default();
        pointers.iter().for_each(|&own| table.push(own, chunk));
        table
    }

    pub fn len(&self) -> u64 {
        self.0.len() / size_of::<Stored>() as u64
    }

    fn push(&mut self, pointer: Pointer, chunk: usize) {
        self.0.push(&pointer.0.to_le_bytes(), chunk);
    }

    fn read_from(&self, place: u64) -> impl Read {
        self.0.read_from(place * size_of::<Stored>() as u64)
    }

    fn pointers(&self, first: u64, chunk: usize) -> impl Iterator<Item = io::Result<Pointer>> {
        let mut reader = BufReader::with_capacity(chunk, self.read_from(first));
        (first..self.len()).map(move |_| {
            let mut bytes: Stored = Stored::default();
            reader.read_exact(&mut bytes).map(|()| pointer(bytes))
        })
    }

    /// In the order of their rows.
    pub fn with_mark(&self, mark: u64) -> io::Result<Vec<Pointer>> {
        let is_other = |own: &io::Result<Pointer>| own.as_ref().is_ok_and(|own| own.mark() != mark);
        self.first_place(mark)?.map_or(Ok(Vec::new()), |first| {
            self.pointers(first, 64)
                .take_while(|own| !is_other(own))
                .collect()
        })
    }

    /// Where those with this mark would start, unless there are plainly none. Marks are spread
    /// evenly, so their value says about where they stand.
    fn first_place(&self, mark: u64) -> io::Result<Option<u64>> {
        let (mut places, mut marks): (Range<u64>, Range<u64>) = (0..self.len(), 0..1 << MARK_BITS);
        let mut window: [Stored; WINDOW as usize] = [Stored::default(); WINDOW as usize];
        let mut probes: u32 = 0;
        while !places.is_empty() {
            let count: u64 = places.end - places.start;
            let guess: u64 = if probes < GUESSES {
                (mark - marks.start) * count / (marks.end - marks.start + 1)
            } else {
                count / 2
            };
            probes += 1;
            let length: u64 = count.min(WINDOW);
            let start: u64 = places.start + guess.saturating_sub(length / 2).min(count - length);
            let window: &mut [Stored] = &mut window[..length as usize];
            self.read_from(start)
                .read_exact(window.as_flattened_mut())?;
            let mark_at = |place: usize| pointer(window[place]).mark();
            match window.partition_point(|&own| pointer(own).mark() < mark) {
                0 => (places.end, marks.end) = (start, mark_at(0)),
                all if all == window.len() => {
                    (places.start, marks.start) = (start + length, mark_at(all - 1))
                }
                place => return Ok((mark_at(place) == mark).then_some(start + place as u64)),
            }
        }
        Ok(Some(places.start))
    }

    pub fn merged(&self, other: &Self, chunk: usize) -> io::Result<Self> {
        let (mut both, mut others) = (Self::default(), other.pointers(0, chunk));
        let mut waiting: Option<Pointer> = others.next().transpose()?;
        for own in self.pointers(0, chunk) {
            let own: Pointer = own?;
            while let Some(earlier) = waiting.filter(|&waiting| waiting < own) {
                both.push(earlier, chunk);
                waiting = others.next().transpose()?;
            }
            both.push(own, chunk);
        }
        for rest in waiting.map(Ok).into_iter().chain(others) {
            both.push(rest?, chunk);
        }
        Ok(both)
    }
}
