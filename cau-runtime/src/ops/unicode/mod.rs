//! Classes and cases of characters, from tables of our own: those of `std` change with the compiler.

#[cfg(test)]
mod generate;
#[rustfmt::skip]
mod since_16;
#[rustfmt::skip]
mod tables;

use crate::base::dialect::Unicode;

/// The code points at which membership begins and ends, in turn.
type Set = [u32];

/// The characters from `first` to `last`, `step` apart, each map to the one at this distance:
/// `(first, last, step, distance)`.
type Shift = (u32, u32, u32, i32);

/// A character that maps to several.
type Expansion = (char, &'static str);

/// The one character that had a class in version 16 and has another in 17. It was in lower case.
const PHARYNGEAL_FRICATIVE: char = 'ʕ';

#[inline]
pub(super) fn is_whitespace(letter: char) -> bool {
    match letter {
        '\t'..='\r' | ' ' => true,
        _ => !letter.is_ascii() && holds(tables::WHITESPACE, letter),
    }
}

fn holds(set: &Set, letter: char) -> bool {
    set.partition_point(|&edge| edge <= letter.into()) % 2 == 1
}

impl Unicode {
    #[inline]
    pub(super) fn is_alphabetic(self, letter: char) -> bool {
        letter.is_ascii_alphabetic() || self.beyond_ascii(tables::ALPHABETIC, letter)
    }

    #[inline]
    pub(super) fn is_numeric(self, letter: char) -> bool {
        letter.is_ascii_digit() || self.beyond_ascii(tables::NUMERIC, letter)
    }

    #[inline]
    pub(super) fn is_uppercase(self, letter: char) -> bool {
        letter.is_ascii_uppercase() || self.beyond_ascii(tables::UPPERCASE, letter)
    }

    #[inline]
    pub(super) fn is_lowercase(self, letter: char) -> bool {
        letter.is_ascii_lowercase()
            || self.beyond_ascii(tables::LOWERCASE, letter)
            || (self, letter) == (Self::V16, PHARYNGEAL_FRICATIVE)
    }

    pub(super) fn uppercase(self, text: &str) -> String {
        if text.is_ascii() {
            return text.to_ascii_uppercase();
        }
        let mut mapped: String = String::with_capacity(text.len());
        for letter in text.chars() {
            self.map(
                tables::TO_UPPER,
                tables::TO_SEVERAL_UPPER,
                letter,
                &mut mapped,
            );
        }
        mapped
    }

    pub(super) fn lowercase(self, text: &str) -> String {
        if text.is_ascii() {
            return text.to_ascii_lowercase();
        }
        let mut mapped: String = String::with_capacity(text.len());
        for (at, letter) in text.char_indices() {
            let is_final_sigma: bool = letter == 'Σ'
                && self.leads_to_cased(text[..at].chars().rev())
                && !self.leads_to_cased(text[at..].chars().skip(1));
            if is_final_sigma {
                mapped.push('ς');
            } else {
                self.map(
                    tables::TO_LOWER,
                    tables::TO_SEVERAL_LOWER,
                    letter,
                    &mut mapped,
                );
            }
        }
        mapped
    }

    /// Whether the first of these that is not an accent, an apostrophe or the like has a case.
    fn leads_to_cased(self, mut letters: impl Iterator<Item = char>) -> bool {
        let counts = |&letter: &char| !self.is_in(tables::CASE_IGNORABLE, letter);
        letters.find(counts).is_some_and(|letter| {
            self.is_lowercase(letter)
                || self.is_uppercase(letter)
                || self.is_in(tables::TITLECASE, letter)
        })
    }

    fn map(self, shifts: &[Shift], expansions: &[Expansion], letter: char, mapped: &mut String) {
        if let Ok(index) = expansions.binary_search_by_key(&letter, |expansion| expansion.0) {
            return mapped.push_str(expansions[index].1);
        }
        let code: u32 = letter.into();
        let shift: Option<&Shift> = shifts.get(shifts.partition_point(|shift| shift.1 < code));
        let other: Option<char> = shift
            .filter(|&&(first, _, step, _)| first <= code && (code - first).is_multiple_of(step))
            .and_then(|shift| char::from_u32(code.wrapping_add_signed(shift.3)))
            .filter(|&other| self.knows(letter) && self.knows(other));
        mapped.push(other.unwrap_or(letter));
    }

    #[inline]
    fn beyond_ascii(self, set: &Set, letter: char) -> bool {
        !letter.is_ascii() && self.is_in(set, letter)
    }

    fn is_in(self, set: &Set, letter: char) -> bool {
        holds(set, letter) && self.knows(letter)
    }

    fn knows(self, letter: char) -> bool {
        match self {
            Self::V16 => !holds(since_16::CLASSIFIED, letter),
            Self::V17 => true,
        }
    }
}
