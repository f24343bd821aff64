//! The members of a line, by their types.

use base64::prelude::{BASE64_STANDARD, Engine};
use cau_runtime::Digest;
use cau_runtime::framing::{self, Json};

use super::tree::Hash;
use crate::failure::{Fallible, malformed};

/// One that may be missing, with its key.
#[derive(Clone, Copy)]
pub(super) struct Member<'j>(&'static str, pub Option<&'j Json<'j>>);

/// The object may have no others.
pub(super) fn members<'j, const N: usize>(
    json: &'j Json<'j>,
    keys: [&'static str; N],
) -> Fallible<[Member<'j>; N]> {
    let found: [Option<&Json<'_>>; N] = framing::members(json, keys)?;
    Ok(std::array::from_fn(|index| {
        Member(keys[index], found[index])
    }))
}

impl<'j> Member<'j> {
    pub fn is_there(self) -> bool {
        self.1.is_some()
    }

    pub fn read<T>(
        self,
        wanted: &str,
        read: impl FnOnce(&'j Json<'j>) -> Option<T>,
    ) -> Fallible<T> {
        self.1
            .and_then(read)
            .ok_or_else(|| malformed(format!("this line needs `{}` as {wanted}", self.0)))
    }

    pub fn optional<T>(self, read: impl FnOnce(Self) -> Fallible<T>) -> Fallible<Option<T>> {
        self.is_there().then(|| read(self)).transpose()
    }

    pub fn text(self) -> Fallible<&'j str> {
        self.read("a string", text)
    }

    pub fn number(self) -> Fallible<u64> {
        self.read("a natural number", number)
    }

    pub fn digest(self) -> Fallible<Digest> {
        self.read("64 hexadecimal digits in lower case", |own| {
            framing::from_hex(text(own)?.as_bytes())
        })
    }

    pub fn hashes(self) -> Fallible<Vec<Hash>> {
        self.read("a list of hashes in base64", |own| {
            items(own)?
                .iter()
                .map(|hash| decoded(text(hash)?))
                .collect()
        })
    }
}

pub(super) fn text<'j>(json: &'j Json<'j>) -> Option<&'j str> {
    if let Json::Text(text) = json {
        Some(text)
    } else {
        None
    }
}

/// Only those that every JSON tool keeps exact, so no count overflows.
pub(super) fn number(json: &Json<'_>) -> Option<u64> {
    if let Json::Int(number @ 0..0x20_0000_0000_0000) = json {
        Some(*number as u64)
    } else {
        None
    }
}

pub(super) fn items<'j>(json: &'j Json<'j>) -> Option<&'j [Json<'j>]> {
    if let Json::Array(items) = json {
        Some(items)
    } else {
        None
    }
}

/// Exactly so many bytes, from base64.
pub(super) fn decoded<const N: usize>(text: &str) -> Option<[u8; N]> {
    let mut bytes: [u8; N] = [0; N];
    (BASE64_STANDARD.decode_slice(text, &mut bytes).ok()? == N).then_some(bytes)
}

pub(super) fn hash_list(hashes: &[Hash]) -> String {
    let quoted = hashes
        .iter()
        .map(|own| format!("\"{}\"", BASE64_STANDARD.encode(own)));
    format!("[{}]", Vec::from_iter(quoted).join(","))
}

pub(super) fn quoted(text: &str) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    framing::write_text(&mut bytes, text, false);
    String::from_utf8_lossy(&bytes).into()
}
