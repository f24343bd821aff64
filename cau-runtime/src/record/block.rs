//! A stream in blocks of whole lines, as far as lines fit in one.

use std::any::Any;
use std::collections::VecDeque;
use std::io::{self, Read};

use super::ahead::{Crew, NewNotes, Noted, Prepared, Preparer};

/// The size of a block that a crew gets. A shorter stream starts no thread.
const CREW_BYTES: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Block {
    bytes: Vec<u8>,
    end: usize,
    /// How far it has been read, and how far its lines have been looked at for preparing.
    taken: usize,
    looked_at: usize,
    pub prepared: VecDeque<Prepared>,
    noted: Option<Noted>,
}

impl Block {
    /// Replays its prepared runs from `start` on. In a log, one without an entry is only drawn on,
    /// and is replayed then.
    pub fn verify_ahead(&self, start: usize) {
        let lines = self.prepared.range(start..);
        let is_wanted = |line: &&Prepared| line.entry.is_some() || self.noted.is_some();
        (lines.filter(is_wanted)).for_each(|line| line.run.verify_ahead());
    }

    /// Says whether any lines were left.
    pub fn prepare_batch(&mut self, preparer: &mut Preparer) -> bool {
        let start: usize = self.looked_at.max(self.taken);
        self.looked_at = preparer.batch(
            &self.bytes[..self.end],
            start,
            &mut self.prepared,
            self.noted.as_mut(),
        );
        start < self.end
    }
}

struct Source<R> {
    reader: R,
    /// The start of a line that the last block left out.
    carried: Vec<u8>,
    bytes_read: u64,
}

impl<R: Read> Source<R> {
    /// Reads once, so that a slow stream gives each line as it comes. The last block is empty.
    fn fill(&mut self, mut block: Block, size: usize) -> io::Result<Block> {
        let start: usize = self.carried.len();
        block.bytes.resize(size, 0);
        block.bytes[..start].copy_from_slice(&self.carried);
        let count: usize = loop {
            match self.reader.read(&mut block.bytes[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read?,
            }
        };
        let filled: &[u8] = &block.bytes[..start + count];
        block.end = memchr::memrchr(b'\n', filled).map_or(filled.len(), |last| last + 1);
        self.carried.clear();
        self.carried.extend_from_slice(&filled[block.end..]);
        self.bytes_read += count as u64;
        (block.taken, block.looked_at) = (0, 0);
        block.prepared.clear();
        Ok(block)
    }
}

pub(super) struct Blocks<R> {
    source: Source<R>,
    current: Block,
    size: usize,
    preparer: Option<Box<Preparer>>,
    pub threads: usize,
    /// For the blocks that a crew gets.
    pub new_notes: Option<NewNotes>,
    crew: Option<Crew>,
    /// Whether the crew has been given the stream's end, or an error.
    has_ended: bool,
}

impl<R> Blocks<R> {
    pub fn reader(&self) -> &R {
        &self.source.reader
    }
}

impl<R: Read> Blocks<R> {
    pub fn new(reader: R, size: usize) -> Self {
        Self {
            source: Source {
                reader,
                carried: Vec::new(),
                bytes_read: 0,
            },
            current: Block::default(),
            size,
            preparer: None,
            threads: 1,
            new_notes: None,
            crew: None,
            has_ended: false,
        }
    }

    /// Lines that another has prepared are prepared again.
    pub fn prepare_with(&mut self, preparer: Preparer) {
        self.preparer = Some(Box::new(preparer));
        self.current.prepared.clear();
        self.current.looked_at = 0;
    }

    /// What is left of the current block, or else the next.
    #[inline]
    pub fn ready(&mut self) -> io::Result<&[u8]> {
        if self.current.taken == self.current.end {
            let used: Block = std::mem::take(&mut self.current);
            self.current = self.next_block(used)?;
        }
        Ok(&self.current.bytes[self.current.taken..self.current.end])
    }

    /// Takes the bytes of all replays that are kept of the stream's runs.
    #[inline]
    pub fn let_go(&mut self, replay_bytes: u64) {
        if let Some(crew) = &mut self.crew {
            crew.let_go(replay_bytes);
        }
    }

    pub fn consume(&mut self, count: usize) {
        self.current.taken += count;
    }

    fn next_block(&mut self, mut used: Block) -> io::Result<Block> {
        let is_long: bool = self.source.bytes_read >= CREW_BYTES as u64;
        let Some(preparer) = self
            .preparer
            .as_deref()
            .filter(|_| self.threads > 1 && is_long)
        else {
            let block: Block = self.source.fill(used, self.size)?;
            // Only a line that fits in a block can be prepared.
            if self.preparer.is_some() && block.end == self.size && !block.bytes.ends_with(b"\n") {
                self.size = CREW_BYTES;
            }
            return Ok(block);
        };
        let crew: &mut Crew = self.crew.get_or_insert_with(|| Crew::new(self.threads));
        while !self.has_ended && crew.has_room() {
            used.noted = self.new_notes.map(|new| Noted::new(new()));
            let read: io::Result<Block> = self.source.fill(std::mem::take(&mut used), CREW_BYTES);
            self.has_ended = !read.as_ref().is_ok_and(|own| own.end > 0);
            crew.add(read, preparer);
        }
        crew.next().unwrap_or(Ok(used))
    }

    /// Takes the next line of the current block, if there are notes on it that `read` accepts. Gives its length too.
    #[inline]
    pub fn noted<T>(
        &mut self,
        read: impl FnOnce(&dyn Any, usize) -> Option<T>,
    ) -> Option<(T, usize)> {
        let block: &mut Block = &mut self.current;
        let (length, notes, number) = block.noted.as_mut()?.at(block.taken)?;
        let found: T = read(notes, number)?;
        block.taken += length;
        Some((found, length))
    }

    /// The next line of the current block with its text, if it can be prepared and `is_wanted`.
    #[inline]
    pub fn prepared(
        &mut self,
        is_wanted: impl FnOnce(&Prepared) -> bool,
    ) -> Option<(Prepared, &[u8])> {
        let block: &mut Block = &mut self.current;
        while block
            .prepared
            .front()
            .is_some_and(|own| (own.start as usize) < block.taken)
        {
            block.prepared.pop_front();
        }
        if block.looked_at <= block.taken {
            block.prepare_batch(self.preparer.as_mut()?);
        }
        block
            .prepared
            .front()
            .filter(|own| own.start as usize == block.taken && is_wanted(own))?;
        let line: Prepared = block.prepared.pop_front()?;
        let text: &[u8] = &block.bytes[line.start as usize..line.end as usize];
        block.taken = line.end as usize;
        Some((line, text))
    }
}
