//! The Merkle tree of RFC 6962, section 2.1, as far as it takes to go on with it.

use sha2::{Digest, Sha256};

pub(crate) type Hash = [u8; 32];
/// The leaves from a first, counted from 0, up to an end.
pub(crate) type Span = (u64, u64);

pub(crate) fn leaf(data: &[u8]) -> Hash {
    Sha256::new()
        .chain_update([0])
        .chain_update(data)
        .finalize()
        .into()
}

pub(super) fn parent(left: &Hash, right: &Hash) -> Hash {
    Sha256::new()
        .chain_update([1])
        .chain_update(left)
        .chain_update(right)
        .finalize()
        .into()
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Tree {
    size: u64,
    /// The roots of its full subtrees from the left: one for each bit that is set in `size`.
    peaks: Vec<Hash>,
}

impl Tree {
    pub fn of(size: u64, peaks: Vec<Hash>) -> Option<Self> {
        (size.count_ones() as usize == peaks.len()).then_some(Self { size, peaks })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn peaks(&self) -> &[Hash] {
        &self.peaks
    }

    /// `see` gets the leaf, and each subtree that it fills.
    pub fn push(&mut self, data: &[u8], see: impl FnMut(Span, &Hash)) {
        self.push_leaf(leaf(data), see);
    }

    pub fn push_leaf(&mut self, leaf: Hash, mut see: impl FnMut(Span, &Hash)) {
        let (mut hash, mut width): (Hash, u64) = (leaf, 1);
        self.size += 1;
        loop {
            see((self.size - width, self.size), &hash);
            let Some(left) = self.peaks.pop_if(|_| self.size & width == 0) else {
                return self.peaks.push(hash);
            };
            (hash, width) = (parent(&left, &hash), 2 * width);
        }
    }

    /// `see` gets each peak, and each subtree on the right edge.
    pub fn walk_edge(&self, mut see: impl FnMut(Span, &Hash)) -> Hash {
        let (mut end, mut edge): (u64, Option<Hash>) = (self.size, None);
        for peak in self.peaks.iter().rev() {
            let start: u64 = end & (end - 1);
            see((start, end), peak);
            see(
                (start, self.size),
                edge.insert(edge.map_or(*peak, |right| parent(peak, &right))),
            );
            end = start;
        }
        edge.unwrap_or_else(|| Sha256::digest([]).into())
    }

    pub fn root(&self) -> Hash {
        self.walk_edge(|_, _| {})
    }
}
