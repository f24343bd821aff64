//! The audit paths of RFC 6962, section 2.1.1.

use super::tree::{Hash, Span, leaf, parent};

/// The subtrees whose roots prove a leaf, from its neighbour up.
pub(crate) fn siblings(index: u64, size: u64) -> Vec<Span> {
    let ((mut start, mut end), mut all): (Span, Vec<Span>) = ((0, size), Vec::new());
    while end - start > 1 {
        let middle: u64 = start + (1 << (end - start - 1).ilog2());
        if index < middle {
            all.push((middle, end));
            end = middle;
        } else {
            all.push((start, middle));
            start = middle;
        }
    }
    all.reverse();
    all
}

/// The root of a tree of this size that has the data at this index, if the proof can be one of that.
pub(crate) fn root(data: &[u8], index: u64, size: u64, proof: &[Hash]) -> Option<Hash> {
    let spans: Vec<Span> = siblings(index, size);
    let join = |own: Hash, (span, other): (&Span, &Hash)| {
        if span.0 > index {
            parent(&own, other)
        } else {
            parent(other, &own)
        }
    };
    (index < size && spans.len() == proof.len())
        .then(|| spans.iter().zip(proof).fold(leaf(data), join))
}
