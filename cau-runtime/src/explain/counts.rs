//! How often each place in a run's own program has been evaluated.

use crate::machine::watch::Site;
use crate::program::TermId;
use crate::program::routine::NodeId;

#[derive(Default)]
pub(super) struct Counts {
    terms: Vec<u32>,
    nodes: Vec<u32>,
}

impl Counts {
    pub fn get(&self, site: Site) -> u32 {
        let count: Option<&u32> = match site {
            Site::Term(term) => self.terms.get(term.index()),
            Site::Node(node) => self.nodes.get(node.0 as usize),
        };
        count.copied().unwrap_or(0)
    }

    pub fn all(&self) -> impl Iterator<Item = (Site, u32)> {
        let terms = (0..)
            .map(|id| Site::Term(TermId(id)))
            .zip(self.terms.iter().copied());
        terms.chain(
            (0..)
                .map(|id| Site::Node(NodeId(id)))
                .zip(self.nodes.iter().copied()),
        )
    }

    /// Counts one more, and gives its number from 0.
    pub fn add(&mut self, site: Site) -> u32 {
        let (all, index): (&mut Vec<u32>, usize) = match site {
            Site::Term(term) => (&mut self.terms, term.index()),
            Site::Node(node) => (&mut self.nodes, node.0 as usize),
        };
        all.resize(all.len().max(index + 1), 0);
        let occurrence: u32 = all[index];
        all[index] = occurrence.saturating_add(1);
        occurrence
    }
}
