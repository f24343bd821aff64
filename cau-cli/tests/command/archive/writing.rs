use std::fs;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use cau::{Archive, ErrorKind, Log};
use ed25519_dalek::{Signer, SigningKey};

use super::{edit, numbers, rows, verified};
use crate::common::archive::{append, decision, hour};
use crate::common::{Desk, succeeded};
use crate::refused;

#[test]
fn threads_append_to_one_chain_of_segments_that_each_verify_alone() {
    let desk = Desk::new();
    let key = desk.keygen();
    let archive = Archive::builder(desk.path("a"))
        .segment_bytes(20_000)
        .key_file(desk.path("secret.key"))
        .open()
        .unwrap();
    assert_eq!(archive.verifier_key().as_ref(), Some(&key));
    let work = |thread: u64| {
        let archive = archive.clone();
        std::thread::spawn(move || {
            (0..25).for_each(|own| append(&archive, thread * 25 + own));
            archive.sync().unwrap();
        })
    };
    Vec::from_iter((0..4).map(work))
        .into_iter()
        .for_each(|own| own.join().unwrap());
    let head = archive.head();
    drop(archive);

    let mut found = Vec::new();
    for (entry, number) in Archive::read(desk.path("a"))
        .key(&key)
        .map(Result::unwrap)
        .zip(1..)
    {
        let own: u64 = entry
            .label("id")
            .unwrap()
            .trim_matches(|letter: char| !letter.is_numeric())
            .parse()
            .unwrap();
        assert_eq!(
            (entry.number(), entry.record().unwrap().digest()),
            (number, decision(own).digest())
        );
        found.push(own);
    }
    found.sort_unstable();
    assert_eq!(found, Vec::from_iter(0..100));
    assert!(
        succeeded(desk.cau(&format!("verify a --key {key} --digest {head}"), ""))
            .starts_with("verified 100 entries\n")
    );

    assert!(desk.segments().len() > 3);
    let mut before: Option<serde_json::Value> = None;
    for segment in desk.segments() {
        assert!(fs::metadata(&segment).unwrap().len() < 22_000);
        let report: serde_json::Value = succeeded(desk.cau(
            &format!("verify --format json --key key {}", segment.display()),
            "",
        ))
        .parse()
        .unwrap();
        assert_eq!(report["signer"], "example.com/loans");
        assert!(before.is_none_or(|own| own["end"] == report["start"] && own["sealed"] == true));
        before = Some(report);
    }
    assert_eq!(before.unwrap()["end"]["head"], head.to_string());
}

fn with_signer(
    desk: &Desk,
    before: impl Fn() -> Result<(), &'static str> + Send + Sync + 'static,
) -> Archive {
    let key = SigningKey::from_bytes(&[7; 32]);
    let public = key.verifying_key().to_bytes();
    let sign = move |message: &[u8]| before().map(|()| key.sign(message).to_bytes());
    let archive = desk
        .builder(1)
        .signer("example.com/vault", public, sign)
        .open()
        .unwrap();
    fs::write(desk.path("key"), archive.verifier_key().unwrap()).unwrap();
    archive
}

#[test]
fn syncs_that_wait_share_one_flush() {
    let (desk, signatures) = (Desk::new(), Arc::new(AtomicUsize::new(0)));
    let count = signatures.clone();
    let archive = with_signer(&desk, move || Ok(_ = count.fetch_add(1, SeqCst)));
    let all_appended = Barrier::new(8);
    std::thread::scope(|scope| {
        for number in 0..8 {
            let (archive, all_appended) = (&archive, &all_appended);
            scope.spawn(move || {
                append(archive, number);
                all_appended.wait();
                archive.sync().unwrap();
            });
        }
    });
    // The first is that of the empty archive.
    assert_eq!(signatures.load(SeqCst), 2);
    assert!(verified(&desk).starts_with("verified 8 entries"));
}

#[test]
fn a_signer_that_fails_loses_nothing_and_a_wrong_one_is_found() {
    let (desk, is_down) = (Desk::new(), Arc::new(AtomicBool::new(false)));
    let flag = is_down.clone();
    let archive = with_signer(&desk, move || {
        if flag.load(SeqCst) {
            Err("no route")
        } else {
            Ok(())
        }
    });
    (1..=8).for_each(|number| append(&archive, number));
    is_down.store(true, SeqCst);
    assert!(
        archive
            .sync()
            .unwrap_err()
            .to_string()
            .contains("the signer failed: no route")
    );
    // This one needs a seal first.
    assert_eq!(
        archive.append(&decision(9), &[]).unwrap_err().kind(),
        ErrorKind::Io
    );
    is_down.store(false, SeqCst);
    assert_eq!(archive.append(&decision(9), &[]).unwrap(), 9);
    drop(archive);
    assert!(verified(&desk).starts_with("verified 9 entries"));

    let public = SigningKey::from_bytes(&[8; 32]).verifying_key().to_bytes();
    let wrong = Archive::builder(desk.path("b"))
        .signer("b", public, |_| Ok::<_, String>([0; 64]))
        .open();
    assert!(
        wrong
            .unwrap_err()
            .to_string()
            .contains("does not match its public key")
    );
}

