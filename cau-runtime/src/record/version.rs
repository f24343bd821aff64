//! The header, and the line that raises a log's version on the way.

use super::json::Json;
use super::line::members;
use super::malformed;
use crate::base::fault::{Fallible, Fault};
use crate::run::Tape;

pub(super) const FIRST: u32 = 1;
pub(super) const OF_SNAPSHOTS: u32 = 2;
pub(super) const NEWEST: u32 = 2;

/// A reader of version 1 quotes a key that it does not know, so this one tells its user what to do.
const UPGRADE_KEY: &str = "upgrade cau to read format version";

pub(super) fn header_line(version: u32) -> String {
    format!("{{\"format\":\"cau\",\"version\":{version}}}\n")
}

pub(super) fn upgrade_line(version: u32) -> String {
    format!("{{\"{UPGRADE_KEY}\":{version}}}\n")
}

/// Whether a crash in the middle of a header could have left these bytes.
pub(super) fn starts_header(bytes: &[u8]) -> bool {
    (FIRST..=NEWEST).any(|version| header_line(version).as_bytes().starts_with(bytes))
}

fn newer(version: i64) -> Box<Fault> {
    let mut fault: Box<Fault> = malformed(format!(
        "the file has format version {version}, and this release of cau reads up to version {NEWEST}; upgrade cau"
    ));
    fault.is_newer = true;
    fault
}

/// For the header of a segment or an extract, which version 2 has brought.
pub fn check_version(json: &Json<'_>) -> Fallible<()> {
    match (json.get("format"), json.get("version")) {
        (Some(Json::Text(format)), Some(&Json::Int(version @ 2..))) if format == "cau" => {
            if version > NEWEST.into() {
                Err(newer(version))
            } else {
                Ok(())
            }
        }
        _ => Err(malformed(
            "this is not the header of a segment or an extract",
        )),
    }
}

pub(super) fn of_header(json: &Json<'_>) -> Fallible<u32> {
    let is_own: bool = matches!(json.get("format"), Some(Json::Text(format)) if format == "cau");
    match json.get("version") {
        Some(&Json::Int(version)) if is_own && version > NEWEST.into() => Err(newer(version)),
        _ if is_own && json.get("archive").or(json.get("extract")).is_some() => Err(malformed(
            "this is part of an archive, and no log; read it with `Archive::read`",
        )),
        Some(&Json::Int(version)) if is_own && version >= FIRST.into() => {
            members(json, ["format", "version"]).map(|_| version as u32)
        }
        _ if matches!(json, Json::Array(_)) => Err(malformed(
            "this is a JSON array, and a record or log is one object after another; `jq -c '.[]'` takes it apart",
        )),
        _ => Err(malformed(format!(
            "this is not a cau record or log, which starts with {}",
            header_line(FIRST).trim_end()
        ))),
    }
}

/// The version that this line raises the file to, if it is such a line.
pub(super) fn of_upgrade(json: &Json<'_>, current: u32) -> Fallible<Option<u32>> {
    match json.get(UPGRADE_KEY) {
        None => Ok(None),
        Some(&Json::Int(version)) if version > NEWEST.into() => Err(newer(version)),
        Some(&Json::Int(version)) if version > current.into() => {
            members(json, [UPGRADE_KEY]).map(|_| Some(version as u32))
        }
        Some(_) => Err(malformed(format!(
            "an upgrade must name a format version above {current}, which the file has already"
        ))),
    }
}

/// The first that has all its values.
pub(super) fn of_tape(tape: &Tape) -> u32 {
    tape.tokens(0)
        .map(|token| token.format_version())
        .max()
        .unwrap_or(FIRST)
}

pub(super) fn require(needed: u32, current: u32) -> Fallible<()> {
    if needed > current {
        return Err(malformed(format!(
            "this needs format version {needed}, but the file has version {current} here: its header was altered, or an upgrade line removed"
        )));
    }
    Ok(())
}
