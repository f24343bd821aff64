//! A tree's size and root, in C2SP's formats tlog-checkpoint and signed-note.

use std::fmt;
use std::str::FromStr;

use base64::prelude::{BASE64_STANDARD, Engine};
use cau_runtime::Error;

use super::key::{Signer, Verifier, is_name};
use super::members::decoded;
use super::numbers::Numbers;
use super::tree::{Hash, Tree};
use crate::failure::{Fallible, malformed, mismatch};

const ADOPTED: &str = "adopted ";
/// Older stretches of adopted entries are merged, so that a checkpoint stays small.
const ADOPTED_LINES: usize = 32;
const MOST_SIGNATURES: usize = 100;
const UNSIGNED_ORIGIN: &str = "unsigned";

/// Nothing in it counts until `signer` has found a key.
#[derive(Clone)]
pub struct Checkpoint {
    /// How many entries it covers.
    pub size: u64,
    pub(crate) root: Hash,
    /// The entries that a writer found without its signature, and signed as they were.
    pub adopted: Numbers,
    /// What is signed.
    text: String,
    /// Each with its key's name, and the key's id as its first bytes.
    signatures: Vec<(String, Vec<u8>)>,
}

impl Checkpoint {
    fn new(origin: &str, tree: &Tree, mut adopted: Numbers) -> Self {
        if let [(first, _), .., (_, last)] =
            adopted.stretches()[..adopted.stretches().len().saturating_sub(ADOPTED_LINES - 1)]
        {
            adopted.add(first, last);
        }
        let (size, root): (u64, Hash) = (tree.size(), tree.root());
        let mut text: String = format!("{origin}\n{size}\n{}\n", BASE64_STANDARD.encode(root));
        text.extend(
            adopted
                .stretches()
                .iter()
                .map(|(first, last)| format!("{ADOPTED}{first}-{last}\n")),
        );
        Self {
            size,
            root,
            adopted,
            text,
            signatures: Vec::new(),
        }
    }

    pub(crate) fn unsigned(tree: &Tree) -> Self {
        Self::new(UNSIGNED_ORIGIN, tree, Numbers::default())
    }

    pub(crate) fn signed(tree: &Tree, adopted: &Numbers, signer: &Signer) -> Fallible<Self> {
        let Verifier { name, id, .. } = &signer.verifier;
        let mut own: Self = Self::new(name, tree, adopted.clone());
        own.signatures.push((
            name.clone(),
            [&id[..], &signer.signature(&own.text)?].concat(),
        ));
        Ok(own)
    }

    /// Whether it has any signature, true or not.
    pub fn has_signature(&self) -> bool {
        !self.signatures.is_empty()
    }

    /// One of these keys that has signed it. It is an error if a signature of one of them is false.
    pub(crate) fn signer<'k>(&self, keys: &'k [Verifier]) -> Fallible<Option<&'k Verifier>> {
        let mut found: Option<&Verifier> = None;
        for ((name, bytes), key) in self
            .signatures
            .iter()
            .flat_map(|own| keys.iter().map(move |key| (own, key)))
        {
            let Some(signature) = bytes.strip_prefix(&key.id).filter(|_| *name == key.name) else {
                continue;
            };
            if !key.accepts(&self.text, signature) {
                return Err(mismatch(format!(
                    "the checkpoint does not match its signature by {name}: it was altered"
                )));
            }
            found = Some(key);
        }
        Ok(found)
    }

    /// `None` unless it is of a tree of this size.
    pub(crate) fn fits(&self, tree: &Tree) -> Option<bool> {
        (self.size == tree.size()).then(|| self.root == tree.root())
    }

    fn parse(note: &str) -> Option<Self> {
        (!note.contains(|letter: char| letter < ' ' && letter != '\n')).then_some(())?;
        let (text, signatures): (&str, &str) =
            note.rsplit_once("\n\n").unwrap_or((note.trim_end(), ""));
        let lines: Vec<&str> = text.split('\n').collect();
        let ([_, size, root, extensions @ ..], false) = (&lines[..], lines.contains(&"")) else {
            return None;
        };
        let number = |text: &str| {
            text.parse::<u64>()
                .ok()
                .filter(|own| own.to_string() == text && *own < 1 << 53)
        };
        let stretch = |text: &str| {
            text.split_once('-')
                .and_then(|(first, last)| number(first).zip(number(last)))
        };
        let signature = |line: &str| {
            let (name, bytes): (&str, &str) = line.strip_prefix("— ")?.split_once(' ')?;
            let bytes: Vec<u8> = BASE64_STANDARD.decode(bytes).ok()?;
            (is_name(name) && bytes.len() > 4).then(|| (name.into(), bytes))
        };
        let signatures: Vec<(String, Vec<u8>)> =
            signatures.lines().map(signature).collect::<Option<_>>()?;
        (signatures.len() <= MOST_SIGNATURES).then_some(Self {
            size: number(size)?,
            root: decoded(root)?,
            adopted: extensions
                .iter()
                .filter_map(|own| own.strip_prefix(ADOPTED))
                .map(stretch)
                .collect::<Option<_>>()?,
            text: format!("{text}\n"),
            signatures,
        })
    }
}

impl FromStr for Checkpoint {
    type Err = Error;

    /// It undoes what editors do to a text, since the signature decides in the end.
    fn from_str(note: &str) -> Fallible<Self> {
        let lines = note
            .trim_start_matches('\u{FEFF}')
            .trim()
            .lines()
            .map(str::trim_end);
        Self::parse(&Vec::from_iter(lines).join("\n")).ok_or_else(|| {
            malformed("this is no checkpoint, which has a name, a size and a root on a line each, an empty line, and signatures")
        })
    }
}

impl fmt::Display for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            self.text,
            if self.has_signature() { "\n" } else { "" }
        )?;
        (self.signatures.iter())
            .try_for_each(|(name, bytes)| writeln!(f, "— {name} {}", BASE64_STANDARD.encode(bytes)))
    }
}
