//! Types as their spelling in Rust, and the capital letters that stand for them in the forms.

use fastrand::Rng;

const INTEGERS: [&str; 12] = [
    "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize",
];
const BEYOND_I64: [&str; 4] = ["i128", "u64", "u128", "usize"];
const OTHERS: &[&str] = &[
    "f64",
    "bool",
    "char",
    "String",
    "Item",
    "Shape",
    "Tree",
    "Cents",
    "Tags",
    "Odd",
    #[cfg(feature = "decimal")]
    "Decimal",
];
const LETTERS: [&str; 7] = ["T", "U", "N", "M", "S", "K", "O"];

fn admits(letter: &str, ty: &str) -> bool {
    let is_integer = INTEGERS.contains(&ty);
    match letter {
        "N" | "M" => is_integer,
        "S" => is_integer && ty.starts_with('i'),
        "K" => is_integer || ["char", "String"].contains(&ty),
        "O" => admits("K", ty) || ty == "bool",
        // Plain Rust would show these in an order of its own.
        _ => !ty.starts_with("Hash"),
    }
}

pub fn is_copy(ty: &str) -> bool {
    INTEGERS.contains(&ty) || ["f64", "bool", "char", "Decimal"].contains(&ty)
}

fn any(letter: &str, rng: &mut Rng) -> String {
    loop {
        let ty = match rng.u8(..20) {
            0..7 => rng.choice(INTEGERS).unwrap().to_string(),
            7..14 => rng.choice(OTHERS).unwrap().to_string(),
            14 => format!("Vec<{}>", any("T", rng)),
            15 => format!("Option<{}>", any("T", rng)),
            16 => format!("Result<{}, String>", any("T", rng)),
            17 => format!("({}, String)", any("T", rng)),
            18 => format!("BTreeMap<String, {}>", any("T", rng)),
            _ => format!("BTreeSet<{}>", any("K", rng)),
        };
        if admits(letter, &ty) {
            return ty;
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

fn bare(word: &str) -> &str {
    word.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

/// The pattern's letter, if it has one, and what it stands for in `ty`.
pub fn matched<'a>(pattern: &'a str, ty: &'a str) -> Option<Option<(&'a str, &'a str)>> {
    let Some(letter) = words(pattern).map(bare).find(|word| LETTERS.contains(word)) else {
        return (pattern == ty).then_some(None);
    };
    let (before, after) = pattern.split_at(letter.as_ptr().addr() - pattern.as_ptr().addr());
    let inner = ty.strip_prefix(before)?.strip_suffix(&after[1..])?;
    admits(letter, inner).then_some(Some((letter, inner)))
}

/// What computing with the integer types of this source can show.
pub fn differences_in_computing(source: &str) -> Vec<&'static str> {
    let integers = words(source)
        .map(bare)
        .filter(|word| INTEGERS.contains(word));
    let of_integer = |ty| match ty {
        "i64" | "isize" => &[][..],
        _ if BEYOND_I64.contains(&ty) => &["BeyondI64", "OutOfRange"],
        _ => &["OutOfRange"],
    };
    integers.flat_map(of_integer).copied().collect()
}

/// A type for each of the letters.
pub struct Bindings([String; LETTERS.len()]);

impl Bindings {
    pub fn any(rng: &mut Rng) -> Self {
        Self(LETTERS.map(|letter| any(letter, rng)))
    }

    /// The same, but for what makes the pattern into `ty`.
    pub fn matching(mut self, pattern: &str, ty: &str) -> Self {
        if let Some((letter, inner)) = matched(pattern, ty).unwrap() {
            self.0[LETTERS.iter().position(|&it| it == letter).unwrap()] = inner.into();
        }
        self
    }

    /// The text with types for its letters. A `#` joins a literal to its suffix.
    pub fn applied(&self, text: &str) -> String {
        let word = |word: &str| match LETTERS.iter().position(|&it| it == bare(word)) {
            Some(index) => format!("{}{}", self.0[index], &word[1..]),
            None => word.replace('#', if word == "r#" { "#" } else { "" }),
        };
        words(text).map(word).collect()
    }
}
