//! Where a writer goes on, from the last segment and the checkpoint alone.

use std::io::{self, Write};
use std::path::PathBuf;

use cau_runtime::framing::{self, Durable, Statements};
use cau_runtime::{Digest, Error, ErrorKind};

use super::segment::OpenSegment;
use super::{Settings, State};
use crate::failure::{Fallible, cannot, malformed, mismatch};
use crate::folder::compression::Compression;
use crate::folder::{Folder, Listed, Role, list};
use crate::format::checkpoint::Checkpoint;
use crate::format::fill_randomly;
use crate::format::key::Verifier;
use crate::format::name::Name;
use crate::format::numbers::Numbers;
use crate::format::segment::Position;
use crate::format::tree::Tree;
use crate::read::opening;
use crate::read::segment::Segment;

pub(super) struct Found {
    pub state: State,
    /// Whether the checkpoint covers every entry, and is by the writer's key.
    pub is_signed: bool,
    pub adopted: Numbers,
    pub set_aside: Option<PathBuf>,
}

struct Scanned {
    state: State,
    statements: Statements,
    /// The length without a torn end.
    whole: u64,
    is_sealed: bool,
    /// `None` if the segment has no place with as many entries as the checkpoint.
    fits: Option<bool>,
}

impl State {
    fn at(archive: Digest, position: Position) -> Self {
        Self {
            archive,
            position,
            segment: None,
            latest: None,
            salts: Vec::new(),
            broken: None,
        }
    }
}

fn scan(
    segment: &mut Segment,
    name: Name,
    checkpoint: Option<&Checkpoint>,
    settings: &Settings,
) -> Fallible<Scanned> {
    if segment.lines.is_utf16() {
        return Err(malformed(
            "this segment is in UTF-16; convert it to UTF-8 to append to it",
        ));
    } else if segment.position.entries() + 1 != name.first {
        return Err(mismatch(
            "this segment's name does not suit its place: it was renamed",
        ));
    }
    let (mut statements, mut latest, mut fits) = (Statements::new(settings.limits), None, None);
    loop {
        fits = fits.or(checkpoint.and_then(|own| own.fits(&segment.position.tree)));
        let Some(entry) = segment.next_whole()? else {
            break;
        };
        segment.lines.hand_over(&mut statements);
        latest = latest.max(entry.time);
    }
    let state: State = State {
        latest,
        ..State::at(segment.header.archive, segment.position.clone())
    };
    Ok(Scanned {
        state,
        statements,
        whole: segment.whole,
        is_sealed: segment.seal.is_some(),
        fits,
    })
}

fn with_advice(error: Error) -> Error {
    let is_damage: bool = matches!(error.kind(), ErrorKind::Format | ErrorKind::Mismatch)
        && !framing::needs_upgrade(&error);
    if is_damage {
        framing::error(
            error.kind(),
            format!("{error}. `cau repair` saves what precedes damage"),
        )
    } else {
        error
    }
}

