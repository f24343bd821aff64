//! An archive of small decisions, in the folder `a` of a desk.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use cau::{Archive, ArchiveBuilder, Audited, Data, Record, cau};

use super::{Desk, succeeded};

#[derive(Data)]
struct Applicant {
    name: String,
    age: u64,
}

/// Each has a unit of its own, and all share another.
pub fn decision(number: u64) -> Record {
    decision_from(18, number)
}

pub fn decision_from(adult: i64, number: u64) -> Record {
    let applicant = Applicant {
        name: format!("person-{number}."),
        age: 14 + number % 8,
    };
    let (income, base) = (7_000_000 + number, 250);
    let (limit, rate): (Audited<i64>, Audited<i64>) = (
        cau! { !{ income / 2 } }.unwrap(),
        cau! { !{ base + 1 } }.unwrap(),
    );
    let unit = match adult {
        18 => cau! { !{ let! l = limit; let! r = rate; applicant.age >= 18 && l > r } },
        _ => cau! { !{ let! l = limit; let! r = rate; applicant.age >= 20 && l > r } },
    };
    unit.unwrap().record()
}

/// So many hours after 2026-03-01 began.
pub fn hour(number: u64) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(1_772_323_200 + number * 3_600)
}

pub fn append(archive: &Archive, number: u64) {
    let (customer, id) = ((number % 5).to_string(), format!("id-{number}."));
    archive
        .append(&decision(number), &[("id", &id), ("customer", &customer)])
        .unwrap();
}

impl Desk {
    /// Makes `secret.key`, and `key` with its verifier key.
    pub fn keygen(&self) -> String {
        let key = succeeded(self.cau("keygen example.com/loans -o secret.key", ""));
        std::fs::write(self.path("key"), &key).unwrap();
        key.trim().into()
    }

    /// Its entries are an hour apart, from hour `first` on, and eight of them fill a segment.
    pub fn builder(&self, first: u64) -> ArchiveBuilder {
        let next = AtomicU64::new(first);
        let builder = Archive::builder(self.path("a")).segment_age(Duration::from_secs(8 * 3_600));
        builder.clock(move || hour(next.fetch_add(1, Ordering::Relaxed)))
    }

    pub fn signed(&self, first: u64) -> Archive {
        self.builder(first)
            .key_file(self.path("secret.key"))
            .open()
            .unwrap()
    }

    /// A desk with a signed archive of so many entries.
    pub fn with_archive(entries: u64) -> Self {
        let desk = Self::new();
        desk.keygen();
        let archive = desk.signed(1);
        (1..=entries).for_each(|number| append(&archive, number));
        archive.sync().unwrap();
        desk
    }

    pub fn segments(&self) -> Vec<PathBuf> {
        let all = std::fs::read_dir(self.path("a"))
            .unwrap()
            .map(|own| own.unwrap().path());
        let mut all: Vec<PathBuf> = all
            .filter(|own| own.to_string_lossy().contains(".jsonl"))
            .collect();
        all.sort();
        all
    }
}
