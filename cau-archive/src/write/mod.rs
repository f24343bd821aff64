//! The one writer of an archive, which threads share.

mod resume;
mod segment;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use cau_runtime::{Digest, Limits, Record, framing};
use smallvec::SmallVec;

use crate::failure::{Fallible, cannot, refused};
use crate::folder::{CHECKPOINT, Folder, Lock, Role};
use crate::format::checkpoint::Checkpoint;
use crate::format::entry::{Commitment, Decision, Event, Salt, check_labels, write_line};
use crate::format::fill_randomly;
use crate::format::key::{Signer, Verifier};
use crate::format::name::Name;
use crate::format::numbers::Numbers;
use crate::format::segment::{Header, Position, Seal};
use crate::format::time::Time;
use crate::format::tree::Tree;
use segment::OpenSegment;

/// So many are asked of the system at once.
const SALTS: usize = 256;

pub(crate) type Clock = dyn Fn() -> SystemTime + Send + Sync;

#[derive(Clone)]
pub(crate) struct Settings {
    pub segment_bytes: u64,
    pub segment_age: Duration,
    pub limits: Limits,
    pub signer: Option<Signer>,
    pub former_keys: Vec<Verifier>,
    pub clock: Arc<Clock>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            segment_bytes: 64 << 20,
            segment_age: Duration::MAX,
            limits: Limits::default(),
            signer: None,
            former_keys: Vec::new(),
            clock: Arc::new(SystemTime::now),
        }
    }
}

struct State {
    archive: Digest,
    position: Position,
    /// `None` until the next entry begins one.
    segment: Option<OpenSegment>,
    /// No entry in the last segment is later.
    latest: Option<Time>,
    salts: Vec<Salt>,
    /// Why a segment that is closed by now may have lost entries.
    broken: Option<String>,
}

/// Its mutexes are taken in the order of its fields.
pub(crate) struct Writer {
    /// How many entries the last sync has covered.
    synced: Mutex<Option<u64>>,
    state: Mutex<State>,
    /// The size of the last checkpoint that this writer has put in its file.
    published: Mutex<Option<u64>>,
    pub folder: Folder,
    pub settings: Settings,
    adopted: Numbers,
    /// Where opening has put a torn end.
    pub set_aside: Option<PathBuf>,
    _lock: Lock,
}

