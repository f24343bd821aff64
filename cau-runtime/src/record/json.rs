//! A JSON tree that borrows from its text, has its keys sorted, and refuses a repeated key.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use serde_core::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// Every JSON tool keeps the integers up to this one exact.
pub(super) const MAX_EXACT: i64 = (1 << 53) - 1;

pub type Member<'j> = (Cow<'j, str>, Json<'j>);

#[allow(missing_docs, reason = "they are JSON's")]
#[cfg_attr(test, derive(Debug, PartialEq))]
pub enum Json<'j> {
    Null,
    Bool(bool),
    Int(i64),
    Text(Cow<'j, str>),
    Array(Vec<Json<'j>>),
    Object(Vec<Member<'j>>),
}

impl<'j> Json<'j> {
    /// The member with this key, if this is an object.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else {
            return None;
        };
        let member: Option<&Member<'j>> = members.iter().find(|member| member.0 == key);
        member.map(|member| &member.1)
    }
}

/// `room` is how many values the tree may take, and is 0 afterwards if that was too few.
pub(super) fn parse<'j>(text: &'j str, room: &Cell<u64>) -> serde_json::Result<Json<'j>> {
    // A text has more bytes than values.
    let quick = (text.len() as u64 <= room.get()).then(|| super::compact::parse(text));
    quick.flatten().map_or_else(|| parse_any(text, room), Ok)
}

pub(super) fn parse_any<'j>(text: &'j str, room: &Cell<u64>) -> serde_json::Result<Json<'j>> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    let json = Seed(room).deserialize(&mut deserializer)?;
    deserializer.end().map(|()| json)
}

#[derive(Clone, Copy)]
struct Seed<'r>(&'r Cell<u64>);

impl<'j> DeserializeSeed<'j> for Seed<'_> {
    type Value = Json<'j>;

    fn deserialize<D: Deserializer<'j>>(self, deserializer: D) -> Result<Json<'j>, D::Error> {
        self.0.set(
            self.0
                .get()
                .checked_sub(1)
                .ok_or_else(|| D::Error::custom("too many values"))?,
        );
        deserializer.deserialize_any(self)
    }
}

impl<'j> Visitor<'j> for Seed<'_> {
    type Value = Json<'j>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json<'j>, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Json<'j>, E> {
        Ok(Json::Bool(flag))
    }

    fn visit_i64<E>(self, int: i64) -> Result<Json<'j>, E> {
        Ok(Json::Int(int))
    }

    fn visit_u64<E: Error>(self, int: u64) -> Result<Json<'j>, E> {
        int.try_into()
            .map(Json::Int)
            .map_err(|_| E::custom("a number does not fit in `i64`"))
    }

    /// Some tools write 1000000000000000 as `1e+15`.
    fn visit_f64<E: Error>(self, number: f64) -> Result<Json<'j>, E> {
        let is_whole = number.fract() == 0.0 && number.abs() <= MAX_EXACT as f64;
        if is_whole {
            Ok(Json::Int(number as i64))
        } else {
            Err(E::custom("a plain number must be an integer below 2^53"))
        }
    }

    fn visit_borrowed_str<E>(self, text: &'j str) -> Result<Json<'j>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json<'j>, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'j>>(self, mut access: A) -> Result<Json<'j>, A::Error> {
        let mut items: Vec<Json<'j>> = Vec::new();
        while let Some(item) = access.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Json::Array(items))
    }

    fn visit_map<A: MapAccess<'j>>(self, mut access: A) -> Result<Json<'j>, A::Error> {
        let mut members: Vec<Member<'j>> = Vec::new();
        while let Some(Json::Text(key)) = access.next_key_seed(self)? {
            // Most objects are tags of one member; the rest are lines, which have up to seven.
            members.reserve_exact(match members.len() {
                0 => 1,
                1 => 6,
                _ => 0,
            });
            members.push((key, access.next_value_seed(self)?));
        }
        if !members.is_sorted_by(|a, b| a.0 < b.0) {
            members.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            if members.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                return Err(A::Error::custom("an object has the same key twice"));
            }
        }
        Ok(Json::Object(members))
    }
}

/// Appends a JSON string. Outside digests, it also escapes what terminals and line readers act on.
/// Returns whether there was any such character.
pub fn write_text(out: &mut Vec<u8>, text: &str, for_digest: bool) -> bool {
    let mut is_touchy = false;
    out.push(b'"');
    if text
        .bytes()
        .all(|byte| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\')
    {
        out.extend(text.as_bytes());
    } else {
        for letter in text.chars() {
            let touchy = matches!(letter, '\u{7F}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}');
            is_touchy |= touchy;
            match "\"\\\u{8}\u{C}\n\r\t".find(letter) {
                Some(index) => out.extend([b'\\', b"\"\\bfnrt"[index]]),
                None if letter < ' ' || touchy && !for_digest => {
                    out.extend(format!("\\u{:04x}", u32::from(letter)).bytes())
                }
                None => out.extend(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }
    out.push(b'"');
    is_touchy
}