#[test]
fn opening_reads_only_the_last_segment_and_states_nothing_twice() {
    let desk = Desk::with_archive(18);
    let (first, text) = (&desk.segments()[0], fs::read(&desk.segments()[0]).unwrap());
    fs::write(first, "unreadable").unwrap();
    let archive = desk.signed(19);
    assert!(
        desk.builder(1)
            .open()
            .unwrap_err()
            .to_string()
            .contains("another writer")
    );
    append(&archive, 18);
    drop(archive);
    fs::write(first, text).unwrap();
    assert!(!verified(&desk).contains("adopted"));
    assert_eq!(
        fs::read_to_string(&desk.segments()[2])
            .unwrap()
            .matches("person-18.")
            .count(),
        1
    );
}

#[test]
fn a_cut_at_any_byte_after_the_last_sync_opens() {
    let desk = Desk::with_archive(7);
    let (segment, checkpoint) = (
        desk.segments().remove(0),
        fs::read(desk.path("a/checkpoint")).unwrap(),
    );
    let synced = fs::read(&segment).unwrap().len();
    let archive = desk.signed(8);
    (8..=9).for_each(|number| append(&archive, number));
    drop(archive);
    let (whole, key) = (
        fs::read(&segment).unwrap(),
        fs::read_to_string(desk.path("key")).unwrap(),
    );
    let is_near_an_end = |at: usize| whole[at - 2..whole.len().min(at + 1)].contains(&b'\n');
    for length in (synced..=whole.len()).filter(|&at| at % 61 == 0 || is_near_an_end(at)) {
        desk.segments()[1..]
            .iter()
            .for_each(|own| fs::remove_file(own).unwrap());
        fs::write(&segment, &whole[..length]).unwrap();
        fs::write(desk.path("a/checkpoint"), &checkpoint).unwrap();
        let archive = desk.signed(20);
        let kept = fs::read(&segment).unwrap();
        let torn = archive
            .torn_end()
            .map_or(Vec::new(), |own| fs::read(own).unwrap());
        assert_eq!(
            [kept, torn].concat().trim_ascii_end(),
            whole[..length].trim_ascii_end()
        );
        append(&archive, 20);
        drop(archive);
        let count = Archive::read(desk.path("a"))
            .key(&key)
            .map(Result::unwrap)
            .count();
        assert!((8..=9).contains(&count), "{length}");
    }
}

#[test]
fn a_live_archive_is_not_called_damaged() {
    let desk = Desk::with_archive(1);
    let (archive, is_done) = (
        Archive::builder(desk.path("a")).segment_bytes(150_000),
        AtomicBool::new(false),
    );
    let archive = archive.key_file(desk.path("secret.key")).open().unwrap();
    let endings = std::thread::scope(|scope| {
        scope.spawn(|| {
            for number in (2..1_000).take_while(|_| !is_done.load(SeqCst)) {
                append(&archive, number);
                if number % 200 == 0 {
                    archive.erase([number / 2]).unwrap();
                }
            }
        });
        let endings = [
            "verify a --key key",
            "verify a",
            "why a",
            "verify a --key key",
            "compress a",
            "verify a --key key",
        ]
        .map(|own| desk.cau(own, ""));
        is_done.store(true, SeqCst);
        endings
    });
    for (status, _, errors) in endings {
        assert!(
            status == 0 || errors.contains("try again later"),
            "{errors}"
        );
    }

    // Whole entries without a signature yet, and half a line.
    archive.sync().unwrap();
    let checkpoint = fs::read(desk.path("a/checkpoint")).unwrap();
    append(&archive, 0);
    archive.sync().unwrap();
    fs::write(desk.path("a/checkpoint"), checkpoint).unwrap();
    edit(desk.segments().last().unwrap(), |text| {
        format!("{text}{{\"run\":\"12")
    });
    let out = verified(&desk);
    assert!(
        out.contains("unsigned 1 entry (") && out.contains("live     a writer"),
        "{out}"
    );
    drop(archive);
    refused(desk.cau("verify a --key key", ""), 1, "are not signed");
}

