use cau::{ErrorKind, Limits, Record};

use crate::{text, total};

fn refusal(bytes: impl AsRef<[u8]>) -> (ErrorKind, String) {
    let error = Record::read(bytes.as_ref()).unwrap_err();
    (error.kind(), error.to_string())
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let record = total().record();
    let plain = text(&record);
    let reformat = |write: fn(&serde_json::Value) -> String| {
        plain
            .lines()
            .map(|line| write(&line.parse().unwrap()) + "\n")
            .collect::<String>()
    };
    let pretty = reformat(|json| format!("{json:#}"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", pretty.replace('\n', "\r\n"));
    for saved in [
        marked.clone().into_bytes(),
        format!("\n \n{}", plain.replace('\n', "\n\t\n")).into_bytes(),
        plain.trim_end().into(),
        plain.replace('é', "\\u00e9").into_bytes(),
        reformat(|json| json.to_string()).into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&plain, u16::to_le_bytes),
    ] {
        assert_eq!(text(&Record::read(&saved[..]).unwrap()), plain);
    }
}

#[test]
fn a_changed_byte_is_refused_or_changes_nothing() {
    let plain = text(&total().record());
    let mut accepted: Vec<(usize, u8)> = Vec::new();
    for index in 0..plain.len() {
        let own = plain.as_bytes()[index];
        for byte in [
            own ^ 1,
            own ^ 0x20,
            own ^ 0x80,
            own.wrapping_add(1),
            b' ',
            b'0',
            b'"',
            b'\n',
            0,
        ] {
            let mut changed = plain.clone().into_bytes();
            changed[index] = byte;
            if let Ok(record) = Record::read(&changed[..]) {
                assert_eq!(text(&record), plain, "byte {index} as {byte}");
                accepted.extend((byte != own).then_some((index, byte)));
            }
        }
    }
    // Only the version can become 2, which extends 1, and the last line's end other white space.
    let version: usize = plain.find("1}").unwrap();
    assert_eq!(accepted, [(version, b'2'), (plain.len() - 1, b' ')]);
}

#[test]
fn every_truncation_is_refused() {
    let plain = text(&total().record());
    for length in 0..plain.len() - 1 {
        let (kind, message) = refusal(&plain.as_bytes()[..length]);
        assert!(
            kind == ErrorKind::Format && message.starts_with("line "),
            "{length}: {message}"
        );
    }
}

#[test]
fn errors_name_the_cause_and_the_line() {
    let plain = text(&total().record());
    let lines: Vec<&str> = plain.lines().collect();
    let reordered = [lines[0], lines[1], lines[4], lines[5], lines[2], lines[3]].join("\n");
    let deep = format!("{}\n{}", lines[0], "[".repeat(100_000));
    for (file, kind, start) in [
        (
            plain.replace("\"version\":1", "\"version\":3"),
            ErrorKind::Format,
            "line 1: the file has format version 3",
        ),
        (
            plain.replace("[3,true]", "[4,true]"),
            ErrorKind::Mismatch,
            "line 3: the run does not match its digest",
        ),
        (
            plain.replace("subtotal", "discount"),
            ErrorKind::Mismatch,
            "line 2: the program does not match its digest",
        ),
        (
            plain.replace("\"part\":0,\"run\"", "\"note\":0,\"run\""),
            ErrorKind::Format,
            "line 6: the key \"note\" does not belong",
        ),
        (
            plain.replace("\"inputs\":[3", "\"inputs\":[],\"inputs\":[3"),
            ErrorKind::Format,
            "line 3: this is not the JSON of a record: an object has the same key twice",
        ),
        (reordered, ErrorKind::Format, "line 4: the run "),
        (
            deep,
            ErrorKind::Format,
            "line 2: this is not the JSON of a record: it is nested too deeply",
        ),
        (
            plain.repeat(2),
            ErrorKind::Format,
            "line 7: a second file starts here",
        ),
        (
            "{\"a\":1}".into(),
            ErrorKind::Format,
            "line 1: this is not a cau record",
        ),
        (
            plain.replace('\n', "\r"),
            ErrorKind::Format,
            "line 1: its lines end in a carriage return alone",
        ),
        (
            format!("[{}]", lines.join(",")),
            ErrorKind::Format,
            "line 1: this is a JSON array",
        ),
        (
            String::new(),
            ErrorKind::Format,
            "line 1: the file is empty",
        ),
    ] {
        let refusal = refusal(file);
        assert!(
            refusal.0 == kind && refusal.1.starts_with(start),
            "{refusal:?}"
        );
    }
    let latin1: Vec<u8> = plain.chars().map(|letter| letter as u8).collect();
    assert!(
        refusal(latin1)
            .1
            .starts_with("line 5: this is not text in UTF-8")
    );
}

#[test]
fn a_line_without_end_is_refused_at_the_memory_limit() {
    use std::io::Read;
    let header = "{\"format\":\"cau\",\"version\":1}\n";
    for (start, filler) in [
        ("{\"code\":\"", b'a'),
        ("{\"code\":[", b' '),
        ("{\"code\":[", b'\n'),
        ("", b' '),
        ("", 0),
    ] {
        let endless = header
            .as_bytes()
            .chain(start.as_bytes())
            .chain(std::io::repeat(filler));
        let error = Record::read_with(endless, Limits::default().memory(100_000)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit
                && error.to_string().starts_with("line 2: this is too large"),
            "{error}"
        );
    }
    let many = format!("{header}{{\"code\":[{}0]}}", "0,".repeat(5_000));
    assert_eq!(
        Record::read_with(many.as_bytes(), Limits::default().memory(100_000))
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}
