//! Ed25519 keys, named as C2SP's signed-note names them.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use cau_runtime::Error;
use ed25519_dalek::{Signature, Signer as _, SigningKey, VerifyingKey};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use super::fill_randomly;
use super::members::decoded;
use crate::failure::{Fallible, malformed, refused};

const ED25519: u8 = 1;
const SECRET_PREFIX: &str = "PRIVATE+KEY+";
const NAME_BYTES: usize = 256;

/// A public key with its name.
#[derive(Clone)]
pub struct Verifier {
    pub(super) name: String,
    pub(super) id: [u8; 4],
    key: VerifyingKey,
}

pub(super) fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name
            .contains(|letter: char| letter == '+' || letter.is_whitespace() || letter.is_control())
}

/// `NAME+ID+KEY` as its name, its id and its 32 bytes.
fn parts(text: &str) -> Option<(&str, &str, Zeroizing<[u8; 32]>)> {
    let (name, rest): (&str, &str) = text.split_once('+')?;
    let (id, key): (&str, &str) = rest.split_once('+')?;
    let [kind, key @ ..]: [u8; 33] = decoded(key)?;
    (kind == ED25519).then_some((name, id, Zeroizing::new(key)))
}

/// Editors add these.
fn trimmed(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim()
}

impl Verifier {
    pub(crate) fn new(name: &str, public: &[u8; 32]) -> Fallible<Self> {
        if !is_name(name) || name.len() > NAME_BYTES {
            return Err(malformed(format!(
                "a key's name has up to {NAME_BYTES} bytes, without spaces or `+`, as in example.com/loans"
            )));
        }
        let key: Option<VerifyingKey> = VerifyingKey::from_bytes(public)
            .ok()
            .filter(|own| !own.is_weak());
        let hash = Sha256::new()
            .chain_update(name)
            .chain_update([b'\n', ED25519])
            .chain_update(public)
            .finalize();
        Ok(Self {
            name: name.into(),
            id: [hash[0], hash[1], hash[2], hash[3]],
            key: key.ok_or_else(|| malformed("these bytes are no Ed25519 public key"))?,
        })
    }

    /// It is the first line of its checkpoints.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn accepts(&self, text: &str, signature: &[u8]) -> bool {
        Signature::from_slice(signature)
            .is_ok_and(|own| self.key.verify_strict(text.as_bytes(), &own).is_ok())
    }

    fn spelled(&self, key: &[u8; 32]) -> String {
        let key: Zeroizing<Vec<u8>> = Zeroizing::new([&[ED25519], &key[..]].concat());
        format!(
            "{}+{:08x}+{}",
            self.name,
            u32::from_be_bytes(self.id),
            BASE64_STANDARD.encode(&key)
        )
    }

    fn with_id(self, stated: &str) -> Fallible<Self> {
        if stated != format!("{:08x}", u32::from_be_bytes(self.id)) {
            return Err(malformed(
                "the key's id does not match its name and its bytes: it was mistyped",
            ));
        }
        Ok(self)
    }
}

impl FromStr for Verifier {
    type Err = Error;

    fn from_str(text: &str) -> Fallible<Self> {
        if text.contains(SECRET_PREFIX) {
            return Err(malformed(
                "this is a secret key; give the verifier key that was printed when it was made",
            ));
        }
        let (name, id, key) = parts(trimmed(text)).ok_or_else(|| {
            malformed(
                "a verifier key is a name, 8 hexadecimal digits and 44 letters, joined by `+`",
            )
        })?;
        Self::new(name, &key)?.with_id(id)
    }
}

impl fmt::Display for Verifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(self.key.as_bytes()))
    }
}

pub(crate) type Sign = dyn Fn(&[u8]) -> Result<[u8; 64], String> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Signer {
    pub verifier: Verifier,
    pub sign: Arc<Sign>,
}

impl Signer {
    /// The text of a new secret key.
    pub fn generate(name: &str) -> Fallible<(Zeroizing<String>, Verifier)> {
        let mut seed: Zeroizing<[u8; 32]> = Zeroizing::default();
        fill_randomly(&mut *seed)?;
        let verifier: Verifier = Verifier::new(
            name,
            SigningKey::from_bytes(&seed).verifying_key().as_bytes(),
        )?;
        Ok((
            Zeroizing::new(format!("{SECRET_PREFIX}{}\n", verifier.spelled(&seed))),
            verifier,
        ))
    }

    /// No message shows any of the text.
    pub fn of_secret(text: &str) -> Fallible<Self> {
        let (name, id, seed) = (trimmed(text).strip_prefix(SECRET_PREFIX).and_then(parts))
            .ok_or_else(|| malformed("this is no secret key, as `cau keygen` writes one"))?;
        let key: SigningKey = SigningKey::from_bytes(&seed);
        Ok(Self {
            verifier: Verifier::new(name, key.verifying_key().as_bytes())?.with_id(id)?,
            sign: Arc::new(move |text: &[u8]| Ok(key.sign(text).to_bytes())),
        })
    }

    /// A signer that lives elsewhere may have another key than it was said to have.
    pub(super) fn signature(&self, text: &str) -> Fallible<[u8; 64]> {
        let signature: [u8; 64] = (self.sign)(text.as_bytes())
            .map_err(|cause| refused(format!("the signer failed: {cause}")))?;
        if !self.verifier.accepts(text, &signature) {
            return Err(refused(
                "the signer's signature does not match its public key",
            ));
        }
        Ok(signature)
    }
}
