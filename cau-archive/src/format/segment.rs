//! The lines at the start and the end of a segment, and at the start of an extract.

use base64::prelude::{BASE64_STANDARD, Engine};
use cau_runtime::Digest;
use cau_runtime::framing::{self, Json};

use super::checkpoint::Checkpoint;
use super::members::{Member, hash_list, members, quoted};
use super::tree::{self, Hash, Tree};
use crate::failure::{Fallible, malformed};

/// The state of an archive after some entries.
#[derive(Clone, PartialEq)]
pub struct Position {
    /// The last entry's digest, or the archive's id before the first.
    pub head: Digest,
    pub(crate) tree: Tree,
}

impl Position {
    /// How many there are.
    pub fn entries(&self) -> u64 {
        self.tree.size()
    }

    /// In base64, as a checkpoint has it.
    pub fn root(&self) -> String {
        BASE64_STANDARD.encode(self.tree.root())
    }

    pub(crate) fn push(&mut self, entry: Digest) {
        self.push_hashed(entry, tree::leaf(entry.as_bytes()));
    }

    pub(crate) fn push_hashed(&mut self, entry: Digest, leaf: Hash) {
        self.head = entry;
        self.tree.push_leaf(leaf, |_, _| {});
    }
}

#[derive(Clone)]
pub(crate) struct Header {
    /// Drawn at random for each archive.
    pub archive: Digest,
    pub start: Position,
}

impl Header {
    pub fn line(&self) -> String {
        let Self {
            archive,
            start: Position { head, tree },
        } = self;
        format!(
            "{{\"archive\":\"{archive}\",\"entries\":{},\"format\":\"cau\",\"head\":\"{head}\",\"tree\":{},\"version\":2}}\n",
            tree.size(),
            hash_list(tree.peaks())
        )
    }

    pub fn of(json: &Json<'_>) -> Fallible<Self> {
        framing::check_version(json)?;
        let [archive, entries, head, tree, ..] = members(
            json,
            ["archive", "entries", "head", "tree", "format", "version"],
        )?;
        let (archive, head): (Digest, Digest) = (archive.digest()?, head.digest()?);
        let tree: Tree = (Tree::of(entries.number()?, tree.hashes()?))
            .filter(|own| own.size() > 0 || head == archive)
            .ok_or_else(|| {
                malformed("this header's `head` or `tree` does not suit its number of entries")
            })?;
        Ok(Self {
            archive,
            start: Position { head, tree },
        })
    }
}

/// It ends each segment that another may follow.
#[derive(Clone)]
pub(crate) struct Seal {
    /// Of the archive so far.
    pub entries: u64,
    pub checkpoint: Option<Checkpoint>,
}

fn checkpoint(member: Member<'_>) -> Fallible<Checkpoint> {
    member.text()?.parse()
}

impl Seal {
    pub fn line(&self) -> String {
        let note = |own: &Checkpoint| format!("\"checkpoint\":{},", quoted(&own.to_string()));
        format!(
            "{{{}\"sealed\":{}}}\n",
            self.checkpoint.as_ref().map(note).unwrap_or_default(),
            self.entries
        )
    }

    /// `None` for a line of another kind.
    pub fn of(json: &Json<'_>) -> Fallible<Option<Self>> {
        let read = |_| {
            let [note, sealed] = members(json, ["checkpoint", "sealed"])?;
            Ok(Self {
                entries: sealed.number()?,
                checkpoint: note.optional(checkpoint)?,
            })
        };
        json.get("sealed").map(read).transpose()
    }
}

pub(crate) struct ExtractHeader {
    pub checkpoint: Checkpoint,
    /// How many follow.
    pub entries: u64,
}

impl ExtractHeader {
    pub fn line(&self) -> String {
        let note: String = quoted(&self.checkpoint.to_string());
        format!(
            "{{\"checkpoint\":{note},\"extract\":{},\"format\":\"cau\",\"version\":2}}\n",
            self.entries
        )
    }

    pub fn of(json: &Json<'_>) -> Fallible<Self> {
        framing::check_version(json)?;
        let [note, extract, ..] = members(json, ["checkpoint", "extract", "format", "version"])?;
        Ok(Self {
            checkpoint: checkpoint(note)?,
            entries: extract.number()?,
        })
    }
}