pub(super) fn resume(folder: &Folder, settings: &Settings) -> Fallible<Found> {
    let checkpoint: Option<Checkpoint> =
        Checkpoint::of_folder(&folder.path).map_err(with_advice)?;
    let files: Vec<Listed> = list(&folder.path)?;
    let last: Option<(&Listed, Name)> = files.iter().rev().find_map(|own| Some((own, own.name?)));
    let mut scanned: Scanned = match (last, files.first()) {
        (Some((listed, name)), _) => Segment::with(listed, settings.limits, true, |own| {
            scan(own, name, checkpoint.as_ref(), settings)
        })
        .map_err(with_advice)?,
        (None, Some(other)) => {
            return Err(malformed(format!(
                "{:?} is no segment, and an archive needs a folder of its own",
                other.path
            )));
        }
        (None, None) => {
            let mut random: [u8; 32] = [0; 32];
            fill_randomly(&mut random)?;
            let (id, tree): (Digest, Tree) = (framing::digest(&random), Tree::default());
            let fits: Option<bool> = checkpoint.as_ref().and_then(|own| own.fits(&tree));
            let (state, statements) = (
                State::at(id, Position { head: id, tree }),
                Statements::new(settings.limits),
            );
            Scanned {
                state,
                statements,
                whole: 0,
                is_sealed: true,
                fits,
            }
        }
    };
    let entries: u64 = scanned.state.position.entries();
    let (is_signed, adopted): (bool, Numbers) =
        trust(checkpoint.as_ref(), scanned.fits, entries, settings)
            .map_err(|error| with_advice(framing::within(error, folder.path.display())))?;
    let mut set_aside: Option<PathBuf> = None;
    if let Some((listed, name)) =
        last.filter(|own| !scanned.is_sealed || own.0.compression == Compression::None)
    {
        let mut file: Durable = Durable::of_segment(&unpacked(folder, listed)?)?;
        let end: Vec<u8> = file.read_from(scanned.whole.saturating_sub(1))?;
        if let [_, torn @ ..] = &end[..]
            && !torn.trim_ascii().is_empty()
        {
            let path: PathBuf = folder.aside(&file.path, ".torn")?;
            folder.replace(&path, Role::Writer, |own| {
                own.write_all(torn).map_err(cannot("write", &path))
            })?;
            set_aside = Some(path);
        }
        file.truncate(scanned.whole)?;
        file.write(&mut Vec::from_iter(
            (end.first() != Some(&b'\n')).then_some(b'\n'),
        ))?;
        // The last writer may have been killed before the disk had it.
        file.sync()?;
        scanned.state.segment =
            (!scanned.is_sealed).then(|| OpenSegment::of(file, name, scanned.statements));
    }
    Ok(Found {
        state: scanned.state,
        is_signed,
        adopted,
        set_aside,
    })
}

/// Whether the writer's key has signed all entries, and which it has or will have signed on trust.
fn trust(
    checkpoint: Option<&Checkpoint>,
    fits: Option<bool>,
    entries: u64,
    settings: &Settings,
) -> Fallible<(bool, Numbers)> {
    if let Some(Checkpoint { size, .. }) = checkpoint.filter(|own| own.size > entries) {
        return Err(mismatch(format!(
            "its checkpoint covers {size} entries, and it ends after {entries}: the rest were removed"
        )));
    } else if fits == Some(false) {
        return Err(mismatch(
            "its checkpoint does not match its entries: they were altered",
        ));
    }
    let Some(own) = settings
        .signer
        .as_ref()
        .map(|own| std::slice::from_ref(&own.verifier))
    else {
        return Ok((false, Numbers::default()));
    };
    let checkpoint: Option<&Checkpoint> = checkpoint.filter(|_| fits.is_some());
    let is_by = |keys: &[Verifier]| {
        checkpoint.map_or(Ok(false), |own| own.signer(keys).map(|key| key.is_some()))
    };
    let (is_own, is_former): (bool, bool) = (is_by(own)?, is_by(&settings.former_keys)?);
    let (signed, mut adopted): (u64, Numbers) = checkpoint
        .filter(|_| is_own || is_former)
        .map(|own| (own.size, own.adopted.clone()))
        .unwrap_or_default();
    adopted.add(signed + 1, entries);
    Ok((is_own && signed == entries, adopted))
}

/// Someone may have compressed the open segment along with the others.
fn unpacked(folder: &Folder, listed: &Listed) -> Fallible<PathBuf> {
    let plain: PathBuf = listed.as_stored(Compression::None);
    if plain != listed.path {
        let mut text = opening::open(listed)?.bytes.into_stream();
        folder.replace(&plain, Role::Writer, |file| {
            io::copy(&mut text, file)
                .map(drop)
                .map_err(cannot("write", &plain))
        })?;
        folder.remove(&listed.path)?;
    }
    Ok(plain)
}
