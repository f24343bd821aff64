//! The lines of `cau verify` that say how the files hang together, and who vouches for them.

use cau_archive::tools::{Kind, Numbers, Position, Summary};

use crate::text::{counted, harmless};

fn listed(numbers: &Numbers) -> String {
    format!(
        "{} ({numbers})",
        counted(numbers.count(), "entry", "entries")
    )
}

/// `last` is the number of the last entry that was verified.
pub fn lines(summary: &Summary, last: u64, has_kept_checkpoint: bool) -> Vec<String> {
    let [start, end]: [u64; 2] =
        [&summary.start, &summary.end].map(|own| own.as_ref().map_or(0, Position::entries));
    let size: u64 = summary.checkpoint.as_ref().map_or(0, |own| own.size);
    let mut lines: Vec<String> = vec![match summary.kind {
        Some(Kind::Segment) if summary.is_folder => format!(
            "archive  {}, entries {} to {last}",
            counted(summary.files, "segment", "segments"),
            start + 1
        ),
        Some(Kind::Segment) => format!(
            "segment  entries {} to {last} of an archive; {}",
            start + 1,
            if summary.is_sealed {
                "sealed"
            } else {
                "not sealed"
            }
        ),
        Some(Kind::Extract) => format!(
            "extract  of an archive of {}, whose other entries it says nothing of",
            counted(size, "entry", "entries")
        ),
        Some(Kind::Log) if summary.files > 1 => {
            return vec![format!(
                "files    {} logs, which nothing chains together",
                summary.files
            )];
        }
        Some(Kind::Log) | None => return Vec::new(),
    }];
    let mut say = |numbers: &Numbers, title: &str, rest: &str| {
        lines.extend((!numbers.is_empty()).then(|| format!("{title:9}{}{rest}", listed(numbers))))
    };
    let is_named: bool = summary.erased.without(&summary.erasures).is_empty();
    say(
        &summary.erased,
        "erased",
        if is_named {
            ""
        } else {
            "; only the whole archive can show that an erasure names them"
        },
    );
    say(
        &summary.not_erased_yet(),
        "pending",
        ", whose erasure is not finished; `cau erase` finishes it",
    );
    say(&Numbers::from_iter([(1, summary.retired)]), "retired", "");
    say(
        &summary.repairs,
        "repair",
        " after damage that was set aside",
    );
    if let (Some(_), Some(checkpoint)) = (&summary.signer, &summary.checkpoint) {
        say(
            &checkpoint.adopted,
            "adopted",
            " of the archive had no signature when a writer opened it, and got one as they were",
        );
    }
    if summary.is_live && summary.kind == Some(Kind::Segment) && !summary.is_sealed {
        say(
            &Numbers::from_iter([(last + 1, end)]),
            "unsigned",
            " came after the checkpoint, and were left out",
        );
        lines.push("live     a writer has the archive open".into());
    }
    lines.extend(
        has_kept_checkpoint.then(|| "--checkpoint matches the entries that it covers".into()),
    );
    lines.push(match (&summary.signer, &summary.checkpoint) {
        (Some(key), _) => format!(
            "--key matches: {} has signed these entries",
            harmless(key.name())
        ),
        (None, Some(own)) if own.has_signature() => {
            "signed   but only --key checks the signature".into()
        }
        (None, _) => "signed   no".into(),
    });
    lines
}
