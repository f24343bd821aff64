//! Chosen entries in a file of their own, each with the proof that the archive has it.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::Path;

use cau_runtime::Digest;

use super::copy::Copy;
use crate::failure::{Fallible, malformed, mismatch};
use crate::folder::{Listed, list};
use crate::format::checkpoint::Checkpoint;
use crate::format::entry::Inclusion;
use crate::format::numbers::Numbers;
use crate::format::proof;
use crate::format::segment::ExtractHeader;
use crate::format::tree::{Hash, Span, Tree};
use crate::read::segment::Segment;
use crate::read::{Choice, Entry, Kind, Options, Reader, opening};

/// What the proofs are made of.
#[derive(Default)]
struct Pieces {
    subtrees: HashMap<Span, Option<Hash>>,
    /// The digest before each chosen entry.
    heads: BTreeMap<u64, Digest>,
}

/// The latest checkpoint, or else one without a signature for the end of the last file.
fn checkpoint(path: &Path, files: &[Listed], options: &Options) -> Fallible<Checkpoint> {
    let home: &Path = if path.is_dir() {
        path
    } else {
        path.parent().unwrap_or(path)
    };
    let beside: Fallible<Option<Checkpoint>> = Checkpoint::of_folder(home);
    let (Some(last), true) = (files.last(), home != path || matches!(beside, Ok(None))) else {
        return beside?.ok_or_else(|| malformed(format!("{path:?} holds no entries")));
    };
    Segment::with(last, options.limits, false, |segment| {
        let (beside, mut fits): (Option<Checkpoint>, bool) = (beside.ok().flatten(), false);
        while segment.next_whole()?.is_some() {
            fits |= beside
                .as_ref()
                .is_some_and(|own| own.fits(&segment.position.tree) == Some(true));
        }
        let signed: Option<Checkpoint> = segment
            .seal
            .take()
            .and_then(|own| own.checkpoint)
            .or(beside.filter(|_| fits));
        Ok(signed.unwrap_or_else(|| Checkpoint::unsigned(&segment.position.tree)))
    })
}

/// A header has the subtrees to the left of its segment, so only the segments are read in which one ends.
fn gather(files: &[Listed], chosen: &Numbers, size: u64, options: &Options) -> Fallible<Pieces> {
    let (mut pieces, mut ends): (Pieces, Vec<u64>) = Default::default();
    for number in chosen.iter() {
        for span in proof::siblings(number - 1, size) {
            let is_new: bool = pieces.subtrees.insert(span, None).is_none();
            ends.extend((is_new && span.1 > number).then_some(span.1));
        }
    }
    ends.extend(chosen.iter());
    ends.sort_unstable();
    let needed: Choice = Choice::of(&ends.into_iter().map(|own| (own, own)).collect());
    let mut see =
        |span: Span, hash: &Hash| _ = pieces.subtrees.get_mut(&span).map(|own| *own = Some(*hash));
    for (index, listed) in files
        .iter()
        .enumerate()
        .filter(|own| needed.may_be_in(own.1, files.get(own.0 + 1)))
    {
        Segment::with(listed, options.limits, false, |segment| {
            let (mut tree, mut head): (Tree, Digest) =
                (segment.position.tree.clone(), segment.position.head);
            tree.walk_edge(&mut see);
            while let Some(entry) = (tree.size() < size)
                .then(|| segment.next_whole())
                .transpose()?
                .flatten()
            {
                pieces.heads.extend(
                    chosen
                        .contains(entry.number)
                        .then_some((entry.number, head)),
                );
                head = entry.digest;
                tree.push(head.as_bytes(), &mut see);
            }
            tree.walk_edge(&mut see);
            Ok(())
        })?;
        options.report(index as u64 + 1, files.len() as u64);
    }
    Ok(pieces)
}

impl Pieces {
    fn inclusion(&self, entry: &Entry, checkpoint: &Checkpoint) -> Option<Inclusion> {
        let spans: Vec<Span> = proof::siblings(entry.number - 1, checkpoint.size);
        let proof: Vec<Hash> = spans
            .iter()
            .map(|span| *self.subtrees.get(span)?)
            .collect::<Option<_>>()?;
        (proof::root(
            entry.digest.as_bytes(),
            entry.number - 1,
            checkpoint.size,
            &proof,
        )? == checkpoint.root)
            .then_some(())?;
        Some(Inclusion {
            after: *self.heads.get(&entry.number)?,
            number: entry.number,
            proof,
        })
    }
}

/// Writes these entries of an archive, a segment or an extract, and gives the checkpoint that their
/// proofs lead to. They must be among those that `options` chooses. `target` is for messages.
///
/// # Errors
///
/// If the archive is damaged, no checkpoint covers one of them yet, or `out` fails.
pub fn extract(
    path: &Path,
    chosen: &Numbers,
    options: &Options,
    out: &mut dyn Write,
    target: &Path,
) -> Fallible<Checkpoint> {
    let files: Vec<Listed> = if path.is_dir() {
        list(path)?
    } else {
        vec![Listed::alone(path)]
    };
    let choice: Choice = Choice {
        numbers: Some(chosen.clone()),
        ..options.choice.clone()
    };
    let mut reader: Reader = Reader::open(path, options.choosing(choice))?;
    let first: Option<Fallible<Entry>> = reader.next();
    let (checkpoint, pieces): (Checkpoint, Option<Pieces>) = match reader.summary() {
        found if found.kind == Some(Kind::Extract) => {
            (found.checkpoint.clone().ok_or_else(changed)?, None)
        }
        _ => {
            let checkpoint: Checkpoint = checkpoint(path, &files, options)?;
            let newer: Numbers = chosen.without(&Numbers::from_iter([(1, checkpoint.size)]));
            if !newer.is_empty() {
                return Err(malformed(format!(
                    "no checkpoint covers these entries yet: {newer}. The writer's next sync will"
                )));
            }
            let pieces: Pieces = gather(&files, chosen, checkpoint.size, options)?;
            (checkpoint, Some(pieces))
        }
    };
    let header: ExtractHeader = ExtractHeader {
        checkpoint,
        entries: chosen.count(),
    };
    let mut copy: Copy<'_> = Copy::new(&header.line(), out, target, options.limits);
    let mut entries = first.into_iter().chain(reader);
    for _ in 0..header.entries {
        let mut entry: Entry = entries.next().ok_or_else(changed)??;
        if let Some(pieces) = &pieces {
            let unproved = || {
                mismatch(format!(
                    "{}: its checkpoint does not match its entries; `cau verify` says where",
                    opening::name(path)
                ))
            };
            entry.inclusion = Some(Box::new(
                pieces
                    .inclusion(&entry, &header.checkpoint)
                    .ok_or_else(unproved)?,
            ));
        }
        copy.add(&entry)?;
    }
    copy.flush("").map(|()| header.checkpoint)
}

fn changed() -> cau_runtime::Error {
    crate::failure::refused("the archive changed while it was being read")
}