/// Nothing that can panic runs between two changes that belong together.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Writer {
    pub fn open(path: &Path, mode: Option<u32>, settings: Settings) -> Fallible<Self> {
        let folder: Folder = Folder::at(path, mode)?;
        folder.make(&folder.path)?;
        let lock: Lock = Lock::take(&folder, Role::Writer)?;
        Self::with_lock(folder, lock, settings)
    }

    pub fn with_lock(folder: Folder, lock: Lock, settings: Settings) -> Fallible<Self> {
        let found: resume::Found = resume::resume(&folder, &settings)?;
        let signed: Option<u64> = found.is_signed.then(|| found.state.position.entries());
        let own: Self = Self {
            synced: Mutex::new(signed),
            state: Mutex::new(found.state),
            published: Mutex::new(signed),
            folder,
            settings,
            adopted: found.adopted,
            set_aside: found.set_aside,
            _lock: lock,
        };
        own.sync().map(|()| own)
    }

    pub fn position(&self) -> Position {
        locked(&self.state).position.clone()
    }

    /// Gives the entry's number.
    pub fn append(&self, record: &Record, labels: &[(&str, &str)]) -> Fallible<u64> {
        let mut labels: SmallVec<[(&str, &str); 8]> = labels.into();
        check_labels(&mut labels)?;
        // This may replay the run, which need not keep other threads waiting.
        framing::prepare(record)?;
        let mut state: MutexGuard<'_, State> = locked(&self.state);
        let salt: Salt = state.next_salt()?;
        self.add(&mut state, |segment, head, time| {
            let (run, part): (Digest, Option<u32>) = segment.state(record)?;
            let decision: Decision<'_, &str> = Decision {
                run,
                part,
                labels: &labels,
                salt,
            };
            let out: &mut Vec<u8> = segment.buffer();
            let digest: Digest = Commitment::of_record(decision.hidden(out)).after(head, time);
            write_line(out, digest, time, |out| decision.write(out));
            Ok(digest)
        })
    }

    pub fn append_event(&self, event: &Event) -> Fallible<u64> {
        self.add(&mut locked(&self.state), |segment, head, time| {
            let digest: Digest = Commitment::of_event(event).after(head, time);
            write_line(segment.buffer(), digest, time, |out| {
                out.extend(event.member().bytes())
            });
            Ok(digest)
        })
    }

    fn add(
        &self,
        state: &mut State,
        write: impl FnOnce(&mut OpenSegment, Digest, Time) -> Fallible<Digest>,
    ) -> Fallible<u64> {
        state.check_unbroken()?;
        let (time, entries): (Time, u64) =
            ((self.settings.clock)().into(), state.position.entries());
        if state
            .segment
            .as_ref()
            .is_some_and(|own| own.is_due(entries, time, &self.settings))
        {
            self.close_segment(state)?;
        }
        let segment: &mut OpenSegment = match &mut state.segment {
            Some(segment) => segment,
            none @ None => {
                let since: Time = time.whole_seconds();
                let is_early: bool = state.latest.is_some_and(|own| own.whole_seconds() > since);
                let header: Header = Header {
                    archive: state.archive,
                    start: state.position.clone(),
                };
                let name: Name = Name {
                    first: entries + 1,
                    since,
                    is_early,
                };
                let segment: OpenSegment =
                    OpenSegment::create(&self.folder, name, &header, self.settings.limits)?;
                state.latest = None;
                none.insert(segment)
            }
        };
        segment.make_room()?;
        let digest: Digest = write(segment, state.position.head, time)?;
        state.position.push(digest);
        state.latest = state.latest.max(Some(time));
        Ok(entries + 1)
    }

    /// After an error it can be called again, and goes on where it was.
    fn close_segment(&self, state: &mut State) -> Fallible<()> {
        let Some(segment) = &mut state.segment else {
            return Ok(());
        };
        if segment.name.first > state.position.entries() {
            // The next takes its place, and must assume the worst of the one before.
            let (path, since): (PathBuf, Time) = (segment.path().into(), segment.name.since);
            state.latest = Some(if segment.name.is_early {
                Time::LATEST
            } else {
                since
            });
            state.segment = None;
            return self
                .folder
                .remove(&path)
                .inspect_err(|error| state.broken = Some(error.to_string()));
        }
        if segment.seal.is_none() {
            // Nothing is signed that a power cut could still take back.
            segment.sync()?;
            let checkpoint: Option<Checkpoint> = self.sign(&state.position.tree)?;
            segment.end(Seal {
                entries: state.position.entries(),
                checkpoint,
            });
        }
        segment.sync()?;
        segment
            .seal
            .iter()
            .flat_map(|own| &own.checkpoint)
            .try_for_each(|own| self.publish(own))?;
        state.segment = None;
        Ok(())
    }

    /// Makes sure that nothing more is appended to the segment with this entry.
    pub fn seal_through(&self, number: u64) -> Fallible<()> {
        let mut state: MutexGuard<'_, State> = locked(&self.state);
        let is_open: bool = state
            .segment
            .as_ref()
            .is_some_and(|own| own.name.first <= number);
        if is_open {
            self.close_segment(&mut state)
        } else {
            Ok(())
        }
    }

    fn sign(&self, tree: &Tree) -> Fallible<Option<Checkpoint>> {
        self.settings
            .signer
            .as_ref()
            .map(|signer| Checkpoint::signed(tree, &self.adopted, signer))
            .transpose()
    }

    /// A rotation may have overtaken the sync that made it.
    fn publish(&self, checkpoint: &Checkpoint) -> Fallible<()> {
        let mut published: MutexGuard<'_, Option<u64>> = locked(&self.published);
        if *published < Some(checkpoint.size) {
            self.folder
                .replace_text(CHECKPOINT, &checkpoint.to_string())?;
            *published = Some(checkpoint.size);
        }
        Ok(())
    }

    /// Appends go on while it waits for the disk. Those who wait for it are covered by the next one together.
    pub fn sync(&self) -> Fallible<()> {
        let wanted: u64 = locked(&self.state).position.entries();
        let mut synced: MutexGuard<'_, Option<u64>> = locked(&self.synced);
        if *synced >= Some(wanted) {
            return Ok(());
        }
        let (file, tree) = {
            let mut state: MutexGuard<'_, State> = locked(&self.state);
            state.check_unbroken()?;
            (
                state.segment.as_mut().map(OpenSegment::flush).transpose()?,
                state.position.tree.clone(),
            )
        };
        if let Some(file) = file {
            let outcome: std::io::Result<()> = file.sync_data();
            let state: &mut State = &mut locked(&self.state);
            match state.segment.as_mut().filter(|own| own.has_file(&file)) {
                Some(segment) => segment.synced(outcome)?,
                None => outcome
                    .map_err(cannot("sync", &self.folder.path))
                    .inspect_err(|error| state.broken = Some(error.to_string()))?,
            }
        }
        self.sign(&tree)?
            .iter()
            .try_for_each(|own| self.publish(own))?;
        *synced = Some(tree.size());
        Ok(())
    }
}

impl State {
    fn check_unbroken(&self) -> Fallible<()> {
        self.broken.as_ref().map_or(Ok(()), |cause| {
            Err(refused(format!("{cause}; open the archive again")))
        })
    }

    fn next_salt(&mut self) -> Fallible<Salt> {
        if self.salts.is_empty() {
            let mut fresh: Vec<Salt> = vec![Salt::default(); SALTS];
            fill_randomly(fresh.as_flattened_mut())?;
            self.salts = fresh;
        }
        Ok(self.salts.pop().unwrap_or_default())
    }
}

impl Drop for Writer {
    /// It cannot report a failure: `sync` does.
    fn drop(&mut self) {
        let _ = self.sync();
    }
}