#[test]
fn a_clock_that_is_set_back_hides_no_entry() {
    let desk = Desk::new();
    let hours = Mutex::new([50, 52, 51, 10, 11, 5, 60].into_iter());
    let archive = desk
        .builder(0)
        .clock(move || hour(hours.lock().unwrap().next().unwrap()))
        .open()
        .unwrap();
    (1..=7).for_each(|number| append(&archive, number));
    drop(archive);
    succeeded(desk.cau("verify a", ""));
    assert_eq!(numbers(&desk, "a --since 2026-03-03T03:00"), [2, 3, 7]);
    assert_eq!(numbers(&desk, "a --until 2026-03-01"), [4, 5, 6]);
    assert_eq!(
        rows(&desk, "a --entry 6")[0]["time"],
        "2026-03-01T05:00:00.000000Z"
    );
}

#[test]
fn a_segment_without_entries_gives_way_to_an_earlier_one() {
    let desk = Desk::new();
    let archive = desk.builder(1).open().unwrap();
    (1..=9).for_each(|number| append(&archive, number));
    drop(archive);
    edit(&desk.segments()[1], |text| {
        text.split_inclusive('\n').next().unwrap().into()
    });
    append(&desk.builder(3).open().unwrap(), 9);
    succeeded(desk.cau("verify a", ""));
    assert_eq!(numbers(&desk, "a --since 2026-03-01T07:00"), [7, 8]);
}

#[test]
fn what_cannot_be_taken_is_refused_with_its_cause() {
    let desk = Desk::with_archive(1);
    let archive = desk
        .builder(2)
        .segment_age(Duration::MAX)
        .limits(cau::Limits::default().memory(1 << 20))
        .open()
        .unwrap();
    let long = "x".repeat(1 << 20);
    for (labels, cause) in [
        (&[("a", "1"), ("a", "2")][..], "is given twice"),
        (&[("a=b", "1")], "has no `=`"),
        (&[("", "1")], "is not empty"),
        (&[("a", &long)], "65536 bytes"),
    ] {
        assert!(
            archive
                .append(&decision(2), labels)
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
    let large = cau::cau! { !{ long.len() } }.unwrap().record();
    assert_eq!(
        archive.append(&large, &[]).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(archive.append(&decision(2), &[]).unwrap(), 2);
    archive.sync().unwrap();

    assert!(
        Log::read(&desk.segments()[0])
            .unwrap()
            .next()
            .unwrap()
            .unwrap_err()
            .to_string()
            .contains("`Archive::read`")
    );
    desk.log([decision(1)]);
    assert!(
        Archive::read(desk.path("log"))
            .next()
            .unwrap()
            .unwrap_err()
            .to_string()
            .contains("`Log::read`")
    );
    fs::rename(desk.path("log"), desk.path("log.jsonl")).unwrap();
    assert!(
        Archive::builder(desk.path(""))
            .open()
            .unwrap_err()
            .to_string()
            .contains("a folder of its own")
    );
    assert!(
        desk.builder(1)
            .key_file(desk.path("key"))
            .open()
            .unwrap_err()
            .to_string()
            .contains("no secret key")
    );

    if cfg!(unix) {
        fs::remove_file(&desk.segments()[0]).unwrap();
        append(&archive, 3);
        assert!(archive.sync().unwrap_err().to_string().contains("deleted"));
    }
}

#[cfg(unix)]
#[test]
fn files_are_private_unless_that_is_asked_and_keys_always() {
    use std::os::unix::fs::PermissionsExt;

    let mode = |path: &std::path::Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    for (asked, of_files, of_folder) in [(None, 0o600, 0o700), (Some(0o640), 0o640, 0o750)] {
        let desk = Desk::new();
        desk.keygen();
        let builder = desk.builder(1).key_file(desk.path("secret.key"));
        let archive = asked
            .into_iter()
            .fold(builder, |own, mode| own.file_mode(mode))
            .open()
            .unwrap();
        (1..=20).for_each(|number| append(&archive, number));
        drop(archive);
        for command in [
            "erase a --entry 9 --yes",
            "compress a",
            "extract a --entry 1 -o e",
        ] {
            succeeded(desk.cau(command, ""));
        }
        for file in fs::read_dir(desk.path("a")).unwrap() {
            assert_eq!(mode(&file.unwrap().path()), of_files);
        }
        assert_eq!(
            ["a", "secret.key", "e"].map(|own| mode(&desk.path(own))),
            [of_folder, 0o600, 0o600]
        );
    }
}
